/* All that differs between instruction sets. The rest of the kernel uses C operators on `vec`.
 *
 *   vec_fma(a, b, c)          a * b + c, with one rounding where the processor can
 *   vec_round(x)              the nearest integer, for |x| below 2^51
 *   vec_max_abs(worst, x)     max(worst, |x|)
 *   peak_raise(peak, a, b)    the same for two vectors, in a form that peak_value reads
 *   vec_scale_where(x, m, c)  x, times c in the lanes whose bit is set in m
 *   vec_shift_in(x, before)   x moved up a lane, with the top lane of `before` in lane 0
 *   vec_transpose(rows)       a square of LANES vectors, in place
 *
 * Trial factoring has these too, on `vec_bits`, in all but the generic set:
 *
 *   vec_multiply_halves(a, b) the product of the signed low halves
 *   vec_high_half(n)          n >> 32, with its sign */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_VECTOR_H
#define LLSWEEP_ARITH_FFT_KERNEL_VECTOR_H

#include <stdint.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "fast math breaks the kernel's rounding and its checks: put -fno-fast-math after other flags"
#endif

/* Radices are passed as constants, so inlining and unrolling leave straight code on registers. */
#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__
#define UNROLLED_FOR _Pragma("clang loop unroll(full)") for
#else
#define UNROLLED_FOR _Pragma("GCC unroll 32") for
#endif

#if defined(KERNEL_AVX512)
#define LANES 8
#define REGISTERS 32
#define FOR_THIS_ISA(name) name##_avx512
#elif defined(KERNEL_AVX2)
#define LANES 4
#define REGISTERS 16
#define FOR_THIS_ISA(name) name##_avx2
#else
#define LANES 2
#define REGISTERS 16
#define FOR_THIS_ISA(name) name##_generic
#endif

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef int64_t vec_bits __attribute__((vector_size(sizeof(vec))));

/* Adding this and taking it away again rounds a double below 2^51 to an integer. */
#define ROUNDER 0x1.8p52

INLINE vec vec_all(double x)
{
    return x - (vec){0};
}

/* Loads once. Compilers would rather read memory again in each operation that needs the value. */
INLINE vec vec_load(const vec *from)
{
    vec x = *from;
#ifdef __x86_64__
    __asm__("" : "+v"(x));
#endif
    return x;
}

#if defined(KERNEL_AVX512)
#include <immintrin.h>

INLINE vec vec_fma(vec a, vec b, vec c)
{
    return _mm512_fmadd_pd(a, b, c);
}

INLINE vec vec_round(vec x)
{
    return _mm512_roundscale_pd(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

INLINE vec vec_max_abs(vec worst, vec x)
{
    enum {
        LARGER_MAGNITUDE_WITHOUT_SIGN = 11
    };
    return _mm512_range_pd(worst, x, LARGER_MAGNITUDE_WITHOUT_SIGN);
}

INLINE vec peak_raise(vec peak, vec a, vec b)
{
    return vec_max_abs(peak, vec_max_abs(a, b)); /* it ignores both signs */
}

INLINE vec peak_value(vec peak)
{
    return peak;
}

INLINE vec vec_scale_where(vec x, const uint16_t *mask, double factor)
{
    __mmask8 lanes; /* GCC would take it through an integer register */
    __asm__("kmovw %1, %0" : "=k"(lanes) : "m"(*mask));
    return _mm512_mask_mul_pd(x, lanes, x, vec_all(factor));
}

INLINE vec vec_shift_in(vec x, vec before)
{
    return (vec)_mm512_alignr_epi64((__m512i)x, (__m512i)before, LANES - 1);
}

INLINE void vec_transpose(vec *rows)
{
    vec pairs[LANES], quads[LANES];
    UNROLLED_FOR (int i = 0; i < LANES; i += 2) {
        pairs[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED_FOR (int i = 0; i < LANES / 2; i++) {
        int low = i / 2 * 4 + i % 2;
        quads[low] = _mm512_shuffle_f64x2(pairs[low], pairs[low + 2], 0x88);
        quads[low + 2] = _mm512_shuffle_f64x2(pairs[low], pairs[low + 2], 0xDD);
    }
    UNROLLED_FOR (int i = 0; i < LANES / 2; i++) {
        rows[i] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0x88);
        rows[i + 4] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0xDD);
    }
}

INLINE vec_bits vec_multiply_halves(vec_bits a, vec_bits b)
{
    return (vec_bits)_mm512_mul_epi32((__m512i)a, (__m512i)b);
}

INLINE vec_bits vec_high_half(vec_bits n)
{
    return n >> 32;
}

#elif defined(KERNEL_AVX2)
#include <immintrin.h>

INLINE vec vec_fma(vec a, vec b, vec c)
{
    return _mm256_fmadd_pd(a, b, c);
}

INLINE vec vec_round(vec x)
{
    return _mm256_round_pd(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
}

INLINE vec vec_max_abs(vec worst, vec x)
{
    return _mm256_max_pd(worst, (vec)((vec_bits)x & INT64_MAX));
}

/* The upper halves of doubles are precise enough, and two vectors of them fit in one. */
INLINE vec peak_raise(vec peak, vec a, vec b)
{
    vec_bits halves = (vec_bits)_mm256_shuffle_ps((__m256)a, (__m256)b, 0xDD);
    return (vec)_mm256_max_epi32((__m256i)peak, (__m256i)(halves & 0x7FFFFFFF7FFFFFFF));
}

INLINE vec peak_value(vec peak)
{
    const __m256 zero = _mm256_setzero_ps();
    return (vec)_mm256_max_epi32((__m256i)_mm256_unpacklo_ps(zero, (__m256)peak),
                                 (__m256i)_mm256_unpackhi_ps(zero, (__m256)peak));
}

INLINE vec vec_shift_in(vec x, vec before)
{
    return _mm256_shuffle_pd(_mm256_permute2f128_pd(before, x, 0x21), x, 5);
}

INLINE void vec_transpose(vec *rows)
{
    vec pairs[LANES];
    UNROLLED_FOR (int i = 0; i < LANES; i += 2) {
        pairs[i] = _mm256_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED_FOR (int i = 0; i < LANES / 2; i++) {
        rows[i] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x20);
        rows[i + 2] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x31);
    }
}

INLINE vec_bits vec_multiply_halves(vec_bits a, vec_bits b)
{
    return (vec_bits)_mm256_mul_epi32((__m256i)a, (__m256i)b);
}

/* AVX2 has no such shift. A product with 1 is the shortest way to extend the sign. */
INLINE vec_bits vec_high_half(vec_bits n)
{
    return vec_multiply_halves((vec_bits)_mm256_shuffle_epi32((__m256i)n, 0xF5), 1 + (vec_bits){0});
}

#else

/* Not fma(): without the instruction, the library's is a hundred times slower. */
INLINE vec vec_fma(vec a, vec b, vec c)
{
    return a * b + c;
}

INLINE vec vec_round(vec x)
{
    return (x + ROUNDER) - ROUNDER;
}

INLINE vec vec_max_abs(vec worst, vec x)
{
    vec_bits magnitude = (vec_bits)x & INT64_MAX;
    vec_bits larger = (vec_bits)((vec)magnitude > worst);
    return (vec)((magnitude & larger) | ((vec_bits)worst & ~larger));
}

INLINE vec peak_raise(vec peak, vec a, vec b)
{
    return vec_max_abs(peak, vec_max_abs((vec)((vec_bits)a & INT64_MAX), b));
}

INLINE vec peak_value(vec peak)
{
    return peak;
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

#endif

#ifndef KERNEL_AVX512
INLINE vec vec_scale_where(vec x, const uint16_t *mask, double factor)
{
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
        x[lane] *= *mask >> lane & 1 ? factor : 1;
    return x;
}
#endif

#endif
