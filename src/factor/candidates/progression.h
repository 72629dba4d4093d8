/* The candidate factors of a window: first + offset * stride, for the offsets below `length`. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_PROGRESSION_H
#define LLSWEEP_FACTOR_CANDIDATES_PROGRESSION_H

#include "arith/modulus.h"

#include <stddef.h>

#define PROGRESSION_MAX_LENGTH (UINT32_C(1) << 26)

/* Its terms are odd, above 1 and below 2^120. */
struct progression {
    __uint128_t first;
    uint64_t stride;
    uint32_t length;
};

static inline __uint128_t progression_term(const struct progression *terms, uint32_t offset)
{
    return terms->first + (__uint128_t)offset * terms->stride;
}

static inline unsigned wide_bit_length(__uint128_t n)
{
    uint64_t high = (uint64_t)(n >> 64);
    return (unsigned)(high > 0 ? 128 - __builtin_clzll(high) : 64 - __builtin_clzll((uint64_t)n));
}

/* Of the last term. */
static inline unsigned progression_bits(const struct progression *terms)
{
    return wide_bit_length(progression_term(terms, terms->length - 1));
}

#endif
