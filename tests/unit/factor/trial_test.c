#include "base/memory.h"
#include "base/primes.h"
#include "factor/candidates/candidates.h"
#include "factor/candidates/divides.h"
#include "factor/candidates/sieve.h"
#include "factor/trial.h"

#include <criterion/criterion.h>

static uint64_t draw(gmp_randstate_t random, unsigned long bits)
{
    return gmp_urandomb_ui(random, bits);
}

static void check_first_divisor(struct modulus number, const struct progression *terms,
                                const uint32_t *offsets, size_t count, size_t place)
{
    for (enum isa isa = ISA_AUTO + 1; isa < ISA_COUNT; isa++) {
        if (isa_available(isa) && first_divisor(isa, number, terms, offsets, count) != place) {
            cr_assert_fail("exponent %u, %u bits, %s", number.exponent, progression_bits(terms),
                           isa_name(isa));
        }
    }
}

/* 2^e - 1 divides 2^(em) - 1, and 2^e + 1 divides 2^(em) + 1 for an odd m. */
Test(trial, divisors_of_every_size_are_picked_out)
{
    static const uint32_t offsets[] = {0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89};
    gmp_randstate_t random;
    gmp_randinit_default(random);
    for (unsigned round = 0; round < 4000; round++) {
        unsigned bits = 40 + round % 79;
        uint32_t multiple = (uint32_t)draw(random, 1 + round % 25) | 1;
        bool fermat = round % 2 == 1;
        struct modulus number = {fermat ? FAMILY_FERMAT : FAMILY_MERSENNE, bits * multiple};
        __uint128_t divisor = ((__uint128_t)1 << bits) - 1 + (fermat ? 2 : 0);
        uint64_t stride = 2 * draw(random, 30) + 2;
        size_t place = round % COUNT_OF(offsets);
        struct progression terms = {divisor - (__uint128_t)stride * offsets[place], stride, 90};
        check_first_divisor(number, &terms, offsets, COUNT_OF(offsets), place);
        number.exponent++;
        check_first_divisor(number, &terms, offsets, COUNT_OF(offsets), COUNT_OF(offsets));
    }
    gmp_randclear(random);
}

static size_t first_divisor_by_gmp(uint32_t exponent, const struct progression *terms,
                                   const uint32_t *offsets, size_t count)
{
    mpz_t q, power;
    mpz_inits(q, power, NULL);
    size_t place = 0;
    for (; place < count; place++) {
        set_from_wide(q, progression_term(terms, offsets[place]));
        mpz_set_ui(power, 2);
        mpz_powm_ui(power, power, exponent, q);
        if (mpz_cmp_ui(power, 1) == 0)
            break;
    }
    mpz_clears(q, power, NULL);
    return place;
}

/* Each prime here divides 2^(q-1) - 1, and q - 1 divides 2^4 3^2 5 7 11 13 17. So a product of them
 * divides every Mersenne number whose exponent is a multiple of that, and its bits have no pattern.
 */
Test(trial, divisors_are_found_in_any_lane_and_at_any_offset)
{
    const uint32_t period = 12252240;
    uint32_t primes[200], offsets[300];
    size_t prime_count = 0;
    for (uint32_t q = 3; q < 5000; q += 2) {
        if (period % (q - 1) == 0 && is_prime(q))
            primes[prime_count++] = q;
    }
    gmp_randstate_t random;
    gmp_randinit_default(random);
    for (unsigned round = 0; round < 1500; round++) {
        __uint128_t divisor = 1;
        for (size_t i = draw(random, 3);
             wide_bit_length(divisor) < 2 + round % 72 && i < prime_count; i += 1 + draw(random, 3))
            divisor *= primes[i];
        size_t count = 1 + draw(random, 8), place = draw(random, 16) % count;
        struct progression terms = {.stride = 2 + 2 * draw(random, round % 33)};
        __uint128_t room = (divisor - 3) / terms.stride / (1 + round % 3) + 1;
        terms.length = room < PROGRESSION_MAX_LENGTH ? (uint32_t)room : PROGRESSION_MAX_LENGTH;
        for (size_t i = 0; i < count; i++)
            offsets[i] = (uint32_t)draw(random, 26) % terms.length;
        terms.first = divisor - (__uint128_t)offsets[place] * terms.stride;
        uint32_t exponent = period * (1 + (uint32_t)draw(random, 8));
        size_t expected = first_divisor_by_gmp(exponent, &terms, offsets, count);
        cr_assert_leq(expected, place);
        check_first_divisor(modulus_mersenne(exponent), &terms, offsets, count, expected);
    }
    gmp_randclear(random);
}

/* A window's last term chooses the arithmetic, which must do for its smallest too. Small moduli
 * leave the least room: 3 and 5 are a step or two from their own multiples. */
Test(trial, small_divisors_are_found_in_a_window_that_reaches_far)
{
    gmp_randstate_t random;
    gmp_randinit_default(random);
    unsigned divisors = 0;
    for (unsigned round = 0; round < 3000; round++) {
        const uint32_t offsets[] = {(uint32_t)draw(random, 26), 0};
        const struct progression terms = {3 + 2 * draw(random, round % 7),
                                          2 + 2 * draw(random, round % 37), PROGRESSION_MAX_LENGTH};
        const uint32_t exponent = 1 + (uint32_t)draw(random, 1 + round % 31);
        const size_t expected = first_divisor_by_gmp(exponent, &terms, offsets, 2);
        check_first_divisor(modulus_mersenne(exponent), &terms, offsets, 2, expected);
        divisors += expected < 2;
    }
    cr_assert_gt(divisors, 300);
    gmp_randclear(random);
}

static bool has_factor_below(__uint128_t q, unsigned bound)
{
    unsigned factor = 3;
    while (factor < bound && (q % factor != 0 || q == factor))
        factor += 2;
    return factor < bound;
}

Test(trial, the_sieve_strikes_multiples_of_small_primes_and_nothing_else)
{
    static uint32_t offsets[SIEVE_MOST_ROWS];
    gmp_randstate_t random;
    gmp_randinit_default(random);
    for (unsigned round = 0; round < 40; round++) {
        uint32_t rows =
            round == 0 ? SIEVE_MOST_ROWS / 4 : 16 + (uint32_t)draw(random, 1 + round % 12);
        uint64_t stride = round % 2 ? 4378 /* a multiple of 11 and 199 */ : 2000006;
        const struct progression window = {(__uint128_t)(1 + draw(random, round)) * stride + 1,
                                           stride, rows * SIEVE_WHEEL + round};
        struct sieve *sieve = sieve_open(stride);
        sieve_aim(sieve, &window, rows / 2);
        uint32_t column = (uint32_t)draw(random, 8);
        size_t count = 0, next = 0;
        while ((count = sieve_column(sieve, column, offsets)) == 0)
            column++;
        for (uint32_t offset = column; offset < window.length; offset += SIEVE_WHEEL) {
            bool is_left = next < count && offsets[next] == offset;
            next += is_left;
            if (is_left ==
                has_factor_below(progression_term(&window, offset), is_left ? rows / 2 : rows + 12))
                cr_assert_fail("round %u, offset %u", round, offset);
        }
        cr_assert_eq(next, count);
        sieve_close(sieve);
    }
    gmp_randclear(random);
}

static __uint128_t search(struct modulus number, __uint128_t k, __uint128_t end)
{
    struct candidates *candidates = candidates_open(number, ISA_AUTO);
    __uint128_t factor = 0;
    while (k < end && factor == 0)
        factor = candidates_try(candidates, &k, end);
    candidates_close(candidates);
    return factor;
}

Test(trial, published_factors_of_up_to_83_bits_are_found_from_nearby)
{
    const struct {
        struct modulus number;
        const char *factor;
    } cases[] = {
        {modulus_mersenne(137), "32032215596496435569"},
        {modulus_mersenne(137), "5439042183600204290159"},
        {modulus_mersenne(149), "8235109336690846723986161"},
        {modulus_mersenne(257), "1155685395246619182673033"},
        {modulus_fermat(7), "59649589127497217"},
        {modulus_fermat(7), "5704689200685129054721"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct modulus number = cases[i].number;
        __uint128_t factor = wide_from_text(cases[i].factor);
        __uint128_t k = factor / factor_spacing(number);
        cr_assert(search(number, k - 100000, k + 1) == factor, "%s", cases[i].factor);
        cr_assert(search(number, k, k + 1000) == factor, "%s", cases[i].factor);
        cr_assert(search(number, k - 1000, k) == 0, "%s", cases[i].factor);
    }
}

Test(trial, the_parts_of_a_range_tile_it_evenly)
{
    gmp_randstate_t random;
    gmp_randinit_default(random);
    for (unsigned round = 0; round < 300; round++) {
        struct modulus number = modulus_mersenne((uint32_t)draw(random, 9 + round % 23) + 193);
        uint64_t to = round % 3 == 0 ? FACTOR_MAX_BITS : 34 + draw(random, 6) % 63;
        uint64_t from = draw(random, 10) % to;
        struct search_spec spec = {.search = search_of_bits(from, to)};
        unsigned most = trial_most_parts(&spec, number);
        spec.parts = round == 0 ? most : 1 + (unsigned)draw(random, 1 + round % 12) % most;

        /* The candidate 2kp + 1 is above 2^b from k = ceil(2^b / 2p) on. */
        __uint128_t spacing = 2 * (__uint128_t)number.exponent;
        __uint128_t k = (((__uint128_t)1 << from) + spacing - 1) / spacing;
        __uint128_t end = (((__uint128_t)1 << to) + spacing - 1) / spacing;
        __uint128_t least = (end - k) / spec.parts;
        bool tiles = true;
        for (spec.part = 1; spec.part <= spec.parts; spec.part++) {
            struct trial_range range = trial_range_for(number, &spec);
            tiles = tiles && range.first == k && range.end - range.first - least <= 1;
            k = range.end;
        }
        cr_assert(tiles && k == end, "round %u", round);
    }
    gmp_randclear(random);
}
