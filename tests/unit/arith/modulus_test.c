#include "arith/modulus.h"

#include <criterion/criterion.h>

static void check_reduction(struct modulus modulus, const mpz_t input)
{
    mpz_t expected, actual;
    mpz_init(expected);
    modulus_value(expected, modulus);
    mpz_mod(expected, input, expected);
    mpz_init_set(actual, input);
    modulus_reduce(actual, modulus);
    cr_assert(mpz_cmp(actual, expected) == 0, "exponent %u", modulus.exponent);
    mpz_clears(expected, actual, NULL);
}

Test(modulus, reduction_agrees_with_division)
{
    gmp_randstate_t random;
    gmp_randinit_default(random);
    mpz_t input;
    mpz_init(input);
    for (unsigned round = 0; round < 2000; round++) {
        mpz_rrandomb(input, random, round % 700);
        if (round % 3 == 0)
            mpz_neg(input, input);
        check_reduction(modulus_mersenne(2 + round % 131), input);
        check_reduction(modulus_fermat(round % 9), input);
    }
    mpz_clear(input);
    gmp_randclear(random);
}
