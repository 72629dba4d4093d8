/* The squarings that lead to 2^-p modulo q in Montgomery's arithmetic. q divides 2^p - 1 when that
 * is 1, and 2^p + 1 when it is -1.
 *
 * A Montgomery squaring also divides by R = 2^w, where w is 64 or 128. So it takes 2^(w-f) to
 * 2^(w-2f), or with a doubling to 2^(w-(2f-1)). Starting from a small f, where the power of two
 * fits in a word, such steps lead to f = p + w. Nothing has to be brought into Montgomery form,
 * and there is no division. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_MONTGOMERY_H
#define LLSWEEP_FACTOR_CANDIDATES_MONTGOMERY_H

#include "arith/modulus.h"

struct montgomery_ladder {
    uint64_t start;
    uint64_t doublings; /* a bit for each step, lowest first */
    unsigned steps;
    int wanted; /* 1 or -1 */
};

static inline struct montgomery_ladder montgomery_ladder_for(struct modulus number, unsigned width)
{
    struct montgomery_ladder ladder = {.wanted = number.family == FAMILY_MERSENNE ? 1 : -1};
    uint64_t f = (uint64_t)number.exponent + width;
    for (; f > width; f = (f + 1) / 2) {
        ladder.doublings = ladder.doublings << 1 | (f & 1);
        ladder.steps++;
    }
    ladder.start = UINT64_C(1) << (width - f);
    return ladder;
}

#endif
