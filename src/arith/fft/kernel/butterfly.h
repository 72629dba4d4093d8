/* Complex butterflies.
 *
 * Forward, the legs x[0..n) are the coefficients of a polynomial in y, and become its values at
 * y = t exp(2 pi i k/n), in order of k. An inverse gives back n times the coefficients. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_BUTTERFLY_H
#define LLSWEEP_ARITH_FFT_KERNEL_BUTTERFLY_H

#include "arith/fft/kernel/complex.h"

#define SQRT_HALF 0.70710678118654752440

/* exp(2 pi i k/n) for an odd n up to 9 */
INLINE struct root odd_root(unsigned n, unsigned k)
{
    static const struct root upper_half[][4] = {
        [1] = {{-0.5, 0.86602540378443864676}},
        [2] = {{0.30901699437494742410, 0.95105651629515357212},
               {-0.80901699437494742410, 0.58778525229247312917}},
        [3] = {{0.62348980185873353053, 0.78183148246802980871},
               {-0.22252093395631440429, 0.97492791218182360702},
               {-0.90096886790241912624, 0.43388373911755812048}},
        [4] = {{0.76604444311897803520, 0.64278760968653932632},
               {0.17364817766693034885, 0.98480775301220805937},
               {-0.5, 0.86602540378443864676},
               {-0.93969262078590838405, 0.34202014332566873304}},
    };
    k %= n;
    if (k == 0)
        return (struct root){1, 0};
    struct root root = upper_half[n / 2][(k <= n / 2 ? k : n - k) - 1];
    return (struct root){root.re, k <= n / 2 ? root.im : -root.im};
}

INLINE void dft2(cvec *a, cvec *b)
{
    vec re = a->re + b->re;
    b->re = a->re - b->re;
    vec im = a->im + b->im;
    b->im = a->im - b->im;
    *a = (cvec){re, im};
}

INLINE void dft4(cvec *x)
{
    dft2(&x[0], &x[2]);
    dft2(&x[1], &x[3]);
    dft2(&x[0], &x[1]);
    cvec even = x[2], odd = turned(x[3], 1);
    dft2(&even, &odd);
    x[2] = x[1];
    x[1] = even;
    x[3] = odd;
}

/* By its definition: with fused multiply-adds that is as fast as anything cleverer. */
INLINE void odd_dft(cvec *x, unsigned n)
{
    cvec sums[MAX_RADIX / 2], differences[MAX_RADIX / 2];
    const cvec first = x[0];
    UNROLLED_FOR (unsigned j = 1; j <= n / 2; j++) {
        sums[j] = add(x[j], x[n - j]);
        differences[j] = sub(x[j], x[n - j]);
        x[0] = add(x[0], sums[j]);
    }
    UNROLLED_FOR (unsigned k = 1; k <= n / 2; k++) {
        /* The sines' common factor fuses into the last sums. */
        const double sine = odd_root(n, k).im;
        cvec cosines = add(first, scale(sums[1], odd_root(n, k).re)), sines = differences[1];
        UNROLLED_FOR (unsigned j = 2; j <= n / 2; j++) {
            cosines = add(cosines, scale(sums[j], odd_root(n, j * k).re));
            sines = add(sines, scale(differences[j], odd_root(n, j * k).im / sine));
        }
        x[k] = add_i(cosines, scale(sines, sine));
        x[n - k] = sub_i(cosines, scale(sines, sine));
    }
}

INLINE void small_dft(cvec *x, unsigned n)
{
    if (n == 2) {
        dft2(&x[0], &x[1]);
    } else if (n == 4) {
        dft4(x);
    } else if (n > 1) {
        odd_dft(x, n);
    }
}

/* An eighth of a turn is (1 + i) sqrt(1/2), and the scaling fuses into the sums that follow. */
INLINE cvec turned_by_eighths(cvec a, unsigned eighths)
{
    return turned(eighths % 2 == 1 ? scale(add_i(a, a), SQRT_HALF) : a, eighths / 2);
}

/* Exchanging the parts before and after a forward transform makes it the inverse. */
INLINE cvec facing(cvec a, enum direction direction)
{
    return direction == FORWARD ? a : (cvec){a.im, a.re};
}

/* The leg that is `low` modulo one of two coprime factors and `high` modulo the other. */
INLINE unsigned leg_with_remainders(unsigned low, unsigned first, unsigned high, unsigned second)
{
    unsigned leg = low;
    UNROLLED_FOR (unsigned step = 1; step < second; step++)
        leg = (low + step * first) % second == high ? low + step * first : leg;
    return leg;
}

/* Where the legs of a butterfly lie: in a register of the transform, or in variables. */
struct legs {
    cvec *first;
    size_t stride;
    bool in_memory;
};

INLINE struct legs legs_in_memory(cvec *first, size_t stride)
{
    return (struct legs){first, stride, true};
}

INLINE struct legs legs_at_hand(cvec *first, size_t stride)
{
    return (struct legs){first, stride, false};
}

/* t^1 to t^(n-1): in vectors, or the same for all lanes and fetched when they are needed. */
struct twiddles {
    enum {
        NO_TWIDDLES, /* t is 1 */
        VECTORS,
        SCALARS
    } kind;
    const cvec *vectors;
    const struct root *scalars;
};

INLINE struct twiddles vector_twiddles(const cvec *powers)
{
    return (struct twiddles){VECTORS, .vectors = powers};
}

INLINE struct twiddles scalar_twiddles(const struct root *powers)
{
    return (struct twiddles){SCALARS, .scalars = powers};
}

INLINE cvec twiddled(cvec x, struct twiddles twiddles, unsigned leg, enum direction direction)
{
    if (twiddles.kind == NO_TWIDDLES || leg == 0)
        return x;
    cvec power =
        twiddles.kind == VECTORS ? twiddles.vectors[leg - 1] : broadcast(twiddles.scalars[leg - 1]);
    return direction == FORWARD ? mul(x, power) : mul_conjugate(x, power);
}

/* Two rounds of small transforms, with no twiddles between if their sizes are coprime (Good and
 * Thomas). Each leg is loaded at the last moment and stored at the first, so that radix 8 all but
 * fits in 16 registers. */
INLINE void butterfly(struct legs to, struct legs from, unsigned radix, struct twiddles twiddles,
                      enum direction direction)
{
    const bool coprime = odd_part(radix) > 1;
    const unsigned first = coprime ? odd_part(radix) : radix < 4 ? radix : 4;
    const unsigned second = radix / first;
    cvec grid[4][MAX_RADIX / 2];

    UNROLLED_FOR (unsigned left = second; left > 0; left--) {
        const unsigned j = left - 1;
        UNROLLED_FOR (unsigned i = 0; i < first; i++) {
            const unsigned leg = (i * second + j * (coprime ? first : 1)) % radix;
            const cvec *place = &from.first[leg * from.stride];
            cvec x = from.in_memory ? load(place) : (cvec){place->re, place->im};
            if (direction == FORWARD)
                x = twiddled(x, twiddles, leg, direction);
            grid[j][i] = facing(x, direction);
        }
        small_dft(grid[j], first);
    }
    UNROLLED_FOR (unsigned i = 0; i < first; i++) {
        cvec line[4];
        UNROLLED_FOR (unsigned j = 0; j < second; j++)
            line[j] = turned_by_eighths(grid[j][i], coprime ? 0 : i * j);
        small_dft(line, second);
        UNROLLED_FOR (unsigned j = 0; j < second; j++) {
            const unsigned leg = coprime ? leg_with_remainders(i, first, j, second) : i + j * first;
            cvec x = facing(line[j], direction);
            if (direction == INVERSE)
                x = twiddled(x, twiddles, leg, direction);
            store(&to.first[leg * to.stride], x);
        }
    }
}

INLINE void butterfly_at_hand(cvec *x, unsigned radix, struct twiddles twiddles,
                              enum direction direction)
{
    butterfly(legs_at_hand(x, 1), legs_at_hand(x, 1), radix, twiddles, direction);
}

INLINE void butterfly_in_memory(cvec *data, size_t stride, unsigned radix, struct twiddles twiddles,
                                enum direction direction)
{
    butterfly(legs_in_memory(data, stride), legs_in_memory(data, stride), radix, twiddles,
              direction);
}

INLINE void dft(cvec *x, unsigned radix, enum direction direction)
{
    butterfly_at_hand(x, radix, (struct twiddles){.kind = NO_TWIDDLES}, direction);
}

INLINE void broadcast_roots(cvec *powers, const struct root *roots, unsigned count)
{
    UNROLLED_FOR (unsigned k = 0; k < count; k++)
        powers[k] = broadcast(roots[k]);
}

#endif
