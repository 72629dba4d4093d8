#include "factor/spec.h"

#include "factor/candidates/progression.h"
#include "factor/candidates/widths.h"

/* Below this exponent a test costs so little that P-1 cannot win back its gcd. */
#define LEAST_PM1_EXPONENT 32768
#define B2_MULTIPLE 20

/* So much is next to free, and whoever asks for factors expects to see that 23 divides M11. */
#define LEAST_BITS 24

/* The last bit costs 2^bits / p candidates and may save a test, which costs about p^2. So it pays
 * while 2^bits is below some multiple of p^3. */
static unsigned automatic_bits(uint32_t exponent)
{
    unsigned cube_bits = wide_bit_length((__uint128_t)exponent * exponent * exponent);
    unsigned bits = cube_bits > LEAST_BITS + 9 ? cube_bits - 9 : LEAST_BITS;
    if (bits <= ONE_WORD_BITS)
        return bits;
    /* Without vectors, two-word candidates are several times as slow. */
    return bits - 3 > ONE_WORD_BITS ? bits - 3 : ONE_WORD_BITS;
}

/* Rounded to two leading bits, so that neighbours have one bound and can share a ring. */
static uint64_t automatic_b1(uint32_t exponent)
{
    exponent = exponent > LEAST_PM1_EXPONENT ? exponent : LEAST_PM1_EXPONENT;
    unsigned dropped = wide_bit_length(exponent) - 2;
    return (exponent >> dropped << dropped) / 128;
}

bool factor_spec_is_empty(const struct factor_spec *spec)
{
    return !spec->automatic_trial && !spec->automatic_pm1 && spec->bits_to == 0 && spec->b1 == 0 &&
           spec->ecm.b1 == 0;
}

bool ecm_is_of_series(const struct ecm_spec *done, const struct ecm_spec *wanted)
{
    return wanted->sigma != 0 ? done->sigma == wanted->sigma
                              : done->sigma >= ECM_LEAST_RANDOM_SIGMA;
}

struct factor_depths factor_depths_for(const struct factor_spec *spec, struct modulus number)
{
    struct factor_depths depths = {spec->bits_from, spec->bits_to, spec->b1, spec->b2, spec->ecm};
    if (spec->automatic_trial && depths.bits_to == 0)
        depths.bits_to = automatic_bits(number.exponent);
    /* When P-1 is the very work that was asked for, it is run even if it does not pay. */
    bool pm1_wanted = spec->alone || number.exponent >= LEAST_PM1_EXPONENT;
    if (spec->automatic_pm1 && depths.b1 == 0 && pm1_wanted)
        depths.b1 = automatic_b1(number.exponent);
    if (depths.b1 == 1)
        depths.b1 = 2; /* stage 2 takes only odd primes */
    if (depths.b2 == 0)
        depths.b2 = B2_MULTIPLE * depths.b1;
    if (depths.b2 < depths.b1 || depths.b1 == 0)
        depths.b2 = depths.b1;
    return depths;
}
