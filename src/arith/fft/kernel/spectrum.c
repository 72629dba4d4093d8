/* Between a frozen register and its spectrum (fft_store.h), which is one step further down.
 *
 * A frozen leaf holds pairs a + bx modulo x^2 - w, whose values are a + bs and a - bs for s^2 = w.
 * Leaf 0 of a cyclic transform is still real. Its values at 1 and -1 are real too, and share an
 * element, so the second of them goes to one more column. */
#include "arith/fft/kernel/leaf.h"

/* Far enough to hide the wait for memory, since the processor cannot foresee such long strides. */
#define COLUMNS_AHEAD 24

/* A group of 2n elements, which holds every a and then every b. */
INLINE void pairs_to_values(cvec *x, unsigned n, cvec root)
{
    UNROLLED_FOR (unsigned k = 0; k < n; k++) {
        x[k + n] = mul(x[k + n], turned_by_eighths(root, 4 * k / n));
        dft2(&x[k], &x[k + n]);
    }
}

INLINE void values_to_pairs(cvec *x, unsigned n, cvec root)
{
    UNROLLED_FOR (unsigned k = 0; k < n; k++) {
        dft2(&x[k], &x[k + n]);
        x[k] = scale(x[k], 0.5);
        x[k + n] = mul_conjugate(x[k + n], turned_by_eighths(scale(root, 0.5), 4 * k / n));
    }
}

/* These two take the 2n real coefficients of real_butterfly.h. */
INLINE void reals_to_values(cvec *x, unsigned n, cvec *at_minus_one)
{
    real_forward(x, n);
    *at_minus_one = (cvec){x[0].re - x[0].im, vec_all(0)};
    x[0] = (cvec){x[0].re + x[0].im, vec_all(0)};
}

INLINE void values_to_reals(cvec *x, unsigned n, cvec at_minus_one)
{
    x[0] = scale((cvec){x[0].re + at_minus_one.re, x[0].re - at_minus_one.re}, 0.5);
    real_inverse(x, n);
    UNROLLED_FOR (unsigned k = 0; k < n; k++)
        x[k] = scale(x[k], 1.0 / n);
}

INLINE void take_first_lane(cvec *x, const cvec *from, unsigned count)
{
    for (unsigned k = 0; k < count; k++) {
        x[k].re[0] = from[k].re[0];
        x[k].im[0] = from[k].im[0];
    }
}

/* A split leaf 0 has had its butterfly, so only its first element is real. Transposed, that is the
 * first lane. */
static void real_split_to_values(const struct spectrum *job, cvec *x, cvec *at_minus_one)
{
    const cvec *twiddles = (const cvec *)job->transform->lane_twiddles + LEAF_RADIX;
    cvec reals[LANES];
    gather(reals, x, 1, LANES);
    transpose(reals);
    reals_to_values(reals, LANES, at_minus_one);
    for (unsigned group = 0; group < LEAF_RADIX; group += LANES) {
        split_group(x + group, twiddles + group, (struct operands){PRODUCT_FREEZE, .factor = x});
        pairs_to_values(x + group, LANES / 2, ((const cvec *)job->lane_roots)[LEAF_RADIX + group]);
    }
    take_first_lane(x, reals, LANES);
}

static void values_to_real_split(const struct spectrum *job, cvec *x, cvec at_minus_one)
{
    const cvec *twiddles = (const cvec *)job->transform->lane_twiddles + LEAF_RADIX;
    cvec reals[LANES];
    gather(reals, x, 1, LANES);
    values_to_reals(reals, LANES, at_minus_one);
    for (unsigned group = 0; group < LEAF_RADIX; group += LANES) {
        cvec pairs[LANES];
        UNROLLED_FOR (unsigned k = 0; k < LANES; k++)
            pairs[k] = scale(x[group + k], 2.0 / LANES);
        values_to_pairs(pairs, LANES / 2, ((const cvec *)job->lane_roots)[LEAF_RADIX + group]);
        UNROLLED_FOR (size_t odd = 0; odd < 2; odd++) {
            butterfly(legs_at_hand(x + group + odd, 2), legs_at_hand(pairs + odd * LANES / 2, 1),
                      LANES / 2, vector_twiddles(twiddles + group), INVERSE);
        }
        if (group == 0)
            take_first_lane(x, reals, LANES);
        transpose(x + group);
    }
}

static void real_leaf(const struct spectrum *job, enum direction direction)
{
    const bool split = shape_is_split(job->transform->shape);
    cvec *column = (cvec *)job->slot;
    cvec *at_minus_one = column + job->transform->levels[0].size * job->stride;
    cvec x[LEAF_RADIX];
    if (direction == FORWARD) {
        gather(x, (cvec *)job->data, 1, LEAF_RADIX);
        split ? real_split_to_values(job, x, at_minus_one)
              : reals_to_values(x, LEAF_RADIX, at_minus_one);
        scatter(column, x, job->stride, LEAF_RADIX);
    } else {
        gather(x, column, job->stride, LEAF_RADIX);
        split ? values_to_real_split(job, x, *at_minus_one)
              : values_to_reals(x, LEAF_RADIX, *at_minus_one);
        scatter((cvec *)job->data, x, 1, LEAF_RADIX);
    }
}

INLINE void complex_leaf(const struct spectrum *job, size_t leaf, cvec *data, bool split,
                         enum direction direction)
{
    const size_t stride = job->stride;
    const unsigned size = split ? LANES : LEAF_RADIX;
    cvec *column = (cvec *)job->slot + leaf * LEAF_RADIX * stride;
    UNROLLED_FOR (unsigned k = 0; k < LEAF_RADIX; k++)
        prefetch(column + (COLUMNS_AHEAD + k) * stride, 1);
    UNROLLED_FOR (unsigned group = 0; group < LEAF_RADIX; group += size) {
        cvec root = broadcast(job->leaf_roots[leaf]), x[LEAF_RADIX];
        if (split)
            root = mul(root, ((const cvec *)job->lane_roots)[group]);
        if (direction == FORWARD) {
            gather(x, data + group, 1, size);
            pairs_to_values(x, size / 2, root);
            scatter(column + group * stride, x, stride, size);
        } else {
            gather(x, column + group * stride, stride, size);
            values_to_pairs(x, size / 2, root);
            scatter(data + group, x, 1, size);
        }
    }
}

INLINE void convert_in_layout(const struct spectrum *job, struct extent runs, bool split,
                              enum direction direction)
{
    const struct transform *transform = job->transform;
    const size_t count = transform->run / LEAF_RADIX;
    for (size_t run = runs.first; run < runs.end; run++) {
        cvec *data = (cvec *)job->data + transform->run_places[run];
        for (size_t leaf = run * count; leaf < (run + 1) * count; leaf++, data += LEAF_RADIX) {
            if (leaf == 0 && !transform->shape.negacyclic) {
                real_leaf(job, direction);
            } else {
                complex_leaf(job, leaf, data, split, direction);
            }
        }
    }
}

INLINE void convert(const struct spectrum *job, struct extent runs, enum direction direction)
{
    if (shape_is_split(job->transform->shape)) {
        convert_in_layout(job, runs, true, direction);
    } else {
        convert_in_layout(job, runs, false, direction);
    }
}

static void to_spectrum(const struct spectrum *job, struct extent runs)
{
    convert(job, runs, FORWARD);
}

static void from_spectrum(const struct spectrum *job, struct extent runs)
{
    convert(job, runs, INVERSE);
}

const struct spectrum_kernel FOR_THIS_ISA(spectrum_kernel) = {{to_spectrum, from_spectrum}};
