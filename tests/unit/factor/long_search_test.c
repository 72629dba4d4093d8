/* Whole searches whose stage 2 is by polynomials. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/primes.h"
#include "factor/saved_searches.h"
#include "faults/faulty_ring.h"
#include "search/search.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#define MOST_NUMBERS 32
#define MEGABYTES(count) ((size_t)(count) << 20)

/* A supervisor that keeps each outcome. */
static struct {
    struct modulus numbers[MOST_NUMBERS];
    size_t count;
    struct findings {
        char text[MOST_NUMBERS][400]; /* the stage, the sigma and the factors */
    } findings;
    unsigned warnings;
} world;

static void finish(void *context, const struct outcome *outcome)
{
    (void)context;
    size_t index = 0;
    while (world.numbers[index].exponent != outcome->number.exponent)
        index++;
    snprintf(world.findings.text[index], sizeof world.findings.text[index], "%u %lu %s",
             outcome->stage, outcome->stage > 0 ? outcome->sigma : 0,
             outcome->factors != NULL ? outcome->factors : "");
}

static void warn(void *context, struct modulus number, const char *message)
{
    (void)context;
    cr_assert(number.exponent > 0 && message != NULL);
    world.warnings++;
}

static void choose_primes(uint32_t first, size_t count)
{
    world.count = 0;
    for (uint32_t p = first; world.count < count; p++) {
        if (is_prime(p))
            world.numbers[world.count++] = modulus_mersenne(p);
    }
}

static struct findings search_with(struct search_spec spec, struct engine_request request,
                                   bool has_snapshots)
{
    const struct supervisor supervisor = {.restore = has_snapshots ? restore_search : NULL,
                                          .save = has_snapshots ? save_search : NULL,
                                          .finish = finish,
                                          .warn = warn};
    memset(&world.findings, 0, sizeof world.findings);
    cr_assert(factor_run(&spec, &request, world.numbers, world.count, &supervisor));
    return world.findings;
}

static struct findings search(struct search_spec spec, struct engine_request request)
{
    return search_with(spec, request, false);
}

static void expect_found(struct search_spec spec, const char *expected)
{
    const struct findings found = search(spec, (struct engine_request){0});
    cr_assert_str_eq(found.text[0], expected, "'%s'", found.text[0]);
}

static struct search_spec pm1(uint64_t b1, uint64_t b2)
{
    return (struct search_spec){.search = {METHOD_PM1, b1, .b2 = b2}};
}

static struct search_spec curves(uint64_t b1, uint64_t b2, uint64_t sigma, uint64_t count)
{
    return (struct search_spec){.search = {METHOD_ECM, b1, b2, sigma, sigma + count - 1}};
}

/* So low a B1 leaves many orders that are not prime, and so outside the bounds. */
static void expect_the_same_with_any_means(struct search_spec spec)
{
    const struct findings usual = search(spec, (struct engine_request){0});
    const struct engine_request others[] = {
        {.search_bytes = MEGABYTES(2)},
        {.isa = ISA_GENERIC, .search_bytes = MEGABYTES(5)},
        {.engine = ENGINE_GMP, .search_bytes = MEGABYTES(3)},
    };
    unsigned lucky = 0;
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        const struct findings other = search(spec, others[i]);
        for (size_t k = 0; k < world.count; k++) {
            cr_assert_str_eq(other.text[k], usual.text[k], "M%u", world.numbers[k].exponent);
            lucky += strlen(usual.text[k]) > 8;
        }
    }
    cr_assert_gt(lucky, world.count);
    cr_assert_eq(world.warnings, 0);
}

Test(long_search, pm1_finds_the_same_with_any_engine_and_memory)
{
    choose_primes(700, 24);
    struct search_spec spec = pm1(13, 1500000);
    spec.exhaustive = true;
    expect_the_same_with_any_means(spec);
}

Test(long_search, curves_find_the_same_with_any_engine_and_memory)
{
    choose_primes(400, 5);
    expect_the_same_with_any_means(curves(20, 1100000, 1000, 2));
}

Test(long_search, factors_that_stage_two_finds_together_are_taken_apart)
{
    /* The q - 1 end in 2677 and in 8539, which one giant step may well cover. */
    choose_primes(67, 1);
    expect_found(pm1(2600, 30000000), "0 0 193707721*761838257287");
    /* They end in 278557 and in 295985357. */
    choose_primes(101, 1);
    expect_found(pm1(80000, 300000000), "0 0 7432339208719*341117531003194129");

    choose_primes(67, 1);
    unsigned both = 0;
    for (uint64_t sigma = 6; sigma < 26; sigma++) {
        const struct findings found =
            search(curves(200, 10000000, sigma, 1), (struct engine_request){0});
        both += found.text[0][0] == '2' && strstr(found.text[0], " 193707721*761838257287") != NULL;
    }
    cr_assert_gt(both, 0);
}

/* q - 1 = 2 * 23 * 557 * 1669 * 11093 * 26317 */
#define FACTOR_OF_11093 "12484028659271759"

Test(long_search, round_off_in_stage_two_sends_it_back)
{
    choose_primes(11093, 1);
    /* Stage 1 has about 2400 squarings. The others are in the powers that stage 2 starts from. */
    for (uint64_t after = 2500; after < 2600; after += 90) {
        fault_arm((struct fault){FAULT_ROUNDOFF, .after = after, .target = 1});
        world.warnings = 0;
        expect_found(pm1(1669, 5000000), "0 0 " FACTOR_OF_11093);
        cr_assert(fault_strikes() == 1 && world.warnings == 1, "after %lu", after);
    }
}

Test(long_search, the_parts_of_stage_two_find_what_the_whole_does)
{
    /* q - 1 ends in 137595233. */
    choose_primes(6469, 1);
    struct search_spec spec = pm1(20000, 137595233);
    spec.parts = 3;
    for (spec.part = 0; spec.part <= spec.parts; spec.part++) {
        const struct findings found = search_with(spec, (struct engine_request){0}, true);
        cr_assert_str_eq(found.text[0], spec.part == 3 ? "0 0 307213903898532889" : "0 0 ");
    }
}

/* It also shows that a part takes its x from the snapshot of the whole. */
Test(long_search, a_zeroed_power_is_noticed_and_done_again)
{
    choose_primes(11093, 1);
    struct search_spec spec = pm1(1669, 5000000);
    spec.parts = 1;
    search_with(spec, (struct engine_request){0}, true);
    mpz_set_ui(saved_searches.snapshots[0].residues[0], 0);
    spec.part = 1;
    cr_assert_eq(world.warnings, 0);
    cr_assert_str_eq(search_with(spec, (struct engine_request){0}, true).text[0],
                     "0 0 " FACTOR_OF_11093);
    cr_assert_eq(world.warnings, 1);
}

static bool restore_until_a_poll_is_due(void *context, struct snapshot *snapshot, unsigned age)
{
    clock_sleep(0.051);
    return restore_search(context, snapshot, age);
}

/* Each curve is made slow enough to be worth saving, and the third is stopped. */
static enum directive stop_in_third_curve(void *stops, const struct modulus *numbers, size_t count,
                                          double fraction)
{
    cr_assert(numbers != NULL && count == 1 && fraction <= 1);
    static size_t slowed;
    if (slowed != saved_searches.count)
        clock_sleep(0.11);
    slowed = saved_searches.count;
    return saved_searches.count == 3 && *(bool *)stops ? DIRECTIVE_STOP : DIRECTIVE_SAVE;
}

Test(long_search, a_stop_keeps_the_curves_that_have_ended)
{
    choose_primes(10061, 1);
    const struct search_spec spec = curves(100, 3000, 1000, 4);
    const struct engine_request request = {.engine = ENGINE_GMP};
    bool stops = true;
    const struct supervisor supervisor = {&stops, stop_in_third_curve, restore_until_a_poll_is_due,
                                          save_search, .finish = finish};
    cr_assert_not(factor_run(&spec, &request, world.numbers, 1, &supervisor));
    memset(saved_searches.saves, 0, sizeof saved_searches.saves);
    stops = false;
    cr_assert(factor_run(&spec, &request, world.numbers, 1, &supervisor));
    cr_assert(saved_searches.saves[0] == 0 && saved_searches.saves[1] == 0 &&
              saved_searches.saves[2] > 0);
}
