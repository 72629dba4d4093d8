/* Complex numbers, a vector at a time. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_COMPLEX_H
#define LLSWEEP_ARITH_FFT_KERNEL_COMPLEX_H

#include "arith/fft/kernel/vector.h"
#include "arith/fft/transform.h"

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
    cvec by_im = {a.im * b.im, a.im * b.re};
    return (cvec){vec_fma(a.re, b.re, -by_im.re), vec_fma(a.re, b.im, by_im.im)};
}

/* a times the conjugate of b */
INLINE cvec mul_conjugate(cvec a, cvec b)
{
    cvec by_im = {a.im * b.im, a.im * b.re};
    return (cvec){vec_fma(a.re, b.re, by_im.re), vec_fma(-a.re, b.im, by_im.im)};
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

/* a exp(2 pi i quarters/4) */
INLINE cvec turned(cvec a, unsigned quarters)
{
    cvec odd_turned = quarters % 2 == 1 ? (cvec){-a.im, a.re} : a;
    return quarters % 4 >= 2 ? (cvec){-odd_turned.re, -odd_turned.im} : odd_turned;
}

INLINE cvec load(const cvec *from)
{
    return (cvec){vec_load(&from->re), vec_load(&from->im)};
}

INLINE void store(cvec *to, cvec x)
{
    to->re = x.re;
    to->im = x.im;
}

INLINE void gather(cvec *x, const cvec *from, size_t stride, unsigned count)
{
    UNROLLED_FOR (unsigned k = 0; k < count; k++)
        store(&x[k], from[k * stride]);
}

INLINE void scatter(cvec *to, const cvec *x, size_t stride, unsigned count)
{
    UNROLLED_FOR (unsigned k = 0; k < count; k++)
        store(&to[k * stride], x[k]);
}

#define CACHE_LINE 64

/* Asks for a line in the core's own cache. It may lie past the end of its table. */
INLINE void prefetch_line(const void *address)
{
    enum {
        INTO_L2 = 2
    };
    __builtin_prefetch(address, 0, INTO_L2);
}

INLINE void prefetch(const cvec *first, unsigned count)
{
    UNROLLED_FOR (size_t byte = 0; byte < count * sizeof(cvec); byte += CACHE_LINE)
        prefetch_line((const char *)first + byte);
}

#endif
