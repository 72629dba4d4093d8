/* The passes between the top pass and the leaves, and the order in which they run. */
#include "arith/fft/kernel/leaf.h"

/* Small blocks go through each pass together, so that one's latency hides behind the next. This
 * many elements take 16 KiB, and stay in any L1 cache with their twiddles. */
#define BATCH_ELEMENTS (16384 / sizeof(cvec))

#define LEAVES_AHEAD 64
#define INTO_L2 2
#define CACHE_LINE 64

INLINE void butterfly_in_place(cvec *data, size_t stride, unsigned radix, bool real,
                               const struct root *twiddles, enum direction direction)
{
    cvec x[8];
    gather(x, data, stride, radix);
    butterfly(x, radix, real, twiddles, direction);
    scatter(data, x, stride, radix);
}

INLINE void pass_over(const struct convolution *job, unsigned depth, struct extent blocks,
                      struct extent columns, unsigned radix, bool real, enum direction direction)
{
    const struct transform *transform = job->transform;
    const struct level level = transform->levels[depth];
    const size_t width = columns.end - columns.first;
    const size_t run = width < transform->run ? width : transform->run;

    for (size_t block = blocks.first; block < blocks.end; block++) {
        const struct root *twiddles = level.twiddles + block * (radix - 1);
        for (size_t first = columns.first; first < columns.end; first += run) {
            cvec *column = (cvec *)job->data + place_of(transform, block * level.size + first);
            for (cvec *end = column + run; column < end; column++)
                butterfly_in_place(column, level.stride, radix, real, twiddles, direction);
        }
    }
}

/* Whether the first of `blocks` is the real one; if so, it is taken out of them. */
INLINE bool take_real_block(const struct convolution *job, struct extent *blocks)
{
    bool real = blocks->first == 0 && !job->transform->shape.negacyclic;
    blocks->first += real;
    return real;
}

INLINE void pass_of_radix(const struct convolution *job, unsigned depth, struct extent blocks,
                          struct extent columns, unsigned radix, enum direction direction)
{
    if (take_real_block(job, &blocks))
        pass_over(job, depth, (struct extent){0, 1}, columns, radix, true, direction);
    pass_over(job, depth, blocks, columns, radix, false, direction);
}

INLINE void pass_in_direction(const struct convolution *job, unsigned depth, struct extent blocks,
                              struct extent columns, enum direction direction)
{
    switch (job->transform->levels[depth].radix) {
    case 2:
        pass_of_radix(job, depth, blocks, columns, 2, direction);
        break;
    case 4:
        pass_of_radix(job, depth, blocks, columns, 4, direction);
        break;
    default:
        pass_of_radix(job, depth, blocks, columns, 8, direction);
    }
}

static void pass(const struct convolution *job, unsigned depth, struct extent blocks,
                 struct extent columns, enum direction direction)
{
    if (direction == FORWARD) {
        pass_in_direction(job, depth, blocks, columns, FORWARD);
    } else if (job->product != PRODUCT_FREEZE) {
        pass_in_direction(job, depth, blocks, columns, INVERSE);
    }
}

/* The butterflies of split leaves. Fused with the products they would make a chain too long for
 * the processor to overlap with the next. */
INLINE void split_leaf_pass(const struct convolution *job, struct extent leaves,
                            enum direction direction)
{
    const struct transform *transform = job->transform;
    const struct root *twiddles = transform->levels[transform->leaf_depth].twiddles;
    cvec *data = (cvec *)job->data;
    if (take_real_block(job, &leaves))
        butterfly_in_place(data, 1, LEAF_RADIX, true, NULL, direction);
    for (size_t leaf = leaves.first; leaf < leaves.end; leaf++) {
        butterfly_in_place(data + place_of(transform, leaf * LEAF_RADIX), 1, LEAF_RADIX, false,
                           twiddles + leaf * (LEAF_RADIX - 1), direction);
    }
}

/* A large transform's twiddles come from memory, in bursts too short for the processor to foresee.
 * Near the end this names addresses past the tables, which a prefetch may. */
INLINE void prefetch_twiddles(const struct transform *transform, size_t leaf)
{
    size_t ahead = leaf + LEAVES_AHEAD;
    const struct root *roots =
        transform->levels[transform->leaf_depth].twiddles + ahead * (LEAF_RADIX - 1);
    __builtin_prefetch(roots, 0, INTO_L2);
    __builtin_prefetch(roots + LEAF_RADIX / 2, 0, INTO_L2);
    __builtin_prefetch(transform->leaf_twiddles + ahead * leaf_twiddle_count(LANES), 0, INTO_L2);
}

/* Leaves leave the memory idle, so they fetch the next inner block; see tiling.h. */
INLINE void prefetch_leaf(const cvec *leaf)
{
    UNROLLED_FOR (size_t line = 0; line < LEAF_RADIX * sizeof(cvec) / CACHE_LINE; line++)
        __builtin_prefetch((const char *)leaf + line * CACHE_LINE, 0, INTO_L2);
}

INLINE void complex_leaves(const struct convolution *job, struct extent leaves, bool split,
                           enum product product)
{
    const struct transform *transform = job->transform;
    const cvec *by_lane = (const cvec *)transform->lane_twiddles;
    const unsigned twiddle_count = leaf_twiddle_count(split ? LANES : LEAF_RADIX);
    for (size_t leaf = leaves.first; leaf < leaves.end; leaf++) {
        size_t place = place_of(transform, leaf * LEAF_RADIX);
        cvec *data = (cvec *)job->data + place;
        const cvec *frozen = (const cvec *)job->factor + place;
        const struct root *twiddles = transform->leaf_twiddles + leaf * twiddle_count;
        if (split) {
            prefetch_twiddles(transform, leaf);
            if (job->ahead > 0)
                prefetch_leaf(data + job->ahead);
            split_leaf(data, frozen, twiddles, by_lane, product);
        } else {
            lane_leaf(data, frozen, twiddles, product);
        }
    }
}

INLINE void products(const struct convolution *job, struct extent leaves, bool split)
{
    if (take_real_block(job, &leaves) && job->product != PRODUCT_FREEZE) {
        const cvec *by_lane = (const cvec *)job->transform->lane_twiddles;
        if (split) {
            real_split_leaf((cvec *)job->data, (const cvec *)job->factor, by_lane + LEAF_RADIX);
        } else {
            real_lane_leaf((cvec *)job->data, (const cvec *)job->factor);
        }
    }
    if (job->product == PRODUCT_SQUARE) {
        complex_leaves(job, leaves, split, PRODUCT_SQUARE);
    } else if (job->product == PRODUCT_MULTIPLY) {
        complex_leaves(job, leaves, split, PRODUCT_MULTIPLY);
    } else {
        complex_leaves(job, leaves, split, PRODUCT_FREEZE);
    }
}

static __attribute__((noinline)) void lane_leaves(const struct convolution *job,
                                                  struct extent leaves)
{
    products(job, leaves, false);
}

static __attribute__((noinline)) void split_leaves(const struct convolution *job,
                                                   struct extent leaves)
{
    split_leaf_pass(job, leaves, FORWARD);
    products(job, leaves, true);
    if (job->product != PRODUCT_FREEZE)
        split_leaf_pass(job, leaves, INVERSE);
}

static void convolve(const struct convolution *job, unsigned depth, struct extent blocks)
{
    const struct transform *transform = job->transform;
    if (depth == transform->leaf_depth) {
        (transform->shape.split ? split_leaves : lane_leaves)(job, blocks);
        return;
    }
    const struct level *level = &transform->levels[depth];
    struct extent columns = {0, level[1].size};
    size_t batch = level->size < BATCH_ELEMENTS ? BATCH_ELEMENTS / level->size : 1;
    for (size_t first = blocks.first; first < blocks.end; first += batch) {
        struct extent some = {first, first + batch < blocks.end ? first + batch : blocks.end};
        pass(job, depth, some, columns, FORWARD);
        convolve(job, depth + 1,
                 (struct extent){some.first * level->radix, some.end * level->radix});
        pass(job, depth, some, columns, INVERSE);
    }
}

static void subtract(double *difference, const double *minuend, const double *subtrahend,
                     size_t count)
{
    for (size_t i = 0; i < count / LANES; i++)
        ((vec *)difference)[i] = ((const vec *)minuend)[i] - ((const vec *)subtrahend)[i];
}

const struct block_kernel FOR_THIS_ISA(block_kernel) = {convolve, pass, subtract};
