/* The fast engine: the irrational-base discrete weighted transform (Crandall and Fagin, 1994).
 *
 * A residue is cut into N balanced words, each times a weight (weights.h), and so becomes a
 * polynomial whose square modulo x^N - 1 is the residue's square modulo 2^p - 1. For a Fermat
 * number it is x^N + 1. The transform splits that modulus into ever smaller factors:
 *
 *        words, as 2r rows of m columns    <------------------------------+
 *                     |                                                   |
 *    top pass,        v                            one fused pass: inverse, unweight,
 *    radix r     x^N - 1                           round, carry, weight, forward (carry.c)
 *              /     |     \                                              ^
 *       x^2m - 1   x^m - w  ...  r blocks   <- a register rests here -----+
 *        (real)   (complex)                                               |
 *    passes, | \     | \ \       radix 2 to 12, depth first, so           | inverse
 *            |  ...  |  ...      that a block stays in cache (blocks.c)   | passes
 *            v       v                                                    |
 *    leaves of 8 elements: forward, square and inverse in registers ------+
 *
 * Block 0 of each level is real and all others are complex, so there is no bit reversal and no
 * real-to-complex fix-up. A register is an array of elements, each two vectors: a complex
 * coefficient, or two real ones half a block apart. Twiddles are the same for a whole block.
 *
 * The vectors are used in one of two ways, which differ only in the carry and the leaves:
 *
 *   lanes   each lane is another number. Nothing ever crosses lanes.
 *   split   a vector is consecutive words of one number, and x above stands for x^lanes. Carries
 *           move up the lanes, and a leaf is transposed to split its last factors. */
#ifndef LLSWEEP_ARITH_FFT_TRANSFORM_H
#define LLSWEEP_ARITH_FFT_TRANSFORM_H

#include "arith/fft_shape.h"

enum direction {
    FORWARD,
    INVERSE
};

struct root {
    double re, im;
};

/* The blocks at one depth, and the pass that splits each into `radix` smaller ones. */
struct level {
    unsigned radix;
    size_t blocks;
    size_t size;           /* elements in a block */
    size_t runs;           /* in a block; 0 for leaves that share one */
    size_t stride;         /* between the smaller blocks, in elements with padding */
    struct root *twiddles; /* radix - 1 for each block */
};

struct transform {
    struct shape shape;
    size_t columns;       /* m */
    size_t run;           /* a block of the last pass, whose elements have no padding between */
    uint32_t *run_places; /* where each run starts */
    unsigned leaf_depth;  /* levels[0] is the top pass, and this the last */
    struct level levels[MAX_LEVELS];

    /* Leaves have fewer twiddles than passes, leaf_twiddle_count() each. In a split transform
     * each lane's is that times a factor for the lane. */
    struct root *leaf_twiddles;
    double *lane_twiddles; /* LEAF_RADIX elements for complex leaves, then as many for the real */
};

void transform_init(struct transform *transform, struct shape shape);
void transform_clear(struct transform *transform);

/* The bytes of one register, and of the tables. */
size_t transform_register_bytes(struct shape shape);
size_t transform_table_bytes(struct shape shape);

static inline size_t transform_register_doubles(const struct transform *transform)
{
    return transform->levels[0].stride * transform->shape.top_radix * 2 * transform->shape.lanes;
}

/* Where an element lies in a register. */
static inline size_t place_of(const struct transform *transform, size_t element)
{
    return transform->run_places[element / transform->run] + element % transform->run;
}

/* A leaf multiplies polynomials of `size` coefficients with a butterfly of half that radix. */
static inline unsigned leaf_twiddle_count(unsigned size)
{
    return size > 2 ? size / 2 - 1 : 1;
}

#endif
