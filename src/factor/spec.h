/* How hard to look for a factor. */
#ifndef LLSWEEP_FACTOR_SPEC_H
#define LLSWEEP_FACTOR_SPEC_H

#include "arith/modulus.h"

#include <stdbool.h>

#define FACTOR_MAX_BITS 96
#define FACTOR_MAX_B1 UINT64_C(1000000000)
#define FACTOR_MAX_B2 UINT64_C(10000000000000)

/* What was asked for. It holds no pointer, and all zeros means no factoring. */
struct factor_spec {
    bool automatic_trial; /* bits_to, if 0, is as deep as pays */
    bool automatic_pm1;   /* and so are b1 and b2 */
    bool alone;           /* no test follows: a number with no factor found is `undecided` */
    unsigned bits_from;   /* trial factoring tries the primes from 2^bits_from to 2^bits_to */
    unsigned bits_to;
    uint64_t b1; /* 0 for no P-1 */
    uint64_t b2; /* 0 for the usual multiple of b1; b1 or less for no second stage */
};

/* A spec worked out for one number. */
struct factor_depths {
    unsigned bits_from;
    unsigned bits_to; /* no trial factoring unless it is above bits_from */
    uint64_t b1;      /* 0 for no P-1 */
    uint64_t b2;      /* at least b1 */
};

bool factor_spec_is_empty(const struct factor_spec *spec);

/* Integer arithmetic on the exponent alone, so every machine agrees. */
struct factor_depths factor_depths_for(const struct factor_spec *spec, struct modulus number);

#endif
