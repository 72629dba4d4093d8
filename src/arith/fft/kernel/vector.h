/* All that differs between instruction sets. The rest of the kernel uses C operators on `vec`.
 *
 *   vec_fma(a, b, c)          a * b + c, with one rounding where the processor can
 *   vec_max_abs(worst, x)     max(worst, |x|)
 *   vec_shift_in(x, before)   x moved up a lane, with the top lane of `before` in lane 0
 *   vec_transpose(rows)       a square of LANES vectors, in place
 *   vec_double_where(x, m)    2x in the lanes whose bit is set in m; x is not zero
 *   vec_halve_where(x, m)     x/2 likewise */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_VECTOR_H
#define LLSWEEP_ARITH_FFT_KERNEL_VECTOR_H

#include <stdint.h>

/* Radices are passed as constants, so inlining and unrolling leave straight code on registers. */
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")

#if defined(KERNEL_AVX512)
#define LANES 8
#define FOR_THIS_ISA(name) name##_avx512
#elif defined(KERNEL_AVX2)
#define LANES 4
#define FOR_THIS_ISA(name) name##_avx2
#else
#define LANES 2
#define FOR_THIS_ISA(name) name##_generic
#endif

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t vec_bits __attribute__((vector_size(sizeof(vec))));

/* Added to the bits of a double, this doubles it. */
#define EXPONENT_UNIT (INT64_C(1) << 52)

INLINE vec vec_all(double x)
{
    return x - (vec){0};
}

#if defined(KERNEL_AVX512)
#include <immintrin.h>

INLINE vec vec_fma(vec a, vec b, vec c)
{
    return _mm512_fmadd_pd(a, b, c);
}

INLINE vec vec_max_abs(vec worst, vec x)
{
    enum {
        LARGER_MAGNITUDE_WITHOUT_SIGN = 11
    };
    return _mm512_range_pd(worst, x, LARGER_MAGNITUDE_WITHOUT_SIGN);
}

INLINE vec vec_shift_in(vec x, vec before)
{
    return (vec)_mm512_alignr_epi64((__m512i)x, (__m512i)before, LANES - 1);
}

INLINE void vec_transpose(vec *rows)
{
    vec pairs[LANES], quads[LANES];
    UNROLLED for (int i = 0; i < LANES; i += 2)
    {
        pairs[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED for (int i = 0; i < LANES / 2; i++)
    {
        int low = i / 2 * 4 + i % 2;
        quads[low] = _mm512_shuffle_f64x2(pairs[low], pairs[low + 2], 0x88);
        quads[low + 2] = _mm512_shuffle_f64x2(pairs[low], pairs[low + 2], 0xDD);
    }
    UNROLLED for (int i = 0; i < LANES / 2; i++)
    {
        rows[i] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0x88);
        rows[i + 4] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0xDD);
    }
}

INLINE vec vec_double_where(vec x, uint8_t mask)
{
    __m512i bits = (__m512i)x;
    return (vec)_mm512_mask_add_epi64(bits, mask, bits, _mm512_set1_epi64(EXPONENT_UNIT));
}

INLINE vec vec_halve_where(vec x, uint8_t mask)
{
    __m512i bits = (__m512i)x;
    return (vec)_mm512_mask_sub_epi64(bits, mask, bits, _mm512_set1_epi64(EXPONENT_UNIT));
}

#elif defined(KERNEL_AVX2)
#include <immintrin.h>

INLINE vec vec_fma(vec a, vec b, vec c)
{
    return _mm256_fmadd_pd(a, b, c);
}

INLINE vec vec_max_abs(vec worst, vec x)
{
    return _mm256_max_pd(worst, (vec)((vec_bits)x & INT64_MAX));
}

INLINE vec vec_shift_in(vec x, vec before)
{
    return _mm256_shuffle_pd(_mm256_permute2f128_pd(before, x, 0x21), x, 5);
}

INLINE void vec_transpose(vec *rows)
{
    vec pairs[LANES];
    UNROLLED for (int i = 0; i < LANES; i += 2)
    {
        pairs[i] = _mm256_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED for (int i = 0; i < LANES / 2; i++)
    {
        rows[i] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x20);
        rows[i + 2] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x31);
    }
}

#define UNIT_IF(mask, lane) (((mask) >> (lane)&1) * EXPONENT_UNIT)
#define UNITS(mask)                                                                                \
    {                                                                                              \
        UNIT_IF(mask, 0), UNIT_IF(mask, 1), UNIT_IF(mask, 2), UNIT_IF(mask, 3)                     \
    }
static const vec_bits exponent_units[] = {
    UNITS(0), UNITS(1), UNITS(2),  UNITS(3),  UNITS(4),  UNITS(5),  UNITS(6),  UNITS(7),
    UNITS(8), UNITS(9), UNITS(10), UNITS(11), UNITS(12), UNITS(13), UNITS(14), UNITS(15),
};

#else

/* Not fma(): without the instruction, the library's is a hundred times slower. */
INLINE vec vec_fma(vec a, vec b, vec c)
{
    return a * b + c;
}

INLINE vec vec_max_abs(vec worst, vec x)
{
    vec_bits magnitude = (vec_bits)x & INT64_MAX;
    vec_bits larger = (vec_bits)((vec)magnitude > worst);
    return (vec)((magnitude & larger) | ((vec_bits)worst & ~larger));
}

INLINE vec vec_shift_in(vec x, vec before)
{
    return (vec){before[1], x[0]};
}

INLINE void vec_transpose(vec *rows)
{
    vec first = {rows[0][0], rows[1][0]};
    rows[1] = (vec){rows[0][1], rows[1][1]};
    rows[0] = first;
}

static const vec_bits exponent_units[] = {
    {0, 0}, {EXPONENT_UNIT, 0}, {0, EXPONENT_UNIT}, {EXPONENT_UNIT, EXPONENT_UNIT}};

#endif

#if !defined(KERNEL_AVX512)

INLINE vec vec_double_where(vec x, uint8_t mask)
{
    return (vec)((vec_bits)x + exponent_units[mask]);
}

INLINE vec vec_halve_where(vec x, uint8_t mask)
{
    return (vec)((vec_bits)x - exponent_units[mask]);
}

#endif
#endif
