/* A product of polynomials in the columns of a store (fft_store.h). In each column it is a plain
 * convolution of complex numbers: by schoolbook if it is short, and otherwise by a transform. */
#include "arith/fft/kernel.h"
#include "arith/fft/kernel/complex.h"

/* The processor follows a long stream by itself, but cannot foresee the jump to the next column. */
#define MOST_FETCHED 128

INLINE void prefetch_slots(const cvec *column, struct slots slots)
{
    const size_t count = slots.count < MOST_FETCHED ? slots.count : MOST_FETCHED;
    const cvec *first = column + (slots.descend ? slots.first + 1 - count : slots.first);
    for (size_t k = 0; k < count; k++)
        prefetch(first + k, 1);
}

INLINE void prefetch_column(const struct column_product *job, size_t index)
{
    const cvec *column = (const cvec *)job->slots + index * job->stride;
    prefetch_slots(column, job->product->a.low);
    prefetch_slots(column, job->product->b.low);
    if (job->product->target.low.first != job->product->a.low.first)
        prefetch_slots(column, job->product->target.low);
}

INLINE void deliver(const struct polynomial_product *product, cvec *place, cvec sum)
{
    if (product->effect == TARGET_IS_PRODUCT) {
        store(place, sum);
    } else {
        store(place, product->effect == TARGET_LOSES_PRODUCT ? sub(*place, sum) : turned(sum, 2));
    }
}

/* Four chains of multiply-adds, so that none has to wait for its last result. */
INLINE cvec sum_of_products(const cvec *ascending, const cvec *descending, size_t count)
{
    cvec by_re = {0}, by_im = {0};
    for (size_t k = 0; k < count; k++) {
        const cvec a = load(ascending + k), b = load(descending - k);
        by_re = (cvec){vec_fma(a.re, b.re, by_re.re), vec_fma(a.re, b.im, by_re.im)};
        by_im = (cvec){vec_fma(a.im, b.re, by_im.re), vec_fma(a.im, b.im, by_im.im)};
    }
    return add_i(by_re, by_im);
}

static void by_schoolbook(const struct column_product *job, struct extent columns)
{
    const struct polynomial_product product = *job->product;
    const size_t a_count = polynomial_count(&product.a), b_count = polynomial_count(&product.b);
    cvec *a = (cvec *)job->scratch[0], *b = (cvec *)job->scratch[1];
    for (size_t index = columns.first; index < columns.end; index++) {
        cvec *column = (cvec *)job->slots + index * job->stride;
        prefetch_column(job, index + 4);
        for (size_t k = 0; k < a_count; k++)
            store(&a[k], column[polynomial_slot(&product.a, k)]);
        for (size_t k = 0; k < b_count; k++)
            store(&b[k], scale(column[polynomial_slot(&product.b, k)], job->scale));
        for (size_t k = 0; k < polynomial_count(&product.target); k++) {
            const size_t power = product.lowest + k;
            const size_t first = power < b_count ? 0 : power - b_count + 1;
            const size_t end = power < a_count ? power + 1 : a_count;
            deliver(&product, &column[polynomial_slot(&product.target, k)],
                    sum_of_products(a + first, b + power - first, end - first));
        }
    }
}

/* Fills a register of the transform, with zeros after the polynomial. */
INLINE void copy_in(cvec *scratch, const struct transform *transform, const cvec *column,
                    struct polynomial polynomial, double factor)
{
    const size_t count = polynomial_count(&polynomial), width = transform->run;
    for (size_t run = 0, power = 0; run < transform->levels[0].runs; run++) {
        cvec *to = scratch + transform->run_places[run], *end = to + width;
        for (; to < end && power < count; to++, power++)
            store(to, scale(column[polynomial_slot(&polynomial, power)], factor));
        for (; to < end; to++)
            store(to, (cvec){0});
    }
}

static void load_factors(const struct column_product *job, size_t index)
{
    const struct transform *transform = job->transform;
    const cvec *column = (const cvec *)job->slots + index * job->stride;
    /* A convolution gains half its length, since the leaves stop a factor of two short. */
    copy_in((cvec *)job->scratch[0], transform, column, job->product->a, 1);
    copy_in((cvec *)job->scratch[1], transform, column, job->product->b,
            2 * job->scale / (double)transform->levels[0].size);
    prefetch_column(job, index + 1);
}

static void deliver_sums(const struct column_product *job, size_t index)
{
    const struct polynomial_product product = *job->product;
    const size_t count = polynomial_count(&product.target), width = job->transform->run;
    cvec *column = (cvec *)job->slots + index * job->stride;
    size_t within = product.lowest % width;
    for (size_t run = product.lowest / width, k = 0; k < count; run++, within = 0) {
        const cvec *sums = (const cvec *)job->scratch[0] + job->transform->run_places[run];
        for (; within < width && k < count; within++, k++)
            deliver(&product, &column[polynomial_slot(&product.target, k)], sums[within]);
    }
}

const struct column_kernel FOR_THIS_ISA(column_kernel) = {by_schoolbook, load_factors,
                                                          deliver_sums};
