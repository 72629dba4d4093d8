/* Real butterflies of any radix r up to MAX_RADIX: they split y^2r - 1.
 *
 * Forward, x[k] holds the real coefficients k and k + r of a polynomial in y. Then x[0] becomes
 * its two coefficients modulo y^2 - 1, and x[k] its value at the root real_butterfly_root(r, k);
 * the conjugate values are not needed. An inverse gives back r times the coefficients. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_REAL_BUTTERFLY_H
#define LLSWEEP_ARITH_FFT_KERNEL_REAL_BUTTERFLY_H

#include "arith/fft/kernel/butterfly.h"

/* exp(2 pi i k/16) for k from 1 to 3 */
static const struct root sixteenths[] = {{0.92387953251128675613, 0.38268343236508977173},
                                         {SQRT_HALF, SQRT_HALF},
                                         {0.38268343236508977173, 0.92387953251128675613}};

/* y^4n - 1 = (y^2n - 1)(y^n - i)(y^n + i): x[0..n) stay real and x[n..2n) become complex. */
INLINE void halve_forward(cvec *x, unsigned n)
{
    UNROLLED_FOR (unsigned k = 0; k < n; k++) {
        cvec low = x[k], high = x[k + n];
        x[k] = (cvec){low.re + low.im, high.re + high.im};
        x[k + n] = (cvec){low.re - low.im, high.re - high.im};
    }
    if (n == 2) {
        x[3] = scale(add_i(x[3], x[3]), SQRT_HALF);
        dft2(&x[2], &x[3]);
    } else if (n == 4) {
        butterfly_at_hand(x + 4, 4, scalar_twiddles(sixteenths), FORWARD);
    }
}

INLINE void halve_inverse(cvec *x, unsigned n)
{
    if (n == 2) {
        dft2(&x[2], &x[3]);
        x[3] = scale(sub_i(x[3], x[3]), SQRT_HALF);
    } else if (n == 4) {
        butterfly_at_hand(x + 4, 4, scalar_twiddles(sixteenths), INVERSE);
    }
    UNROLLED_FOR (unsigned k = 0; k < n; k++) {
        cvec sum = x[k], difference = x[k + n];
        x[k] = (cvec){sum.re + difference.re, sum.re - difference.re};
        x[k + n] = (cvec){sum.im + difference.im, sum.im - difference.im};
    }
}

/* The transform of an odd number n of reals. Returns their sum; `values` gets the next (n-1)/2. */
INLINE vec odd_forward(cvec *values, const vec *x, unsigned n)
{
    cvec folded[MAX_RADIX / 2 + 1];
    vec total = x[0];
    UNROLLED_FOR (unsigned j = 1; j <= n / 2; j++) {
        folded[j] = (cvec){x[j] + x[n - j], x[j] - x[n - j]};
        total += folded[j].re;
    }
    UNROLLED_FOR (unsigned k = 1; k <= n / 2; k++) {
        cvec value = {x[0] + folded[1].re * odd_root(n, k).re, folded[1].im * odd_root(n, k).im};
        UNROLLED_FOR (unsigned j = 2; j <= n / 2; j++) {
            value.re += folded[j].re * odd_root(n, j * k).re;
            value.im += folded[j].im * odd_root(n, j * k).im;
        }
        values[k - 1] = value;
    }
    return total;
}

INLINE void odd_inverse(vec *x, vec total, const cvec *values, unsigned n)
{
    x[0] = total;
    UNROLLED_FOR (unsigned j = 1; j <= n / 2; j++) {
        x[0] += values[j - 1].re;
        vec cosines = total + values[0].re * odd_root(n, j).re,
            sines = values[0].im * odd_root(n, j).im;
        UNROLLED_FOR (unsigned k = 2; k <= n / 2; k++) {
            cosines += values[k - 1].re * odd_root(n, j * k).re;
            sines += values[k - 1].im * odd_root(n, j * k).im;
        }
        x[j] = cosines + sines;
        x[n - j] = cosines - sines;
    }
}

/* Coefficient n of the 2r that x holds. */
INLINE vec *coefficient(cvec *x, unsigned radix, unsigned n)
{
    return n < radix ? &x[n].re : &x[n - radix].im;
}

/* With 2r = even * odd, coefficient n sits at (n mod even, n mod odd) in a grid whose two sides
 * are transformed with no twiddles between (Good and Thomas). */
INLINE void real_forward(cvec *x, unsigned radix)
{
    const unsigned odd = odd_part(radix), even = 2 * (radix & -radix);
    if (odd > 1) {
        vec grid[2 * MAX_RADIX][MAX_RADIX];
        cvec values[MAX_RADIX / 2];
        UNROLLED_FOR (unsigned n = 0; n < 2 * radix; n++)
            grid[n % even][n % odd] = *coefficient(x, radix, n);
        UNROLLED_FOR (unsigned row = 0; row < even; row++) {
            *coefficient(x, even / 2, row) = odd_forward(values, grid[row], odd);
            UNROLLED_FOR (unsigned k = 0; k < odd / 2; k++)
                x[even / 2 + k * even + row] = values[k];
        }
        UNROLLED_FOR (unsigned k = 0; k < odd / 2; k++)
            dft(&x[even / 2 + k * even], even, FORWARD);
    }
    if (even >= 16)
        halve_forward(x, 4);
    if (even >= 8)
        halve_forward(x, 2);
    if (even >= 4)
        halve_forward(x, 1);
}

INLINE void real_inverse(cvec *x, unsigned radix)
{
    const unsigned odd = odd_part(radix), even = 2 * (radix & -radix);
    if (even >= 4)
        halve_inverse(x, 1);
    if (even >= 8)
        halve_inverse(x, 2);
    if (even >= 16)
        halve_inverse(x, 4);
    if (odd > 1) {
        vec grid[2 * MAX_RADIX][MAX_RADIX];
        cvec values[MAX_RADIX / 2];
        UNROLLED_FOR (unsigned k = 0; k < odd / 2; k++)
            dft(&x[even / 2 + k * even], even, INVERSE);
        UNROLLED_FOR (unsigned row = 0; row < even; row++) {
            UNROLLED_FOR (unsigned k = 0; k < odd / 2; k++)
                values[k] = x[even / 2 + k * even + row];
            odd_inverse(grid[row], *coefficient(x, even / 2, row), values, odd);
        }
        UNROLLED_FOR (unsigned n = 0; n < 2 * radix; n++)
            *coefficient(x, radix, n) = grid[n % even][n % odd];
    }
}

INLINE void real_butterfly(cvec *x, unsigned radix, enum direction direction)
{
    if (direction == FORWARD) {
        real_forward(x, radix);
    } else {
        real_inverse(x, radix);
    }
}

INLINE void load_legs(cvec *x, const cvec *from, size_t stride, unsigned radix)
{
    UNROLLED_FOR (unsigned k = 0; k < radix; k++)
        x[k] = load(&from[k * stride]);
}

INLINE void real_butterfly_in_memory(cvec *data, size_t stride, unsigned radix,
                                     enum direction direction)
{
    cvec x[MAX_RADIX];
    load_legs(x, data, stride, radix);
    real_butterfly(x, radix, direction);
    scatter(data, x, stride, radix);
}

#endif
