/* Multiplies a point by a prime along a Lucas chain, with an eighth fewer products than the ladder.
 *
 * These are the three rules of Montgomery's PRAC that matter. The prime is d a + e b, where the
 * multiples A and B of the point are at hand, and so is their difference C. Each rule makes d
 * smaller, as Euclid would, until d = e = 1.
 *
 * A sum is spoilt modulo a factor, and shows it, if its difference j P is zero or of order 2 there.
 * Then the order of P divides 2j, and in these chains no prime power in 2j is as large as the
 * prime. So if stage 1 goes from its largest prime down, those to come would find that factor
 * anyway. */
#ifndef LLSWEEP_FACTOR_ECM_CHAIN_H
#define LLSWEEP_FACTOR_ECM_CHAIN_H

#include "factor/ecm/curve.h"

enum {
    CHAIN_REGISTERS = CURVE_DIFFERENCE + 3 * 4, /* A, B and C, each plain and open */
};

/* It begins with a = 2 and b = 1, and ends with A + B. */
struct chain {
    uint64_t d, e;
};

enum chain_rule {
    CHAIN_END,
    CHAIN_SWAP,             /* A and B change places */
    CHAIN_SUBTRACT,         /* (A, B, C) <- (A, A + B, B) */
    CHAIN_HALVE_DIFFERENCE, /* (A, B, C) <- (2A, A + B, C) */
    CHAIN_HALVE,            /* (A, B, C) <- (2A, B, A + C) */
};

/* The cheapest of a few chains for an odd prime. */
struct chain chain_for(uint64_t prime);
enum chain_rule chain_next(struct chain *chain);

/* Multiplies the point in CURVE_LOW, and spoils the other registers but the constant. */
void chain_multiply(struct ring *ring, uint64_t prime);

#endif
