/* What the tests do when the hardware fails them. */
#include "base/memory.h"
#include "computation/known.h"
#include "faults/faulty_ring.h"
#include "observer.h"
#include "primality/single_test.h"

#include <criterion/criterion.h>

static const enum method methods[] = {METHOD_LL, METHOD_PRP, METHOD_QUARTIC, METHOD_PEPIN};

static struct modulus number_for(enum method method, uint32_t mersenne_exponent)
{
    bool fermat = method == METHOD_QUARTIC || method == METHOD_PEPIN;
    return fermat ? modulus_fermat(10) : modulus_mersenne(mersenne_exponent);
}

static bool is_right(const struct test_spec *spec, struct outcome outcome)
{
    return outcome.verdict == known_verdict(outcome.number) &&
           outcome.res64 == plain_residue(spec, outcome.number);
}

Test(fault, the_jacobi_check_catches_half_of_the_flipped_bits)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    const unsigned flips = 2000;
    unsigned caught = 0;
    for (uint64_t i = 0; i < flips; i++) {
        struct modulus number = modulus_mersenne(i % 2 == 0 ? 521 : 523);
        fault_arm((struct fault){FAULT_FLIP, .after = 1 + i * 211 % 517, .bit = i * 89});
        struct outcome outcome = observe(&spec, ENGINE_AUTO, number);
        caught += outcome.errors > 0;
        bool false_prime = outcome.verdict == VERDICT_PRIME && number.exponent == 523;
        if (fault_strikes() != 1 || false_prime ||
            (outcome.errors > 0 && !is_right(&spec, outcome)))
            cr_assert_fail("flip %lu", i);
    }
    cr_log_info("the Jacobi check caught %u of %u flipped bits", caught, flips);
    cr_assert(caught > flips * 45 / 100 && caught < flips * 55 / 100, "%u caught", caught);
}

Test(fault, most_flipped_bits_in_the_fast_engine_are_caught_or_do_no_harm)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    /* Near a transform's limit, as most tests are. Far below it, more flips are rounded away. */
    static const uint32_t exponents[] = {2851, 2857, 2861, 2879, 2887, 2897, 2903, 2909};
    struct modulus numbers[COUNT_OF(exponents)];
    uint64_t expected[COUNT_OF(exponents)];
    for (size_t i = 0; i < COUNT_OF(exponents); i++) {
        numbers[i] = modulus_mersenne(exponents[i]);
        expected[i] = plain_residue(&spec, numbers[i]);
    }
    const unsigned flips = 320;
    unsigned caught = 0;
    unsigned missed = 0;
    for (uint64_t flip = 0; flip < flips; flip++) {
        struct observer observer = {0};
        fault_arm(
            (struct fault){FAULT_MEMORY, .after = 50 + flip * 211 % 2700, .bit = flip * 7919});
        observer_run(&observer, &spec, ENGINE_FFT, numbers, COUNT_OF(numbers));
        for (size_t i = 0; i < COUNT_OF(numbers); i++) {
            struct outcome outcome = observer_outcome(&observer, numbers[i]);
            bool wrong = outcome.res64 != expected[i];
            caught += outcome.errors > 0;
            missed += wrong;
            if (wrong && (outcome.errors > 0 || outcome.verdict == VERDICT_PRIME))
                cr_assert_fail("flip %lu", flip);
        }
    }
    cr_log_info("of %u flipped bits in doubles, %u were caught and %u spoilt a residue", flips,
                caught, missed);
    cr_assert(caught > flips / 2 && missed < flips / 20);
}

Test(fault, zero_and_nan_are_always_caught)
{
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        struct test_spec spec = test_spec_for(methods[m]);
        struct modulus number = number_for(methods[m], 1277);
        uint64_t last = test_squarings(&spec, number) - 1;
        uint64_t places[] = {1, 600, last - 3, last - 2, last - 1, last};
        for (size_t i = 0; i < 2 * COUNT_OF(places); i++) {
            fault_arm((struct fault){i % 2 == 0 ? FAULT_ZERO : FAULT_NAN, .after = places[i / 2]});
            struct outcome outcome = observe(&spec, ENGINE_FFT, number);
            cr_assert(outcome.errors == 1 && is_right(&spec, outcome), "%s, case %zu",
                      method_name(spec.method), i);
        }
    }
}

Test(fault, a_zeroed_state_is_caught_without_a_jacobi_symbol)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    spec.iterations = 100;
    fault_arm((struct fault){FAULT_ZERO, .after = 50});
    struct outcome outcome = observe(&spec, ENGINE_AUTO, modulus_mersenne(22679));
    cr_assert(outcome.errors == 1 && outcome.res64 == 0x27F79B322B31FDA9);
}

static const struct modulus neighbours[] = {
    {FAMILY_MERSENNE, 2203}, {FAMILY_MERSENNE, 2207}, {FAMILY_MERSENNE, 2213},
    {FAMILY_MERSENNE, 2221}, {FAMILY_MERSENNE, 2237}, {FAMILY_MERSENNE, 2239},
    {FAMILY_MERSENNE, 2243}, {FAMILY_MERSENNE, 2281},
};

/* Returns how many errors they had between them. */
static unsigned expect_neighbours_right(const struct test_spec *spec,
                                        const struct observer *observer)
{
    unsigned errors = 0;
    for (size_t i = 0; i < COUNT_OF(neighbours); i++) {
        struct outcome outcome = observer_outcome(observer, neighbours[i]);
        cr_assert(is_right(spec, outcome), "%s of M%u", method_name(spec->method),
                  neighbours[i].exponent);
        errors += outcome.errors;
    }
    return errors;
}

Test(fault, one_lane_goes_back_and_its_neighbours_go_on)
{
    for (unsigned i = 0; i < 4; i++) {
        struct test_spec spec = test_spec_for(methods[i % 2]);
        struct observer observer = {0};
        fault_arm((struct fault){i < 2 ? FAULT_ZERO : FAULT_NAN, .after = 1500, .lane = 2 * i + 1});
        observer_run(&observer, &spec, ENGINE_FFT, neighbours, COUNT_OF(neighbours));
        cr_assert(expect_neighbours_right(&spec, &observer) == 1 && observer.warnings == 1);
    }
}

Test(fault, too_much_roundoff_leads_to_a_longer_transform)
{
    for (size_t m = 0; m < 2; m++) {
        struct test_spec spec = test_spec_for(methods[m]);
        struct outcome usual = observe(&spec, ENGINE_FFT, modulus_mersenne(2909));
        fault_arm((struct fault){FAULT_ROUNDOFF, .after = 1500});
        struct outcome outcome = observe(&spec, ENGINE_FFT, usual.number);
        cr_assert(is_right(&spec, outcome) && outcome.errors == 1 && outcome.max_roundoff <= 0.4);
        cr_assert(outcome.fft_length > usual.fft_length);
    }
}

/* Trying until the Jacobi check passes would end nearly all of these in a wrong row. */
Test(fault, a_host_that_keeps_failing_gets_no_verdict_once_it_is_noticed)
{
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        struct test_spec spec = test_spec_for(methods[m]);
        struct modulus number = number_for(methods[m], 1279);
        unsigned abandoned = 0;
        for (uint64_t round = 0; round < 20; round++) {
            struct observer observer = {0};
            fault_arm((struct fault){FAULT_FLIP, .after = 700, .bit = 40 * round, .times = 1000});
            cr_assert(observer_run(&observer, &spec, ENGINE_AUTO, &number, 1));
            cr_assert_eq(observer.abandoned, observer.warnings > 0);
            cr_assert_eq(observer.outcome_count, !observer.abandoned);
            abandoned += observer.abandoned;
        }
        cr_assert_geq(abandoned, m % 2 == 0 ? 5 : 20);
    }
}

Test(fault, the_gerbicz_check_catches_every_corruption)
{
    struct test_spec spec = test_spec_for(METHOD_PRP);
    struct modulus number = modulus_mersenne(1277);
    uint64_t expected = plain_residue(&spec, number);
    /* Back from the engine's last squaring, so that the last block has every one of its places. */
    for (uint64_t i = 0; i < 1276; i++) {
        enum fault_kind kind = i % 10 == 9 ? FAULT_ZERO : FAULT_FLIP;
        unsigned target = i > 100 && i < 1200 && i % 4 == 0; /* the running product too */
        fault_arm((struct fault){kind, .after = 1276 - i, .bit = i * 89, .target = target});
        spec.attempt = i % 16 == 15;
        struct outcome outcome = observe(&spec, i % 2 == 0 ? ENGINE_FFT : ENGINE_GMP, number);
        if (outcome.errors != 1 || outcome.res64 != expected)
            cr_assert_fail("corruption %lu", i);
    }
}

Test(fault, pepin_survives_any_flipped_bit_even_modulo_a_prime)
{
    struct test_spec spec = test_spec_for(METHOD_PEPIN);
    for (unsigned index = 3; index <= 7; index++) {
        struct modulus number = modulus_fermat(index);
        for (uint64_t i = 0; i < 256; i++) {
            fault_arm(
                (struct fault){FAULT_FLIP, .after = 1 + i % (number.exponent - 2), .bit = i / 14});
            if (!is_right(&spec, observe(&spec, ENGINE_AUTO, number)) || fault_strikes() != 1)
                cr_assert_fail("F%u, flip %lu", index, i);
        }
    }
}

Test(fault, a_fault_in_the_proof_does_not_lose_a_prime)
{
    struct test_spec spec = test_spec_for(METHOD_PRP);
    for (uint64_t bit = 0; bit < 20; bit++) {
        fault_arm((struct fault){FAULT_FLIP, .after = 900, .bit = bit});
        struct outcome outcome = observe(&spec, ENGINE_AUTO, modulus_mersenne(521));
        cr_assert(outcome.verdict == VERDICT_PRIME && outcome.res64 == 1 && outcome.errors == 1);
    }
}

Test(fault, a_double_check_mends_what_the_jacobi_check_misses)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    struct modulus number = modulus_mersenne(1279);
    unsigned missed = 0;
    for (uint64_t bit = 0; bit < 20; bit++) {
        struct fault fault = {FAULT_FLIP, .after = 500, .bit = bit};
        spec.attempt = 1;
        fault_arm(fault);
        missed += !is_right(&spec, observe(&spec, ENGINE_AUTO, number));

        struct single_test single;
        struct failure failure;
        single_test_init(&single);
        fault_arm(fault);
        cr_assert(single_test_double_check(&single, &spec, &(struct engine_request){0}, number,
                                           &failure));
        cr_assert(is_right(&spec, single.outcome) && single.outcome.errors == 1);
        single_test_clear(&single);
    }
    cr_assert_gt(missed, 0);
}
