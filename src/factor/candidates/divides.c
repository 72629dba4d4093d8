/* In words of 64 bits, where vectors cannot be used. */
#include "factor/candidates/divides.h"

#include "factor/candidates/divides_vector.h"
#include "factor/candidates/montgomery.h"

/* Candidates tested together, to keep the multiplier busy while each waits for its products. */
#define CHAINS 8

/* Modulo 2^64. Newton's iteration doubles the 5 correct bits of the first guess. */
static inline uint64_t inverse_of(uint64_t odd)
{
    uint64_t inverse = (3 * odd) ^ 2;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        inverse *= 2 - odd * inverse;
    return inverse;
}

static inline uint64_t high_word(__uint128_t n)
{
    return (uint64_t)(n >> 64);
}

static inline uint64_t narrow_square(uint64_t x, uint64_t q, uint64_t inverse)
{
    __uint128_t square = (__uint128_t)x * x;
    uint64_t multiple = (uint64_t)square * inverse;
    return high_word(square) - high_word((__uint128_t)multiple * q) + q;
}

/* Each narrow_ or wide_ function tests CHAINS candidates and sets bit i if q[i] divides. */
static unsigned narrow_divisors(const struct montgomery_ladder *ladder,
                                const __uint128_t *candidates)
{
    uint64_t q[CHAINS], inverse[CHAINS], x[CHAINS];
#pragma GCC unroll 8
    for (unsigned i = 0; i < CHAINS; i++) {
        q[i] = (uint64_t)candidates[i];
        inverse[i] = inverse_of(q[i]);
        x[i] = ladder->start;
    }
    for (unsigned step = 0; step < ladder->steps; step++) {
        unsigned doubling = ladder->doublings >> step & 1;
#pragma GCC unroll 8
        for (unsigned i = 0; i < CHAINS; i++)
            x[i] = narrow_square(x[i], q[i], inverse[i]) << doubling;
    }
    unsigned found = 0;
#pragma GCC unroll 8
    for (unsigned i = 0; i < CHAINS; i++) {
        /* Only for a multiple of q is this small: it is the quotient. */
        uint64_t quotient = (x[i] - (uint64_t)ladder->wanted) * inverse[i];
        found |= (unsigned)(quotient <= 4) << i;
    }
    return found;
}

/* (n + multiple * q) / 2^64, for the multiple that makes the division exact. */
static inline __uint128_t drop_word(__uint128_t n, __uint128_t q, uint64_t negated_inverse)
{
    uint64_t multiple = (uint64_t)n * negated_inverse;
    uint64_t carry = high_word((__uint128_t)multiple * (uint64_t)q + (uint64_t)n);
    return (__uint128_t)multiple * high_word(q) + carry + high_word(n);
}

static inline __uint128_t wide_square(__uint128_t x, __uint128_t q, uint64_t negated_inverse)
{
    uint64_t low = (uint64_t)x, high = high_word(x);
    __uint128_t middle = drop_word((__uint128_t)low * low, q, negated_inverse);
    middle += (__uint128_t)low * (uint64_t)(2 * high);
    return drop_word(middle, q, negated_inverse) + (__uint128_t)high * high;
}

static unsigned wide_divisors(const struct montgomery_ladder *ladder, const __uint128_t *q)
{
    uint64_t negated_inverse[CHAINS];
    __uint128_t x[CHAINS];
    for (unsigned i = 0; i < CHAINS; i++) {
        negated_inverse[i] = -inverse_of((uint64_t)q[i]);
        x[i] = ladder->start;
    }
    for (unsigned step = 0; step < ladder->steps; step++) {
        bool doubling = ladder->doublings >> step & 1;
        for (unsigned i = 0; i < CHAINS; i++) {
            __uint128_t square = wide_square(x[i], q[i], negated_inverse[i]);
            x[i] = doubling ? 2 * square : square;
        }
    }
    unsigned found = 0;
    for (unsigned i = 0; i < CHAINS; i++) {
        __uint128_t difference = x[i] - (__uint128_t)ladder->wanted;
        uint64_t quotient = -(uint64_t)difference * negated_inverse[i];
        found |= (unsigned)(quotient <= 4 && quotient * q[i] == difference) << i;
    }
    return found;
}

size_t first_divisor(enum isa isa, struct modulus number, const struct progression *terms,
                     const uint32_t *offsets, size_t count)
{
#ifdef __x86_64__
    if (isa == ISA_AVX512 && vectors_can_take(terms))
        return first_divisor_avx512(number, terms, offsets, count);
    if (isa == ISA_AVX2 && vectors_can_take(terms))
        return first_divisor_avx2(number, terms, offsets, count);
#else
    (void)isa;
#endif
    bool narrow = progression_bits(terms) <= ONE_WORD_BITS;
    struct montgomery_ladder ladder = montgomery_ladder_for(number, narrow ? 64 : 128);
    for (size_t at = 0; at < count; at += CHAINS) {
        __uint128_t q[CHAINS];
#pragma GCC unroll 8
        for (size_t i = 0; i < CHAINS; i++)
            q[i] = progression_term(terms, offsets[at + i < count ? at + i : at]);
        unsigned found = narrow ? narrow_divisors(&ladder, q) : wide_divisors(&ladder, q);
        if (found != 0)
            return at + (size_t)__builtin_ctz(found);
    }
    return count;
}
