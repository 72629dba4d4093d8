/* Stopping a test and going on with it. */
#include "base/memory.h"
#include "computation/known.h"
#include "faults/faulty_ring.h"
#include "observer.h"
#include "primality/check_interval.h"
#include "primality/jacobi.h"
#include "primality/test_loop.h"

#include <criterion/criterion.h>

/* Goes on for exactly so many steps and saves, as no poll by the clock could. */
static void save_after(struct observer *observer, const struct test_spec *spec, enum engine engine,
                       struct modulus number, uint64_t steps)
{
    struct supervisor supervisor = observer_supervisor(observer);
    struct engine_plan plan = engine_choose(&(struct engine_request){.engine = engine}, &number, 1);
    struct test_state test;
    struct check_interval interval;
    test_state_init(&test, spec, number, &supervisor);
    check_interval_open(&interval, &plan, &(struct test_state *){&test});
    for (uint64_t taken = 1; steps > 0 && taken > 0; steps -= taken)
        taken = check_interval_advance(&interval, steps);
    check_interval_read(&interval);
    test_state_save(&test);
    check_interval_close(&interval);
    test_state_clear(&test);
}

static void expect_ending(struct observer *observer, const struct test_spec *spec,
                          enum engine engine, const struct modulus *numbers, size_t count,
                          uint32_t errors)
{
    observer_run(observer, spec, engine, numbers, count);
    for (size_t i = 0; i < count; i++) {
        struct outcome outcome = observer_outcome(observer, numbers[i]);
        if (outcome.verdict != known_verdict(numbers[i]) || outcome.errors != errors ||
            outcome.res64 != plain_residue(spec, numbers[i])) {
            cr_assert_fail("%s of exponent %u, saved at %lu: %u errors", method_name(spec->method),
                           numbers[i].exponent, observer->snapshots[0].done, outcome.errors);
        }
    }
    observer_clear(observer);
}

Test(snapshot, every_test_goes_on_from_any_step_and_on_the_other_engine)
{
    for (enum method method = METHOD_LL; method <= METHOD_PEPIN; method++) {
        struct test_spec spec = test_spec_for(method);
        struct modulus number =
            method >= METHOD_QUARTIC ? modulus_fermat(10) : modulus_mersenne(1031);
        /* Every one near the ends, where the last block and its check are. */
        for (uint64_t steps = 1; steps < 1120; steps += steps < 10 || steps > 1000 ? 1 : 13) {
            struct observer observer = {0};
            spec.attempt = (unsigned)steps % 3;
            save_after(&observer, &spec, steps % 2 == 0 ? ENGINE_FFT : ENGINE_GMP, number, steps);
            expect_ending(&observer, &spec, steps % 2 == 0 ? ENGINE_GMP : ENGINE_FFT, &number, 1,
                          0);
        }
    }
}

Test(snapshot, saved_work_is_not_done_again)
{
    for (enum method method = METHOD_LL; method <= METHOD_PRP; method++) {
        struct test_spec spec = test_spec_for(method);
        struct modulus number = modulus_mersenne(1277);
        struct observer observer = {0};
        save_after(&observer, &spec, ENGINE_AUTO, number, 1000);
        cr_assert_eq(observer.snapshots[0].done, 1000);
        fault_arm((struct fault){FAULT_ZERO, .after = 500}); /* more than are left */
        expect_ending(&observer, &spec, ENGINE_AUTO, &number, 1, 0);
        fault_arm((struct fault){0});
    }
}

Test(snapshot, lanes_go_on_from_different_iterations)
{
    struct modulus numbers[] = {modulus_mersenne(2203), modulus_mersenne(2207),
                                modulus_mersenne(2213), modulus_mersenne(2221),
                                modulus_mersenne(2237), modulus_mersenne(2281)};
    static const uint64_t steps[] = {2100, 0, 700, 700, 2240, 3};
    for (enum method method = METHOD_LL; method <= METHOD_PRP; method++) {
        struct test_spec spec = test_spec_for(method);
        struct observer observer = {0};
        for (size_t i = 0; i < COUNT_OF(numbers); i++)
            save_after(&observer, &spec, ENGINE_GMP, numbers[i], steps[i]);
        expect_ending(&observer, &spec, ENGINE_FFT, numbers, COUNT_OF(numbers), 0);
    }
}

Test(snapshot, a_stop_at_any_poll_loses_no_number_and_doubles_none)
{
    struct modulus numbers[] = {modulus_mersenne(1277), modulus_mersenne(1279),
                                modulus_mersenne(1283)};
    for (unsigned round = 0; round < 16; round++) {
        struct test_spec spec = test_spec_for(round % 2 == 0 ? METHOD_LL : METHOD_PRP);
        struct observer observer = {.stop_at_poll = 1 + round / 2};
        bool ended = observer_run(&observer, &spec, ENGINE_FFT, numbers, COUNT_OF(numbers));
        cr_assert_eq(ended, observer.outcome_count == COUNT_OF(numbers));
        cr_assert(round >= 4 || !ended);
        observer.outcome_count = observer.stop_at_poll = 0;
        expect_ending(&observer, &spec, ENGINE_FFT, numbers, COUNT_OF(numbers), 0);
    }
}

Test(snapshot, a_term_that_was_saved_unchecked_is_checked_on_resuming)
{
    for (enum method method = METHOD_LL; method <= METHOD_PRP; method++) {
        struct test_spec spec = test_spec_for(method);
        struct modulus number = modulus_mersenne(1279);
        struct observer observer = {0};
        fault_arm((struct fault){FAULT_ZERO, .after = 400});
        save_after(&observer, &spec, ENGINE_AUTO, number, 500);
        expect_ending(&observer, &spec, ENGINE_AUTO, &number, 1, 1);
    }
}

Test(snapshot, one_whose_verified_term_is_wrong_is_not_used)
{
    /* Modulo a Mersenne number, 6 - 2 is a square, as no true s - 2 is; and 3 is none. */
    const struct {
        enum method method;
        unsigned long verified;
    } cases[] = {{METHOD_LL, 6}, {METHOD_LL, 0}, {METHOD_LL, 2}, {METHOD_PRP, 3}, {METHOD_PRP, 0}};
    struct modulus number = modulus_mersenne(1279);
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        struct test_spec spec = test_spec_for(cases[i / 2].method);
        struct observer observer = {0};
        save_after(&observer, &spec, ENGINE_AUTO, number, 500);
        struct snapshot *snapshot = &observer.snapshots[0];
        snapshot->counters[1] = i % 2 == 0 ? 0 : 400;
        mpz_set_ui(snapshot->residues[1], cases[i / 2].verified);
        bool is_the_start = spec.method == METHOD_PRP && cases[i / 2].verified == 3 && i % 2 == 0;
        expect_ending(&observer, &spec, ENGINE_AUTO, &number, 1, is_the_start ? 0 : 1);
    }
}

Test(snapshot, a_verified_term_that_is_wrong_sends_the_test_back_to_its_start)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    struct test_state test;
    test_state_init(&test, &spec, modulus_mersenne(1279), &(struct supervisor){0});
    test.verified_at = 500;
    mpz_set_ui(test.verified, 6); /* 6^2 - 4 = 32 is a square, as 4^2 - 4 is not */
    for (uint32_t errors = 1; errors <= 2; errors++) {
        test.position = 501;
        mpz_set_ui(test.term, 34);
        jacobi_check(&test, true);
        cr_assert_eq(test.outcome.errors, errors);
        cr_assert_eq(test.position, errors == 1 ? 500 : 0);
    }
    cr_assert(mpz_cmp_ui(test.term, 4) == 0);
    test_state_clear(&test);
}

Test(snapshot, one_that_makes_no_sense_gives_way_to_the_one_before)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    struct modulus number = modulus_mersenne(1279);
    struct observer observer = {0};
    save_after(&observer, &spec, ENGINE_AUTO, number, 1000);
    save_after(&observer, &spec, ENGINE_AUTO, number, 100);
    observer.snapshots[1].counters[0] = 5000;
    fault_arm((struct fault){FAULT_ZERO, .after = 500});
    expect_ending(&observer, &spec, ENGINE_AUTO, &number, 1, 0);
}

Test(snapshot, a_slow_test_is_verified_on_the_way_and_an_error_costs_only_the_rest)
{
    struct test_spec spec = test_spec_for(METHOD_LL);
    struct modulus number = modulus_mersenne(1279);
    struct observer observer = {0};
    struct supervisor supervisor = observer_supervisor(&observer);
    struct engine_plan plan = engine_choose(&(struct engine_request){0}, &number, 1);
    plan.seconds = 0.0625; /* so that a minute is 960 steps */
    struct test_state test;
    struct check_interval interval;
    test_state_init(&test, &spec, number, &supervisor);
    check_interval_open(&interval, &plan, &(struct test_state *){&test});
    cr_assert(check_interval_advance(&interval, 5000) == 960);
    cr_assert(check_interval_advance(&interval, 5000) == 0);
    check_interval_close(&interval);
    jacobi_check(&test, true);
    test_state_save(&test);
    test_state_clear(&test);

    fault_arm((struct fault){FAULT_ZERO, .after = 100});
    save_after(&observer, &spec, ENGINE_AUTO, number, 316);
    fault_arm((struct fault){FAULT_ZERO, .after = 700}); /* more than the rest, twice over */
    expect_ending(&observer, &spec, ENGINE_AUTO, &number, 1, 1);
}

static bool checks_are_slow;

/* The linker's names for the true function and for what takes its place. */
double true_jacobi_seconds(struct modulus number) __asm__("__real_jacobi_seconds");
double pretended_jacobi_seconds(struct modulus number) __asm__("__wrap_jacobi_seconds");

double pretended_jacobi_seconds(struct modulus number)
{
    return checks_are_slow ? 60 : true_jacobi_seconds(number);
}

static void expect_both_saved(void *context, const struct outcome *outcome)
{
    struct observer *observer = context;
    cr_assert_geq(observer->snapshot_count, 2, "exponent %u", outcome->number.exponent);
    cr_assert(observer->snapshots[0].number.exponent != observer->snapshots[1].number.exponent);
    observer->outcome_count++;
}

Test(snapshot, every_lane_is_saved_before_the_first_slow_check)
{
    const struct test_spec spec = test_spec_for(METHOD_LL);
    const struct modulus numbers[] = {modulus_mersenne(2281), modulus_mersenne(2273)};
    struct observer observer = {0};
    struct supervisor supervisor = observer_supervisor(&observer);
    supervisor.finish = expect_both_saved;
    checks_are_slow = true;
    test_run(&spec, &(struct engine_request){.engine = ENGINE_FFT}, numbers, 2, &supervisor);
    cr_assert_eq(observer.outcome_count, 2);
    observer_clear(&observer);
}
