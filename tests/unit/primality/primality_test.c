#include "base/memory.h"
#include "base/primes.h"
#include "computation/known.h"
#include "observer.h"

#include <criterion/criterion.h>
#include <stdio.h>

static const enum engine engines[] = {ENGINE_GMP, ENGINE_FFT};

static struct test_spec ll_from(const char *start)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    cr_assert(start_parse(start, &spec.start));
    return spec;
}

static size_t primes_between(uint32_t first, uint32_t last, struct modulus *numbers)
{
    size_t count = 0;
    for (uint32_t p = first; p <= last; p++) {
        if (is_prime(p))
            numbers[count++] = modulus_mersenne(p);
    }
    return count;
}

static void expect_right(const struct test_spec *spec, struct outcome outcome)
{
    enum verdict verdict = spec->iterations > 0 ? VERDICT_UNDECIDED : known_verdict(outcome.number);
    cr_assert(outcome.verdict == verdict && outcome.method == spec->method && outcome.errors == 0 &&
                  outcome.has_residue && outcome.res64 == plain_residue(spec, outcome.number),
              "%s from %s, attempt %u, exponent %u", method_name(spec->method), spec->start.text,
              spec->attempt, outcome.number.exponent);
}

static void check_together(const struct test_spec *spec, const struct modulus *numbers,
                           size_t count)
{
    for (size_t e = 0; e < COUNT_OF(engines); e++) {
        struct observer observer = {0};
        cr_assert(observer_run(&observer, spec, engines[e], numbers, count));
        cr_assert_eq(observer.warnings, 0);
        for (size_t i = 0; i < count; i++)
            expect_right(spec, observer_outcome(&observer, numbers[i]));
        observer_clear(&observer);
    }
}

Test(primality, m11_has_its_published_residue)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    struct outcome outcome = observe(&spec, ENGINE_AUTO, modulus_mersenne(11));
    cr_assert(outcome.verdict == VERDICT_COMPOSITE && outcome.res64 == 1736);
    cr_assert(outcome.iterations == 9 && outcome.lehmer == 0);
}

Test(primality, mersenne_tests_agree_with_plain_arithmetic_under_every_shift)
{
    struct modulus numbers[OBSERVER_CAPACITY];
    size_t count = primes_between(3, 131, numbers);
    count += primes_between(2179, 2243, numbers + count);
    struct test_spec specs[] = {ll_from("4"), ll_from("2/3"), ll_from("-10"), ll_from("95050"),
                                test_spec_for(METHOD_PRP)};
    for (size_t i = 0; i < COUNT_OF(specs); i++) {
        for (specs[i].attempt = 0; specs[i].attempt <= 3; specs[i].attempt += i < 2 ? 1 : 2)
            check_together(&specs[i], numbers, count);
    }
}

Test(primality, fermat_tests_agree_with_plain_arithmetic_under_every_shift)
{
    struct modulus numbers[11];
    for (unsigned i = 0; i < COUNT_OF(numbers); i++)
        numbers[i] = modulus_fermat(i + 2);
    struct test_spec specs[] = {test_spec_for(METHOD_QUARTIC), test_spec_for(METHOD_PEPIN)};
    for (size_t i = 0; i < COUNT_OF(specs); i++) {
        for (specs[i].attempt = 0; specs[i].attempt <= 3; specs[i].attempt++)
            check_together(&specs[i], numbers, COUNT_OF(numbers));
    }
}

Test(primality, iterations_take_any_odd_exponent_and_any_start_past_the_end)
{
    struct modulus numbers[] = {modulus_mersenne(3), modulus_mersenne(15), modulus_mersenne(127),
                                modulus_mersenne(521), modulus_mersenne(525)};
    struct test_spec specs[] = {ll_from("4"),  ll_from("2/3"), ll_from("2"),
                                ll_from("14"), ll_from("5"),   test_spec_for(METHOD_PRP)};
    static const uint64_t limits[] = {1, 7, 125, 126, 519, 700};
    for (size_t i = 0; i < COUNT_OF(specs); i++) {
        for (size_t j = 0; j < COUNT_OF(limits); j++) {
            specs[i].iterations = limits[j];
            check_together(&specs[i], numbers, COUNT_OF(numbers));
        }
    }
}

Test(primality, a_long_run_goes_from_one_gerbicz_check_to_the_next)
{
    struct test_spec spec = test_spec_for(METHOD_PRP);
    spec.iterations = 900001;
    check_together(&spec, &(struct modulus){FAMILY_MERSENNE, 131}, 1);
}

/* Among these are starts that reach 0 early, and terms with a Jacobi symbol of 0. */
Test(primality, every_start_modulo_m11_and_m7_is_judged_right_or_not_at_all)
{
    for (uint32_t p = 7; p <= 11; p += 4) {
        unsigned decided = 0;
        for (unsigned start = 0; start < 1U << p; start++) {
            struct test_spec spec = test_spec_for(METHOD_LL);
            snprintf(spec.start.text, sizeof spec.start.text, "%u", start);
            struct outcome outcome = observe(&spec, ENGINE_GMP, modulus_mersenne(p));
            struct failure failure;
            cr_assert_eq(outcome.has_residue, test_check_start(&spec, outcome.number, &failure));
            decided += outcome.has_residue;
            if (outcome.has_residue) {
                expect_right(&spec, outcome);
            } else {
                cr_assert_eq(outcome.verdict, VERDICT_UNDECIDED);
            }
        }
        cr_assert(decided > 1U << p >> 3 && decided <= 1U << p >> 2);
    }
}

Test(primality, small_numbers_and_composite_exponents_need_no_test)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    struct outcome outcome = observe(&spec, ENGINE_AUTO, modulus_mersenne(2));
    cr_assert(outcome.method == METHOD_DIRECT && outcome.verdict == VERDICT_PRIME);
    cr_assert_neq(observe(&spec, ENGINE_AUTO, modulus_mersenne(1)).verdict, VERDICT_PRIME);

    struct observer observer = {0};
    observer_run(&observer, &spec, ENGINE_AUTO, &(struct modulus){FAMILY_MERSENNE, 15}, 1);
    outcome = observer.outcomes[0];
    cr_assert(outcome.method == METHOD_ALGEBRAIC && outcome.verdict == VERDICT_COMPOSITE);
    cr_assert_str_eq(observer.last_factor, "7");

    spec = test_spec_for(METHOD_QUARTIC);
    for (unsigned index = 0; index < 2; index++) {
        outcome = observe(&spec, ENGINE_AUTO, modulus_fermat(index));
        cr_assert(outcome.method == METHOD_DIRECT && outcome.verdict == VERDICT_PRIME);
        cr_assert_not(outcome.has_residue);
    }
}

Test(primality, a_probable_prime_is_proved_and_keeps_its_own_residue)
{
    struct test_spec spec = test_spec_for(METHOD_PRP);
    struct outcome outcome = observe(&spec, ENGINE_AUTO, modulus_mersenne(17));
    cr_assert(outcome.verdict == VERDICT_PRIME && outcome.method == METHOD_PRP);
    cr_assert(outcome.res64 == 1 && outcome.iterations == 17 && outcome.lehmer == -1);
}

static int lehmer_from(const char *start, uint32_t p)
{
    struct test_spec spec = ll_from(start);
    return observe(&spec, ENGINE_AUTO, modulus_mersenne(p)).lehmer;
}

Test(primality, lehmer_symbols_follow_their_two_laws_except_at_5)
{
    for (size_t i = 1; known_mersenne_exponents[i] < 5000; i++) {
        uint32_t p = known_mersenne_exponents[i];
        int exception = p == 5 ? -1 : 1;
        cr_assert_eq(lehmer_from("2/3", p), exception * ((p - 1) / 2 % 2 == 0 ? 1 : -1), "M%u", p);
        int twist = (p + 1) * (p + 3) / 8 % 2 == 0 ? 1 : -1;
        cr_assert_eq(lehmer_from("10", p), exception * twist * lehmer_from("4", p), "M%u", p);
    }
}

Test(primality, a_test_saved_at_its_end_is_not_run_again)
{
    struct test_spec spec = test_spec_for(METHOD_PRP);
    spec.save_last = true;
    struct modulus numbers[] = {modulus_mersenne(521), modulus_mersenne(523)};
    struct observer observer = {0};
    cr_assert(observer_run(&observer, &spec, ENGINE_AUTO, numbers, 2));
    observer.outcome_count = 0;
    observer.stop_at_poll = 1;
    cr_assert(observer_run(&observer, &spec, ENGINE_AUTO, numbers, 2));
    expect_right(&spec, observer_outcome(&observer, numbers[0]));
    expect_right(&spec, observer_outcome(&observer, numbers[1]));
    observer_clear(&observer);
}
