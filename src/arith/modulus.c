#include "arith/modulus.h"

void modulus_value(mpz_t value, struct modulus modulus)
{
    mpz_set_ui(value, 0);
    mpz_setbit(value, modulus.exponent);
    if (modulus.family == FAMILY_MERSENNE) {
        mpz_sub_ui(value, value, 1);
    } else {
        mpz_add_ui(value, value, 1);
    }
}

void modulus_reduce(mpz_t value, struct modulus modulus)
{
    mpz_t spare;
    mpz_init(spare);
    /* 2^exponent is 1 or -1, so the high bits fold onto the low ones. */
    while (mpz_sizeinbase(value, 2) > modulus.exponent) {
        mpz_tdiv_q_2exp(spare, value, modulus.exponent);
        mpz_tdiv_r_2exp(value, value, modulus.exponent);
        if (modulus.family == FAMILY_MERSENNE) {
            mpz_add(value, value, spare);
        } else {
            mpz_sub(value, value, spare);
        }
    }
    modulus_value(spare, modulus);
    if (mpz_sgn(value) < 0) {
        mpz_add(value, value, spare);
    } else if (mpz_cmp(value, spare) == 0) {
        mpz_set_ui(value, 0);
    }
    mpz_clear(spare);
}
