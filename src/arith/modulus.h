/* The numbers that llsweep tests, and exact arithmetic modulo one of them. */
#ifndef LLSWEEP_ARITH_MODULUS_H
#define LLSWEEP_ARITH_MODULUS_H

#include <gmp.h>
#include <stdint.h>

enum family {
    FAMILY_MERSENNE, /* 2^exponent - 1 */
    FAMILY_FERMAT,   /* 2^exponent + 1, where the exponent is a power of two */
};

struct modulus {
    enum family family;
    uint32_t exponent;
};

static inline struct modulus modulus_mersenne(uint32_t exponent)
{
    return (struct modulus){FAMILY_MERSENNE, exponent};
}

static inline struct modulus modulus_fermat(unsigned index)
{
    return (struct modulus){FAMILY_FERMAT, UINT32_C(1) << index};
}

/* Every factor is 1 more than a multiple of this: 2p, or 2^(n+2) for a Fermat number. */
static inline uint64_t factor_spacing(struct modulus number)
{
    return (uint64_t)number.exponent * (number.family == FAMILY_MERSENNE ? 2 : 4);
}

void modulus_value(mpz_t value, struct modulus modulus);

/* Brings any integer into [0, modulus), by shifts and without division. */
void modulus_reduce(mpz_t value, struct modulus modulus);

#endif
