/* The passes between the top pass and the leaves, and the order in which they run. */
#include "arith/fft/kernel/leaf.h"

/* Small blocks go through each pass together, so that one's latency hides behind the next. This
 * many elements take 16 KiB, and stay in any L1 cache with their twiddles. */
#define BATCH_ELEMENTS (16384 / sizeof(cvec))

INLINE void pass_over(const struct convolution *job, unsigned depth, struct span blocks,
                      struct span columns, unsigned radix, bool real, bool inverse)
{
    const struct transform *transform = job->transform;
    const struct level level = transform->levels[depth];
    const size_t width = columns.end - columns.first;
    const size_t run = width < transform->run ? width : transform->run;
    cvec *data = (cvec *)job->data;

    for (size_t block = blocks.first; block < blocks.end; block++) {
        const struct root *powers = level.twiddles + block * (radix - 1);
        for (size_t first = columns.first; first < columns.end; first += run) {
            cvec *column = data + place_of(transform, block * level.size + first);
            for (cvec *end = column + run; column < end; column++) {
                cvec x[8];
                gather(x, column, level.stride, radix);
                if (real && inverse)
                    real_inverse(x, radix, NULL);
                else if (real)
                    real_forward(x, radix, NULL);
                else if (inverse)
                    twiddled_inverse(x, radix, powers);
                else
                    twiddled_forward(x, radix, powers);
                scatter(column, x, level.stride, radix);
            }
        }
    }
}

static bool starts_real(const struct convolution *job, struct span blocks)
{
    return blocks.first == 0 && !job->transform->shape.negacyclic;
}

INLINE void pass_of_radix(const struct convolution *job, unsigned depth, struct span blocks,
                          struct span columns, unsigned radix, bool inverse)
{
    if (starts_real(job, blocks)) {
        pass_over(job, depth, (struct span){0, 1}, columns, radix, true, inverse);
        blocks.first = 1;
    }
    pass_over(job, depth, blocks, columns, radix, false, inverse);
}

INLINE void pass_in_direction(const struct convolution *job, unsigned depth, struct span blocks,
                              struct span columns, bool inverse)
{
    switch (job->transform->levels[depth].radix) {
    case 2:
        pass_of_radix(job, depth, blocks, columns, 2, inverse);
        break;
    case 4:
        pass_of_radix(job, depth, blocks, columns, 4, inverse);
        break;
    default:
        pass_of_radix(job, depth, blocks, columns, 8, inverse);
    }
}

static void forward_pass(const struct convolution *job, unsigned depth, struct span blocks,
                         struct span columns)
{
    pass_in_direction(job, depth, blocks, columns, false);
}

static void inverse_pass(const struct convolution *job, unsigned depth, struct span blocks,
                         struct span columns)
{
    if (job->product != PRODUCT_FREEZE)
        pass_in_direction(job, depth, blocks, columns, true);
}

INLINE void complex_leaves(const struct convolution *job, struct span leaves, enum product product,
                           bool split)
{
    const struct transform *transform = job->transform;
    cvec *data = (cvec *)job->data;
    const cvec *factor = product == PRODUCT_MULTIPLY ? (const cvec *)job->factor : data;
    for (size_t leaf = leaves.first; leaf < leaves.end; leaf++) {
        size_t place = place_of(transform, leaf * LEAF_RADIX);
        complex_leaf(transform, leaf, data + place, factor + place, product, split);
    }
}

INLINE void leaves_of_kind(const struct convolution *job, struct span leaves, bool split)
{
    if (starts_real(job, leaves)) {
        if (job->product != PRODUCT_FREEZE)
            real_leaf(job, split);
        leaves.first = 1;
    }
    if (job->product == PRODUCT_SQUARE)
        complex_leaves(job, leaves, PRODUCT_SQUARE, split);
    else if (job->product == PRODUCT_MULTIPLY)
        complex_leaves(job, leaves, PRODUCT_MULTIPLY, split);
    else
        complex_leaves(job, leaves, PRODUCT_FREEZE, split);
}

static __attribute__((noinline)) void lane_leaves(const struct convolution *job, struct span leaves)
{
    leaves_of_kind(job, leaves, false);
}

static __attribute__((noinline)) void split_leaves(const struct convolution *job,
                                                   struct span leaves)
{
    leaves_of_kind(job, leaves, true);
}

static void convolve(const struct convolution *job, unsigned depth, struct span blocks)
{
    const struct transform *transform = job->transform;
    if (depth == transform->leaf_depth) {
        (transform->shape.split ? split_leaves : lane_leaves)(job, blocks);
        return;
    }
    const struct level *level = &transform->levels[depth];
    struct span columns = {0, level[1].size};
    size_t batch = level->size < BATCH_ELEMENTS ? BATCH_ELEMENTS / level->size : 1;
    for (size_t first = blocks.first; first < blocks.end; first += batch) {
        struct span some = {first, first + batch < blocks.end ? first + batch : blocks.end};
        forward_pass(job, depth, some, columns);
        convolve(job, depth + 1, (struct span){some.first * level->radix, some.end * level->radix});
        inverse_pass(job, depth, some, columns);
    }
}

static void pass(const struct convolution *job, unsigned depth, size_t block, struct span columns,
                 bool inverse)
{
    (inverse ? inverse_pass : forward_pass)(job, depth, (struct span){block, block + 1}, columns);
}

static void subtract(double *difference, const double *minuend, const double *subtrahend,
                     size_t count)
{
    for (size_t i = 0; i < count / LANES; i++)
        ((vec *)difference)[i] = ((const vec *)minuend)[i] - ((const vec *)subtrahend)[i];
}

const struct block_kernel FOR_THIS_ISA(block_kernel) = {convolve, pass, subtract};
