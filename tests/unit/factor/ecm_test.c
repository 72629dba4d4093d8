#include "base/clock.h"
#include "base/memory.h"
#include "base/primes.h"
#include "factor/ecm/budget.h"
#include "factor/ecm/ecm.h"
#include "factor/saved_searches.h"
#include "faults/faulty_ring.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The oracle: the order of Suyama's point modulo a small prime, by the chord and tangent. */

static uint64_t power(uint64_t base, uint64_t exponent, uint64_t q)
{
    uint64_t result = 1;
    for (base %= q; exponent > 0; exponent /= 2, base = base * base % q)
        result = exponent % 2 == 1 ? result * base % q : result;
    return result;
}

static uint64_t divide(uint64_t a, uint64_t b, uint64_t q)
{
    return a % q * power(b, q - 2, q) % q;
}

/* On b y^2 = x^3 + a x^2 + x, with the b that puts the point at y = 1. */
static uint64_t order_of_point(uint64_t sigma, uint64_t q)
{
    uint64_t u = (sigma * sigma - 5) % q, v = 4 * sigma % q,
             x0 = divide(power(u, 3, q), power(v, 3, q), q);
    uint64_t a = divide(power(v + q - u, 3, q) * (3 * u + v), 4 * power(u, 3, q) * v, q) + q - 2;
    uint64_t b = ((x0 + a) * x0 % q + 1) * x0 % q, x = x0, y = 1, order = 1;
    for (; order == 1 || x != x0; order++) {
        uint64_t slope = order == 1 ? divide((3 * x + 2 * a) * x + 1, 2 * b, q)
                                    : divide(y + q - 1, x + q - x0, q);
        uint64_t next = (slope * slope % q * b + 4 * q - a - x - x0) % q;
        y = (slope * (x0 + q - next) + q - 1) % q;
        x = next;
    }
    return order + 1;
}

/* What stage 1 leaves of an order. */
static uint64_t rough_part(uint64_t order, uint64_t b1)
{
    for (uint64_t prime = 2; prime <= b1; prime++) {
        for (uint64_t room = b1; is_prime(prime) && room >= prime && order % prime == 0;
             room /= prime)
            order /= prime;
    }
    return order;
}

/* A supervisor that keeps each curve's newest snapshot. */

static struct {
    const char *known;
    enum directive directive;
    double stop_at; /* a fraction of the curve */
    unsigned warnings, stops;
} world;

static enum directive poll(void *context, const struct modulus *numbers, size_t count,
                           double fraction)
{
    (void)context;
    cr_assert(numbers != NULL && count == 1 && fraction >= 0 && fraction <= 1);
    if (world.directive == DIRECTIVE_CONTINUE || fraction >= world.stop_at) {
        world.stop_at = fraction + 0.12;
        return world.directive;
    }
    clock_sleep(0.051); /* so that the next step polls too */
    return DIRECTIVE_CONTINUE;
}

static const char *known_factors(void *context, struct modulus number)
{
    (void)context;
    (void)number;
    return world.known;
}

static void warn(void *context, struct modulus number, const char *message)
{
    (void)context;
    (void)number;
    (void)message;
    world.warnings++;
}

struct result {
    char factors[200];
    unsigned stage;
    uint64_t curves;
    bool abandoned;
};

static struct search curves(uint64_t b1, uint64_t b2, uint64_t sigma, uint64_t count)
{
    return (struct search){METHOD_ECM, b1, b2, sigma, sigma + count - 1};
}

/* Runs until nothing stops it, with another engine after each stop. */
static struct result run(struct modulus number, struct search ecm, bool exhaustive,
                         struct engine_request request)
{
    struct supervisor supervisor = {.poll = poll, .known_factors = known_factors, .warn = warn};
    supervisor.restore = world.directive == DIRECTIVE_STOP ? restore_search : NULL;
    supervisor.save = save_search;
    for (;; request.engine = ++world.stops % 4 == 0 ? ENGINE_GMP : ENGINE_FFT) {
        struct factoring search;
        struct search_watch watch = {.supervisor = &supervisor};
        factoring_init(&search, number, &(struct search_spec){ecm, .exhaustive = exhaustive},
                       &supervisor);
        bool ended = ecm_search(&search, &request, &watch);
        struct result result = {.stage = search.outcome.stage};
        char *text = factor_list_text(&search.found);
        snprintf(result.factors, sizeof result.factors, "%s", text != NULL ? text : "");
        result.curves = search.outcome.sigma - ecm.first + 1;
        result.abandoned = search.abandoned;
        free(text);
        factoring_clear(&search);
        cr_assert_lt(world.stops, 100, "it makes no progress");
        if (ended)
            return result;
    }
}

/* M10007's other factors are too large to be found at these bounds but by rare luck. */
Test(ecm, a_curve_finds_a_factor_in_the_stage_that_the_order_of_its_point_foretells)
{
    const uint64_t q = 240169, b1 = 60;
    unsigned in_stage[3] = {0};
    world.known = "60282169*136255313";
    for (uint64_t sigma = 6; sigma < 46; sigma++) {
        uint64_t rough = rough_part(order_of_point(sigma, q), b1), b2 = sigma % 2 == 0 ? 300 : 3000;
        struct engine_request request = {.engine = sigma % 8 == 0 ? ENGINE_GMP : ENGINE_FFT,
                                         .memory_bytes = sigma % 3 * 100000};
        struct result result =
            run(modulus_mersenne(10007), curves(b1, b2, sigma, 1), false, request);
        if (rough == 1 || (is_prime(rough) && rough > b1 && rough <= b2))
            cr_assert_eq(result.stage, rough == 1 ? 1 : 2, "sigma %lu", sigma);
        cr_assert(rough == 1 || result.stage != 1, "sigma %lu", sigma);
        cr_assert(rough < 2 * b2 + 500 || result.stage == 0, "sigma %lu", sigma);
        cr_assert_str_eq(result.factors, result.stage > 0 ? "240169" : "");
        in_stage[result.stage]++;
    }
    cr_assert(in_stage[0] > 0 && in_stage[1] > 0 && in_stage[2] > 0, "%u %u %u", in_stage[0],
              in_stage[1], in_stage[2]);
}

/* An order that has one power too many of a small prime leaves a point of tiny order, which chains
 * in the wrong sequence would take for zero. */
Test(ecm, stage_one_misses_a_factor_that_needs_one_more_power_of_a_small_prime)
{
    const uint64_t q = 240169, b1 = 100;
    unsigned near_misses = 0;
    world.known = "60282169*136255313";
    for (uint64_t sigma = 6; sigma < 100; sigma++) {
        const uint64_t rough = rough_part(order_of_point(sigma, q), b1);
        if (rough == 1 || rough > 20)
            continue;
        near_misses++;
        struct result result = run(modulus_mersenne(10007), curves(b1, b1, sigma, 1), false,
                                   (struct engine_request){0});
        cr_assert_eq(result.stage, 0, "sigma %lu leaves an order of %lu", sigma, rough);
    }
    cr_assert_geq(near_misses, 3);
}

Test(ecm, the_lowest_lucky_curve_wins_in_any_lane)
{
    world.known = "60282169*136255313";
    for (uint64_t sigma = 100; sigma < 130; sigma += 3) {
        uint64_t lucky = 0;
        while (rough_part(order_of_point(sigma + lucky, 240169), 30) != 1)
            lucky++;
        struct result result = run(modulus_mersenne(10007), curves(30, 30, sigma, 200), false,
                                   (struct engine_request){0});
        cr_assert(result.stage == 1 && result.curves == lucky + 1, "sigma %lu", sigma);
    }
}

Test(ecm, factors_that_come_together_are_taken_apart)
{
    const struct search ecm = curves(2000, 200000, 1000, 12);
    const struct engine_request request = {0};
    cr_assert_str_eq(run(modulus_mersenne(11), ecm, false, request).factors, "23*89");
    cr_assert_str_eq(run(modulus_mersenne(29), ecm, true, request).factors, "233*1103*2089");
    cr_assert_str_eq(run(modulus_fermat(5), ecm, true, request).factors, "641*6700417");
    cr_assert_str_eq(run(modulus_mersenne(13), ecm, true, request).factors, "");
    world.known = "3391";
    const char all[] = "23279*65993*1868569";
    cr_assert_eq(strncmp(run(modulus_mersenne(113), ecm, true, request).factors, all, strlen(all)),
                 0);
}

Test(ecm, fermat_numbers_in_lanes)
{
    struct result result = run(modulus_fermat(12), curves(200, 20000, 1000, 16), true,
                               (struct engine_request){.engine = ENGINE_FFT});
    const char published[] = "114689*26017793*63766529";
    cr_assert_eq(strncmp(result.factors, published, strlen(published)), 0, "%s", result.factors);
}

Test(ecm, stopping_often_and_changing_engines_changes_nothing)
{
    world.known = "60282169*136255313";
    for (size_t memory = 0; memory <= 100000; memory += 100000) {
        const struct engine_request request = {.memory_bytes = memory};
        struct search ecm = curves(20, 1500, 80, 10);
        world.directive = DIRECTIVE_CONTINUE;
        struct result unbroken = run(modulus_mersenne(10007), ecm, false, request);
        /* The root knows of curves that have ended, not we. */
        search_begin_at(&ecm, ecm.first + unbroken.curves - 1);
        world.directive = DIRECTIVE_STOP;
        world.stop_at = world.stops = 0;
        struct result broken = run(modulus_mersenne(10007), ecm, false, request);
        cr_assert(unbroken.stage == 2 && broken.stage == 2 && broken.curves == 1, "%u %lu, %u %lu",
                  unbroken.stage, unbroken.curves, broken.stage, broken.curves);
        cr_assert_gt(world.stops, 3);
        forget_searches();
    }
}

/* The curve is from GMP-ECM: it finds this factor in stage 2. */
Test(ecm, faults_are_mended_or_the_number_is_abandoned)
{
    const struct search ecm = curves(11000, 1100000, 152, 1);
    const struct engine_request request = {.engine = ENGINE_FFT};
    fault_arm((struct fault){FAULT_ROUNDOFF, .after = 5000});
    struct result result = run(modulus_mersenne(1487), ecm, false, request);
    cr_assert(result.stage == 2 && world.warnings == 1);
    cr_assert_str_eq(result.factors, "24464753918382797416777");
    fault_arm((struct fault){FAULT_ROUNDOFF, .after = 50, .times = 1000});
    cr_assert(run(modulus_mersenne(1487), curves(100, 100, 152, 1), false, request).abandoned);
}

Test(ecm, stage_two_keeps_within_the_memory_of_its_rank)
{
    const struct search ecm = curves(1000000, 100000000, 1000, 100);
    for (size_t megabytes = 100; megabytes < 10000; megabytes *= 3) {
        const struct engine_request request = {.search_bytes = megabytes << 20};
        for (uint32_t exponent = 1001; exponent < 3000000; exponent *= 7) {
            cr_assert_lt(ecm_cost_of(&ecm, &request, modulus_mersenne(exponent), 100).bytes,
                         request.search_bytes);
        }
    }
}
