/* The loops over the leaves of some runs. */
#include "arith/fft/kernel/leaf.h"

/* Leaves would leave the memory idle, so they fetch the next inner block (tiling.h), and their own
 * twiddles, which come in bursts too short for the processor to foresee. Split leaves spread that
 * over their three loops: this many elements in each pass, and the rest with the products. */
#define FETCHED_IN_A_PASS 2
#define LEAVES_AHEAD ((size_t)64)

/* The complex leaves of one run. */
struct leaves {
    size_t first, end;
    size_t place; /* of the first */
};

INLINE bool has_real_leaf(const struct convolution *job, size_t run)
{
    return run == 0 && !job->transform->shape.negacyclic;
}

INLINE struct leaves leaves_of(const struct convolution *job, size_t run)
{
    const size_t count = job->transform->run / LEAF_RADIX, real = has_real_leaf(job, run);
    return (struct leaves){run * count + real, (run + 1) * count,
                           job->transform->run_places[run] + real * LEAF_RADIX};
}

/* The butterflies of split leaves. Fused with the products they would make a chain too long for
 * the processor to overlap with the next. */
INLINE void split_leaf_pass(const struct convolution *job, struct extent runs,
                            enum direction direction)
{
    const struct root *twiddles = job->transform->levels[job->transform->leaf_depth].twiddles;
    const size_t ahead = job->ahead;
    if (has_real_leaf(job, runs.first))
        real_butterfly_in_memory((cvec *)job->data, 1, LEAF_RADIX, direction);
    for (size_t run = runs.first; run < runs.end; run++) {
        const struct leaves leaves = leaves_of(job, run);
        cvec *data = (cvec *)job->data + leaves.place;
        for (size_t leaf = leaves.first; leaf < leaves.end; leaf++, data += LEAF_RADIX) {
            const struct root *roots = twiddles + leaf * (LEAF_RADIX - 1);
            if (ahead > 0) {
                prefetch(data + ahead + (direction == FORWARD ? 0 : FETCHED_IN_A_PASS),
                         FETCHED_IN_A_PASS);
                prefetch_line(roots + LEAVES_AHEAD * (LEAF_RADIX - 1) +
                              (direction == FORWARD ? 0 : LEAF_RADIX / 2));
            }
            butterfly_in_memory(data, 1, LEAF_RADIX, scalar_twiddles(roots), direction);
        }
    }
}

/* What a product multiplies by. */
enum factors {
    DATA_AND_FACTOR,
    DATA_AND_DIFFERENCE,
    BOTH_FROZEN,
};

INLINE const cvec *difference_at(cvec *difference, const struct convolution *job, size_t place)
{
    const cvec *minuend = (const cvec *)job->factor + place;
    const cvec *subtrahend = (const cvec *)job->subtrahend + place;
    UNROLLED_FOR (unsigned k = 0; k < LEAF_RADIX; k++)
        store(&difference[k], sub(minuend[k], subtrahend[k]));
    return difference;
}

INLINE void complex_leaves(const struct convolution *job, struct extent runs, bool split,
                           enum product product, enum factors factors)
{
    const cvec *by_lane = (const cvec *)job->transform->lane_twiddles;
    const unsigned twiddle_count = leaf_twiddle_count(split ? LANES : LEAF_RADIX);
    const size_t ahead = job->ahead;
    const bool all_frozen = factors == BOTH_FROZEN;
    const struct operands whole = {product, all_frozen,
                                   (const cvec *)(all_frozen ? job->frozen_data : job->data),
                                   (const cvec *)job->factor};
    for (size_t run = runs.first; run < runs.end; run++) {
        const struct leaves leaves = leaves_of(job, run);
        cvec *data = (cvec *)job->data + leaves.place;
        struct operands by = operands_at(whole, leaves.place);
        const struct root *roots = job->transform->leaf_twiddles + leaves.first * twiddle_count;
        for (size_t leaf = leaves.first; leaf < leaves.end; leaf++) {
            if (ahead > 0) {
                const unsigned in_passes = split ? 2 * FETCHED_IN_A_PASS : 0;
                prefetch(data + ahead + in_passes, LEAF_RADIX - in_passes);
                prefetch_line(roots + LEAVES_AHEAD * twiddle_count);
            }
            cvec difference[LEAF_RADIX];
            if (factors == DATA_AND_DIFFERENCE)
                by.factor = difference_at(difference, job, (size_t)(data - (cvec *)job->data));
            if (split) {
                split_leaf(data, roots, by_lane, by);
            } else {
                lane_leaf(data, roots, by);
            }
            data += LEAF_RADIX;
            by = operands_at(by, LEAF_RADIX);
            roots += twiddle_count;
        }
    }
}

INLINE void products(const struct convolution *job, struct extent runs, bool split)
{
    if (has_real_leaf(job, runs.first) && job->product != PRODUCT_FREEZE) {
        const cvec *by_lane = (const cvec *)job->transform->lane_twiddles;
        cvec difference[LEAF_RADIX];
        const cvec *factor =
            job->subtrahend != NULL ? difference_at(difference, job, 0) : (const cvec *)job->factor;
        if (job->frozen_data != NULL)
            memmove(job->data, job->frozen_data, LEAF_RADIX * sizeof(cvec));
        if (split) {
            real_split_leaf((cvec *)job->data, factor, by_lane + LEAF_RADIX);
        } else {
            real_lane_leaf((cvec *)job->data, factor);
        }
    }
    if (job->frozen_data != NULL && job->product == PRODUCT_SQUARE) {
        complex_leaves(job, runs, split, PRODUCT_SQUARE, BOTH_FROZEN);
    } else if (job->frozen_data != NULL) {
        complex_leaves(job, runs, split, PRODUCT_MULTIPLY, BOTH_FROZEN);
    } else if (job->product == PRODUCT_SQUARE) {
        complex_leaves(job, runs, split, PRODUCT_SQUARE, DATA_AND_FACTOR);
    } else if (job->subtrahend != NULL) {
        complex_leaves(job, runs, split, PRODUCT_MULTIPLY, DATA_AND_DIFFERENCE);
    } else if (job->product == PRODUCT_MULTIPLY) {
        complex_leaves(job, runs, split, PRODUCT_MULTIPLY, DATA_AND_FACTOR);
    } else {
        complex_leaves(job, runs, split, PRODUCT_FREEZE, DATA_AND_FACTOR);
    }
}

static void lane_leaves(const struct convolution *job, struct extent runs)
{
    products(job, runs, false);
}

static void split_leaves(const struct convolution *job, struct extent runs)
{
    if (job->frozen_data == NULL)
        split_leaf_pass(job, runs, FORWARD);
    products(job, runs, true);
    if (job->product != PRODUCT_FREEZE)
        split_leaf_pass(job, runs, INVERSE);
}

static void subtract(double *difference, const double *minuend, const double *subtrahend,
                     size_t count)
{
    for (size_t i = 0; i < count / LANES; i++)
        ((vec *)difference)[i] = ((const vec *)minuend)[i] - ((const vec *)subtrahend)[i];
}

static void sum_and_difference(double *target, const double *source, size_t count)
{
    for (size_t i = 0; i < count / LANES; i++) {
        const vec x = ((const vec *)source)[i], y = ((const vec *)(source + count))[i];
        ((vec *)target)[i] = x + y;
        ((vec *)(target + count))[i] = x - y;
    }
}

const struct leaf_kernel FOR_THIS_ISA(leaf_kernel) = {lane_leaves, split_leaves, subtract,
                                                      sum_and_difference};
