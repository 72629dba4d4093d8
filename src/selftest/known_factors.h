/* Published factors that trial factoring must find, in each of its kinds of arithmetic. */
#ifndef LLSWEEP_SELFTEST_KNOWN_FACTORS_H
#define LLSWEEP_SELFTEST_KNOWN_FACTORS_H

#include "arith/isa.h"
#include "arith/modulus.h"

#define KNOWN_FACTOR_COUNT 8

struct known_factor {
    struct modulus number;
    const char *digits;
};

extern const struct known_factor known_factors[KNOWN_FACTOR_COUNT];

bool known_factor_is_found(const struct known_factor *factor, enum isa isa);

#endif
