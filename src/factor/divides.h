/* Whether small numbers divide 2^exponent - 1 or 2^exponent + 1. */
#ifndef LLSWEEP_FACTOR_DIVIDES_H
#define LLSWEEP_FACTOR_DIVIDES_H

#include "arith/modulus.h"

#include <stddef.h>

/* Candidates of up to this many bits take one word. Residues are left anywhere below 4q, and the
 * square of that needs the other four bits. */
#define DIVIDES_NARROW_BITS 60

/* The first i for which first + offsets[i] * stride divides `number`, or `count` if none does.
 * The offsets ascend, and the candidates are odd, above 1 and below 2^120. */
size_t first_divisor(struct modulus number, __uint128_t first, uint64_t stride,
                     const uint16_t *offsets, size_t count);

#endif
