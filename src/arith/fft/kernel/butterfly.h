/* Complex butterflies of radix 2, 4 and 8.
 *
 * Forward, x[0..n) are the coefficients of a polynomial in y, and become its values at
 * y = exp(2 pi i k/n), in order of k. An inverse gives back n times the coefficients. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_BUTTERFLY_H
#define LLSWEEP_ARITH_FFT_KERNEL_BUTTERFLY_H

#include "arith/fft/kernel/vector.h"
#include "arith/fft/transform.h"

#define SQRT_HALF 0.70710678118654752440

/* A complex number in each lane: one element of a register. */
typedef struct {
    vec re, im;
} cvec;

INLINE cvec add(cvec a, cvec b)
{
    return (cvec){a.re + b.re, a.im + b.im};
}

INLINE cvec sub(cvec a, cvec b)
{
    return (cvec){a.re - b.re, a.im - b.im};
}

/* a + ib */
INLINE cvec add_i(cvec a, cvec b)
{
    return (cvec){a.re - b.im, a.im + b.re};
}

/* a - ib */
INLINE cvec sub_i(cvec a, cvec b)
{
    return (cvec){a.re + b.im, a.im - b.re};
}

INLINE cvec scale(cvec a, double factor)
{
    return (cvec){a.re * factor, a.im * factor};
}

INLINE cvec mul(cvec a, cvec b)
{
    return (cvec){vec_fma(a.re, b.re, -(a.im * b.im)), vec_fma(a.re, b.im, a.im * b.re)};
}

/* a times the conjugate of b */
INLINE cvec mul_conjugate(cvec a, cvec b)
{
    return (cvec){vec_fma(a.re, b.re, a.im * b.im), vec_fma(-a.re, b.im, a.im * b.re)};
}

/* a * b + c */
INLINE cvec mul_add(cvec a, cvec b, cvec c)
{
    return (cvec){vec_fma(a.re, b.re, vec_fma(-a.im, b.im, c.re)),
                  vec_fma(a.re, b.im, vec_fma(a.im, b.re, c.im))};
}

INLINE cvec square(cvec a)
{
    return (cvec){vec_fma(a.re, a.re, -(a.im * a.im)), (a.re + a.re) * a.im};
}

INLINE cvec broadcast(struct root root)
{
    return (cvec){vec_all(root.re), vec_all(root.im)};
}

/* Exchanging the parts before and after a forward transform makes it the inverse. */
INLINE void exchange_parts(cvec *x, unsigned radix)
{
    UNROLLED_FOR (unsigned k = 0; k < radix; k++)
        x[k] = (cvec){x[k].im, x[k].re};
}

INLINE void dft2(cvec *x)
{
    cvec sum = add(x[0], x[1]);
    x[1] = sub(x[0], x[1]);
    x[0] = sum;
}

INLINE void dft4(cvec *x)
{
    cvec even[2] = {x[0], x[2]}, odd[2] = {x[1], x[3]};
    dft2(even);
    dft2(odd);
    x[0] = add(even[0], odd[0]);
    x[2] = sub(even[0], odd[0]);
    x[1] = add_i(even[1], odd[1]);
    x[3] = sub_i(even[1], odd[1]);
}

INLINE void dft8(cvec *x)
{
    cvec even[4] = {x[0], x[2], x[4], x[6]}, odd[4] = {x[1], x[3], x[5], x[7]};
    dft4(even);
    dft4(odd);
    x[0] = add(even[0], odd[0]);
    x[4] = sub(even[0], odd[0]);
    x[2] = add_i(even[2], odd[2]);
    x[6] = sub_i(even[2], odd[2]);
    /* An eighth of a turn is (1 + i) sqrt(1/2), and the scaling fuses into the sums. */
    cvec first = scale(add_i(odd[1], odd[1]), SQRT_HALF);
    x[1] = add(even[1], first);
    x[5] = sub(even[1], first);
    cvec third = scale(add_i(odd[3], odd[3]), SQRT_HALF);
    x[3] = add_i(even[3], third);
    x[7] = sub_i(even[3], third);
}

INLINE void dft_forward(cvec *x, unsigned radix)
{
    if (radix == 2) {
        dft2(x);
    } else if (radix == 4) {
        dft4(x);
    } else if (radix == 8) {
        dft8(x);
    }
}

INLINE void dft_inverse(cvec *x, unsigned radix)
{
    exchange_parts(x, radix);
    dft_forward(x, radix);
    exchange_parts(x, radix);
}

/* The same at y = t exp(2 pi i k/n), the roots of y^n - t^n, given t^1 to t^(n-1). */
INLINE void twiddled_forward(cvec *x, unsigned radix, const cvec *powers)
{
    UNROLLED_FOR (unsigned k = 1; k < radix; k++)
        x[k] = mul(x[k], powers[k - 1]);
    dft_forward(x, radix);
}

INLINE void twiddled_inverse(cvec *x, unsigned radix, const cvec *powers)
{
    dft_inverse(x, radix);
    UNROLLED_FOR (unsigned k = 1; k < radix; k++)
        x[k] = mul_conjugate(x[k], powers[k - 1]);
}

/* The usual case, where all lanes have the same t. */
INLINE void complex_butterfly(cvec *x, unsigned radix, const struct root *roots,
                              enum direction direction)
{
    cvec powers[7];
    UNROLLED_FOR (unsigned k = 1; k < radix; k++)
        powers[k - 1] = broadcast(roots[k - 1]);
    if (direction == FORWARD) {
        twiddled_forward(x, radix, powers);
    } else {
        twiddled_inverse(x, radix, powers);
    }
}

INLINE void gather(cvec *x, const cvec *from, size_t stride, unsigned radix)
{
    UNROLLED_FOR (unsigned k = 0; k < radix; k++) {
        x[k].re = from[k * stride].re;
        x[k].im = from[k * stride].im;
    }
}

INLINE void scatter(cvec *to, const cvec *x, size_t stride, unsigned radix)
{
    UNROLLED_FOR (unsigned k = 0; k < radix; k++) {
        to[k * stride].re = x[k].re;
        to[k * stride].im = x[k].im;
    }
}

#endif
