/* The Gerbicz check. Let x(0), the verified term, x(1), ... x(k) be the terms at the ends of k
 * blocks of L squarings, and D = x(0) x(1) ... x(k-1). Raising D to the power 2^L moves each of
 * its factors one block on, so
 *
 *     x(0) D^(2^L) = D x(k),
 *
 * and an error anywhere breaks the equation. It costs k multiplications and L squarings. A test's
 * last block runs past its end, where the term is set aside. */
#include "primality/check_interval.h"

#include "computation/number.h"
#include "primality/jacobi.h"
#include "primality/shifted_ring.h"

#include <math.h>

enum {
    TERM,
    PRODUCT,
    FACTOR,
    GERBICZ_REGISTERS,
};

#define MAX_GERBICZ_INTERVAL 400000
#define SQUARINGS_PER_BLOCK 4 /* what its multiplication costs, from registers gone cold */

/* Modulo the Fermat primes every error is squared away within a few steps, unseen by a block. */
#define MAX_BLOCKLESS_EXPONENT 64

/* Asking for the round-off costs a large transform a trip through memory. Nothing escapes between
 * two looks, since the ring keeps its worst, and every reading of a term looks too. */
#define SQUARINGS_PER_LOOK 64

#define MIN_JACOBI_INTERVAL_SECONDS 60
#define JACOBI_SHARE 0.01

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t round_up(uint64_t steps, uint64_t block)
{
    return (steps + block - 1) / block * block;
}

static uint64_t steps_unverified(const struct test_state *test)
{
    return test->position - test->verified_at;
}

bool check_interval_can_share(const struct test_state *a, const struct test_state *b)
{
    return a->recurrence == b->recurrence && a->longer_than == b->longer_than &&
           a->block == b->block && (a->block == 0 || steps_unverified(a) == steps_unverified(b));
}

unsigned check_interval_registers(const struct test_spec *spec)
{
    return recurrence_of(spec->method)->subtrahend == 0 ? GERBICZ_REGISTERS : 1;
}

static uint64_t cheapest_block(uint64_t steps)
{
    uint64_t best = 1;
    uint64_t best_cost = UINT64_MAX;
    for (uint64_t block = 1; block * block <= steps * 4 * SQUARINGS_PER_BLOCK; block++) {
        uint64_t length = round_up(steps, block);
        uint64_t cost = length + block + length / block * SQUARINGS_PER_BLOCK;
        if (cost < best_cost) {
            best = block;
            best_cost = cost;
        }
    }
    return best;
}

static void choose_length(struct check_interval *interval, const struct engine_plan *plan)
{
    const struct test_state *first = interval->lanes[0];
    if (first->block > 0) { /* resumed in the middle: check it as soon as can be */
        interval->block = first->block;
        interval->done = steps_unverified(first);
        interval->length = round_up(interval->done, interval->block);
        return;
    }
    uint64_t wanted = 0;
    bool blockless = false;
    for (unsigned i = 0; i < interval->lane_count; i++) {
        const struct test_state *test = interval->lanes[i];
        uint64_t left = test_state_goal(test) - test->position;
        wanted = left > wanted ? left : wanted;
        blockless = blockless || test->outcome.number.exponent <= MAX_BLOCKLESS_EXPONENT;
    }
    if (test_state_has_gerbicz(first)) {
        wanted = least(wanted, MAX_GERBICZ_INTERVAL);
        interval->block = blockless ? 1 : cheapest_block(wanted);
        interval->length = round_up(wanted, interval->block);
    } else {
        double checks = plan->lanes * jacobi_seconds(first->outcome.number);
        double seconds = fmax(MIN_JACOBI_INTERVAL_SECONDS, checks / JACOBI_SHARE);
        interval->length = least(wanted, (uint64_t)ceil(seconds / plan->seconds));
    }
}

void check_interval_open(struct check_interval *interval, const struct engine_plan *plan,
                         struct test_state *const *tests)
{
    const struct test_state *first = tests[0];
    *interval = (struct check_interval){.lane_count = plan->lanes,
                                        .subtrahend = first->recurrence->subtrahend};
    struct modulus numbers[ENGINE_MAX_LANES];
    for (unsigned i = 0; i < plan->lanes; i++) {
        interval->lanes[i] = tests[i];
        numbers[i] = tests[i]->outcome.number;
        tests[i]->outcome.engine = plan->request.engine;
        tests[i]->outcome.fft_length = plan->shape.length;
    }
    choose_length(interval, plan);

    unsigned registers = interval->block > 0 ? GERBICZ_REGISTERS : 1;
    unsigned attempt = first->spec->attempt == 0 && first->spec->shifted ? SHIFTED_RING_LONE_ATTEMPT
                                                                         : first->spec->attempt;
    interval->ring = attempt > 0 ? shifted_ring_open(plan, numbers, registers, attempt)
                                 : ring_open(plan, numbers, registers);
    for (unsigned i = 0; i < plan->lanes; i++) {
        tests[i]->outcome.shift =
            first->spec->shifted ? shifted_ring_first_shift(numbers[i], attempt) : 0;
        ring_load(interval->ring, TERM, i, tests[i]->term);
        if (interval->done > 0)
            ring_load(interval->ring, PRODUCT, i, tests[i]->product);
    }
}

void check_interval_close(struct check_interval *interval)
{
    ring_close(interval->ring);
}

/* Whether the lane's arithmetic can be trusted so far. If not, its test is sent back. */
static bool lane_is_sound(struct check_interval *interval, unsigned lane, bool has_number)
{
    struct test_state *test = interval->lanes[lane];
    double roundoff = ring_take_roundoff(interval->ring, lane);
    if (has_number && roundoff <= RING_ROUNDOFF_LIMIT) {
        test->outcome.max_roundoff = fmax(test->outcome.max_roundoff, roundoff);
        return true;
    }
    if (has_number && isfinite(roundoff)) {
        test_state_lengthen(test, roundoff);
    } else {
        test_state_count_error(test, "the state was not a number");
    }
    interval->lanes[lane] = NULL;
    return false;
}

static bool read_lane(struct check_interval *interval, unsigned source, unsigned lane, mpz_t value)
{
    return lane_is_sound(interval, lane, ring_read(interval->ring, source, lane, value));
}

static void read_terms(struct check_interval *interval)
{
    for (unsigned i = 0; i < interval->lane_count; i++) {
        struct test_state *test = interval->lanes[i];
        if (test != NULL && read_lane(interval, TERM, i, test->term) && test->block > 0)
            read_lane(interval, PRODUCT, i, test->product);
    }
}

void check_interval_read(struct check_interval *interval)
{
    if (interval->done < interval->length) /* later they have been read already */
        read_terms(interval);
}

static void reach_goal(struct check_interval *interval, unsigned lane)
{
    struct test_state *test = interval->lanes[lane];
    if (interval->block == 0) {
        read_lane(interval, TERM, lane, test->term);
        interval->lanes[lane] = NULL;
    } else if (read_lane(interval, TERM, lane, test->end_term)) {
        /* Going on from the copy puts the copy under the check. */
        ring_load(interval->ring, TERM, lane, test->end_term);
    }
}

static void keep_term(struct check_interval *interval, unsigned lane)
{
    struct test_state *test = interval->lanes[lane];
    if (read_lane(interval, TERM, lane, test->term)) {
        ring_load(interval->ring, TERM, lane, test->term); /* as in reach_goal */
        test_state_keep(test, test->position, test->term);
    }
}

static void begin_block(struct check_interval *interval)
{
    if (interval->done == 0) {
        ring_copy(interval->ring, PRODUCT, TERM);
        return;
    }
    ring_freeze_copy(interval->ring, FACTOR, TERM);
    ring_multiply(interval->ring, PRODUCT, FACTOR);
}

static uint64_t square_terms(struct check_interval *interval, uint64_t allowance)
{
    uint64_t steps = least(allowance, interval->length - interval->done);
    for (unsigned i = 0; i < interval->lane_count; i++) {
        const struct test_state *test = interval->lanes[i];
        if (test != NULL && test->position < test_state_goal(test)) {
            uint64_t next_read = least(test_state_next_kept(test), test_state_next_interim(test));
            steps = least(steps, least(test_state_goal(test), next_read) - test->position);
        }
    }
    if (interval->block > 0) {
        if (interval->done % interval->block == 0)
            begin_block(interval);
        steps = least(steps, interval->block - interval->done % interval->block);
    }
    ring_square(interval->ring, TERM, steps, interval->subtrahend);
    interval->done += steps;
    const bool is_time_to_look = interval->done % SQUARINGS_PER_LOOK < steps;

    for (unsigned i = 0; i < interval->lane_count; i++) {
        struct test_state *test = interval->lanes[i];
        if (test == NULL)
            continue;
        uint64_t next_kept = test_state_next_kept(test);
        uint64_t next_interim = test_state_next_interim(test);
        test->position += steps;
        test->block = interval->block;
        if ((!is_time_to_look || lane_is_sound(interval, i, true)) && test->position == next_kept)
            keep_term(interval, i);
        if (interval->lanes[i] != NULL && test->position == next_interim &&
            read_lane(interval, TERM, i, test->term))
            test_state_show_interim(test, test->position, test->term);
        if (interval->lanes[i] != NULL && test->position == test_state_goal(test))
            reach_goal(interval, i);
    }
    if (interval->done == interval->length)
        read_terms(interval);
    return steps;
}

/* Multiplies by x(0) or x(k), taken from the copies that the tests will go on to rely on. */
static void multiply_by_term(struct check_interval *interval, unsigned target, bool verified)
{
    ring_copy(interval->ring, FACTOR, target); /* thaws it */
    for (unsigned i = 0; i < interval->lane_count; i++) {
        const struct test_state *test = interval->lanes[i];
        if (test != NULL)
            ring_load(interval->ring, FACTOR, i, verified ? test->verified : test->term);
    }
    ring_freeze(interval->ring, FACTOR);
    ring_multiply(interval->ring, target, FACTOR);
}

/* TERM now holds D^(2^L). */
static void compare_products(struct check_interval *interval)
{
    multiply_by_term(interval, TERM, true);
    multiply_by_term(interval, PRODUCT, false);
    for (unsigned i = 0; i < interval->lane_count; i++) {
        struct test_state *test = interval->lanes[i];
        if (test == NULL || !read_lane(interval, TERM, i, test->product))
            continue;
        uint64_t left_side = residue_fingerprint(test->product);
        if (!read_lane(interval, PRODUCT, i, test->product))
            continue;
        /* A zeroed product would satisfy any equation. */
        if (mpz_sgn(test->product) != 0 && residue_fingerprint(test->product) == left_side) {
            test_state_accept(test);
        } else {
            test_state_count_error(test, "the Gerbicz check failed");
        }
        interval->lanes[i] = NULL;
    }
}

static uint64_t square_product(struct check_interval *interval, uint64_t allowance)
{
    if (interval->done == interval->length)
        ring_copy(interval->ring, TERM, PRODUCT);
    uint64_t steps = least(allowance, interval->length + interval->block - interval->done);
    ring_square(interval->ring, TERM, steps, 0);
    interval->done += steps;
    if (interval->done == interval->length + interval->block)
        compare_products(interval);
    return steps;
}

uint64_t check_interval_advance(struct check_interval *interval, uint64_t allowance)
{
    bool any_lane = false;
    for (unsigned i = 0; i < interval->lane_count; i++)
        any_lane = any_lane || interval->lanes[i] != NULL;
    if (!any_lane || interval->done == interval->length + interval->block)
        return 0;
    if (interval->done < interval->length)
        return square_terms(interval, allowance);
    return square_product(interval, allowance);
}
