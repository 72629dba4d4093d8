/* The bottom of the transform, where the products are taken. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_LEAF_H
#define LLSWEEP_ARITH_FFT_KERNEL_LEAF_H

#include "arith/fft/kernel.h"
#include "arith/fft/kernel/real_butterfly.h"

#include <string.h>

INLINE void transpose(cvec *x)
{
    vec re[LANES], im[LANES];
    UNROLLED for (unsigned k = 0; k < LANES; k++)
    {
        re[k] = x[k].re;
        im[k] = x[k].im;
    }
    vec_transpose(re);
    vec_transpose(im);
    UNROLLED for (unsigned k = 0; k < LANES; k++) x[k] = (cvec){re[k], im[k]};
}

/* In a split transform an element is a polynomial of LANES coefficients. Transposing LANES such
 * elements puts one in each lane, where one more butterfly splits them. */
INLINE void across_forward(cvec *x, const cvec *twiddles)
{
    transpose(x);
    UNROLLED for (unsigned k = 1; k < LANES; k++) x[k] = mul(x[k], twiddles[k]);
    dft_forward(x, LANES);
}

INLINE void across_inverse(cvec *x, const cvec *twiddles)
{
    dft_inverse(x, LANES);
    UNROLLED for (unsigned k = 1; k < LANES; k++) x[k] = mul_conjugate(x[k], twiddles[k]);
    transpose(x);
}

INLINE void pointwise(cvec *x, const cvec *factor, unsigned count, enum product product)
{
    UNROLLED for (unsigned k = 0; k < count; k++)
    {
        if (product == PRODUCT_SQUARE)
            x[k] = square(x[k]);
        else if (product == PRODUCT_MULTIPLY)
            x[k] = mul(x[k], factor[k]);
    }
}

INLINE void complex_leaf(const struct transform *transform, size_t leaf, cvec *data,
                         const cvec *factor, enum product product, bool split)
{
    const struct root *powers =
        transform->levels[transform->leaf_depth].twiddles + leaf * (LEAF_RADIX - 1);
    cvec x[LEAF_RADIX];
    gather(x, data, 1, LEAF_RADIX);
    twiddled_forward(x, LEAF_RADIX, powers);
    if (split) {
        const struct root *by_leaf = transform->leaf_twiddles + leaf * (LANES - 1);
        const cvec *by_lane = (const cvec *)transform->lane_twiddles;
        UNROLLED for (unsigned group = 0; group < LEAF_RADIX; group += LANES)
        {
            cvec twiddles[LANES];
            UNROLLED for (unsigned k = 1; k < LANES; k++) twiddles[k] =
                mul(by_lane[group + k], broadcast(by_leaf[k - 1]));
            across_forward(x + group, twiddles);
            pointwise(x + group, factor + group, LANES, product);
            if (product != PRODUCT_FREEZE)
                across_inverse(x + group, twiddles);
        }
    } else {
        pointwise(x, factor, LEAF_RADIX, product);
    }
    if (product != PRODUCT_FREEZE)
        twiddled_inverse(x, LEAF_RADIX, powers);
    scatter(data, x, 1, LEAF_RADIX);
}

/* The one element that is still real after the last pass: a product modulo x^2 - 1, or in a split
 * transform modulo x^(2 LANES) - 1, by schoolbook and with the gain of the butterfly it skips. */
INLINE cvec real_product(cvec a, cvec b, bool split)
{
    if (!split)
        return (cvec){a.re * b.re + a.im * b.im, a.re * b.im + a.im * b.re};
    const vec repeated[] = {b.re, b.im, b.re, b.im};
    cvec sums[2] = {0};
    UNROLLED for (unsigned k = 0; k < LANES; k++)
    {
        cvec rotated;
        memcpy(&rotated, (const char *)&repeated[2] - k * sizeof(double), sizeof rotated);
        sums[0] = add(sums[0], scale(rotated, a.re[k]));
        sums[1] = add(sums[1], scale((cvec){rotated.im, rotated.re}, a.im[k]));
    }
    return scale(add(sums[0], sums[1]), LANES);
}

/* Returns the real element, and leaves the others ready for their products. */
INLINE cvec real_leaf_forward(cvec *x, const cvec *data, const cvec *twiddles, bool split)
{
    gather(x, data, 1, LEAF_RADIX);
    real_forward(x, LEAF_RADIX, NULL);
    cvec real = x[0];
    UNROLLED for (unsigned group = 0; split && group < LEAF_RADIX; group += LANES)
        across_forward(x + group, twiddles + group);
    return real;
}

/* Leaf 0 of a cyclic transform. Freezing leaves it alone, since it has no room for its result. */
INLINE void real_leaf(const struct convolution *job, bool split)
{
    const cvec *twiddles = split ? (const cvec *)job->transform->lane_twiddles + LEAF_RADIX : NULL;
    cvec x[LEAF_RADIX];
    cvec real = real_leaf_forward(x, (const cvec *)job->data, twiddles, split), real_factor = real;
    if (job->product == PRODUCT_MULTIPLY) {
        cvec factor[LEAF_RADIX];
        real_factor = real_leaf_forward(factor, (const cvec *)job->factor, twiddles, split);
        pointwise(x, factor, LEAF_RADIX, PRODUCT_MULTIPLY);
    } else {
        pointwise(x, x, LEAF_RADIX, PRODUCT_SQUARE);
    }
    UNROLLED for (unsigned group = 0; split && group < LEAF_RADIX; group += LANES)
        across_inverse(x + group, twiddles + group);
    x[0] = real_product(real, real_factor, split);
    real_inverse(x, LEAF_RADIX, NULL);
    scatter((cvec *)job->data, x, 1, LEAF_RADIX);
}

#endif
