/* Whether small numbers divide 2^exponent - 1 or 2^exponent + 1. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_DIVIDES_H
#define LLSWEEP_FACTOR_CANDIDATES_DIVIDES_H

#include "arith/isa.h"
#include "factor/candidates/progression.h"

/* The first i for which the term offsets[i] divides `number`, or `count` if none does. */
size_t first_divisor(enum isa isa, struct modulus number, const struct progression *terms,
                     const uint32_t *offsets, size_t count);

#endif
