/* first_divisor in vector registers, for the instruction sets that fuse a product and a sum. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_DIVIDES_VECTOR_H
#define LLSWEEP_FACTOR_CANDIDATES_DIVIDES_VECTOR_H

#include "factor/candidates/progression.h"
#include "factor/candidates/widths.h"

#include <stdbool.h>

/* Two doubles part all terms at the same bit, so those must be of about the same size. */
static inline bool vectors_can_take(const struct progression *terms)
{
    unsigned bits = progression_bits(terms);
    return bits <= TWO_LIMBS_BITS ||
           (bits <= TWO_DOUBLES_BITS && bits <= wide_bit_length(terms->first) + 4);
}

size_t first_divisor_avx2(struct modulus number, const struct progression *terms,
                          const uint32_t *offsets, size_t count);
size_t first_divisor_avx512(struct modulus number, const struct progression *terms,
                            const uint32_t *offsets, size_t count);

#endif
