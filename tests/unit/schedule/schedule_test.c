#include "arith/fft/speed_model.h"
#include "base/memory.h"
#include "base/primes.h"
#include "schedule/simulation.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

/* A schedule of the first `most` primes of a range, with its model. */
struct trial {
    struct cost_model model;
    struct schedule schedule;
    size_t count;
};

static void trial_start(struct trial *trial, uint32_t first, uint32_t last, size_t most,
                        enum order order, unsigned ranks)
{
    uint32_t *exponents = memory_allocate(most, sizeof *exponents);
    struct prime_stream primes;
    trial->model.agenda.goal.test = test_spec_for(METHOD_LL);
    prime_stream_init(&primes, first, last);
    for (uint64_t p; trial->count < most && (p = prime_stream_next(&primes)) != 0;)
        exponents[trial->count++] = (uint32_t)p;
    prime_stream_clear(&primes);
    schedule_init(&trial->schedule, &trial->model, order, ranks, exponents, trial->count);
}

static void trial_clear(struct trial *trial)
{
    schedule_clear(&trial->schedule);
    cost_model_clear(&trial->model);
}

static void add_search(struct goal *goal, struct search search)
{
    goal->searches[goal->search_count++] = search;
}

/* As the root does when a search has ended. A number that has not survived gets its row. */
static void end_search(struct schedule *schedule, const struct step *step, uint32_t exponent,
                       bool survived)
{
    struct outcome nothing = {modulus_mersenne(exponent), .method = step->searching.search.method};
    schedule_step_done(schedule, step->kind);
    if (survived) {
        cr_assert(agenda_learn(&schedule->model->agenda, step, &nothing));
        schedule_add(schedule, exponent);
    }
}

static double busy_share(struct simulation result, unsigned ranks)
{
    return result.busy_seconds / (ranks * result.wall_seconds);
}

/* So many of the ranks fall silent, at any time of the run. */
static void simulate_ten_thousand_ranks(struct goal goal, const double *speeds, unsigned silent)
{
    struct trial trial = {.model.agenda.goal = goal};
    trial_start(&trial, 2, 10000000, 1000000, ORDER_LONGEST, 10000);
    cr_assert_eq(trial.count, 664579);
    double work = schedule_unfinished(&trial.schedule);
    double *times = memory_allocate(10000, sizeof *times);
    for (unsigned rank = 0, seed = 4; rank < 10000; rank++)
        times[rank] = rank < silent ? work / 10000 * rand_r(&seed) / RAND_MAX : INFINITY;
    struct simulation result =
        simulation_run(&trial.schedule, &(struct imaginary_cluster){speeds, .silent_from = times,
                                                                    .rank_timeout = 600});
    cr_assert_lt(schedule_unfinished(&trial.schedule), 1e-6 * work);
    cr_assert_eq(trial.schedule.working, 10000 - silent);
    cr_assert_null(trial.schedule.repeats);
    for (unsigned rank = 0; rank < 10000; rank++)
        cr_assert_null(trial.schedule.by_rank[rank].leases);
    trial_clear(&trial);
    free(times);

    double busy = busy_share(result, 10000 - silent);
    cr_log_info("%u silent: %.2f%% busy, at most %.0f messages a second", silent, 100 * busy,
                result.peak_messages);
    cr_assert_geq(busy, 0.97);
    cr_assert_lt(result.peak_messages, 2000);
}

Test(schedule, keeps_ten_thousand_ranks_busy)
{
    simulate_ten_thousand_ranks((struct goal){0}, NULL, 0);
}

Test(schedule, keeps_the_rest_busy_when_one_in_a_hundred_falls_silent)
{
    simulate_ten_thousand_ranks((struct goal){0}, NULL, 100);
}

Test(schedule, keeps_unequal_ranks_busy_with_factoring_and_double_checks)
{
    double *speeds = memory_allocate(10000, sizeof *speeds);
    unsigned seed = 1;
    for (size_t rank = 0; rank < 10000; rank++)
        speeds[rank] = 0.5 + (double)rand_r(&seed) / RAND_MAX;
    struct goal goal = {.double_check = true};
    add_search(&goal, search_of_bits(0, 0));
    add_search(&goal, (struct search){.method = METHOD_PM1});
    simulate_ten_thousand_ranks(goal, speeds, 0);
    simulate_ten_thousand_ranks(goal, speeds, 100);
    free(speeds);
}

/* No schedule does better than one in which every rank always works in the cheapest way; nor, if
 * ranks outnumber the tests, than one in which each test has its even share of them throughout. */
static double least_seconds(struct trial *trial, unsigned ranks)
{
    const struct backlog *untested = &trial->schedule.backlogs[STEP_TEST];
    double least = schedule_unfinished(&trial->schedule) / ranks;
    if (trial->count >= ranks)
        return least;
    struct modulus smallest = modulus_mersenne(untested->exponents[0]);
    struct engine_plan plan = engine_choose(&trial->model.request, &smallest, 1);
    unsigned whole = ranks / (unsigned)trial->count;
    double part = (double)ranks / (double)trial->count - whole;
    double speed = (1 - part) * speed_model_team(plan.shape, whole) +
                   part * speed_model_team(plan.shape, whole + 1);
    return fmax(least, plan.seconds * smallest.exponent / speed);
}

static void simulate_teams(uint32_t first, uint32_t last, unsigned ranks)
{
    struct trial trial = {0};
    trial_start(&trial, first, last, 100000, ORDER_LONGEST, ranks);
    double least = least_seconds(&trial, ranks), work = schedule_unfinished(&trial.schedule);
    struct simulation result =
        simulation_run(&trial.schedule, &(struct imaginary_cluster){.ranks_per_node = 128});
    cr_assert_lt(schedule_unfinished(&trial.schedule), 1e-6 * work);
    trial_clear(&trial);
    cr_log_info("%u-%u on %u ranks: %.3f of the least time, %.1f%% busy", first, last, ranks,
                result.wall_seconds / least, 100 * busy_share(result, ranks));
    cr_assert(result.wall_seconds >= least && result.wall_seconds <= 1.15 * least);
    cr_assert_leq(busy_share(result, ranks), 1);
}

Test(schedule, keeps_ranks_busy_in_teams_when_tests_are_few)
{
    simulate_teams(140000000, 140010000, 4096);
}

Test(schedule, keeps_the_tail_short_when_each_rank_has_a_few)
{
    simulate_teams(1000000, 2000000, 10000);
}

Test(schedule, gives_each_rank_one_of_a_few_large_numbers)
{
    for (unsigned ranks = 2; ranks <= 8; ranks++) {
        struct trial trial = {0};
        trial_start(&trial, 100000, 101000, ranks, ORDER_LONGEST, ranks);
        for (unsigned dealt = 0, rank; dealt < ranks; dealt++) {
            struct batch batch;
            cr_assert(schedule_deal(&trial.schedule, &rank, &batch));
            cr_assert_eq(batch.count, 1, "rank %u of %u got %zu", rank, ranks, batch.count);
            free(batch.exponents);
        }
        trial_clear(&trial);
    }
}

Test(schedule, fills_lanes_from_the_survivors)
{
    struct trial trial = {0};
    add_search(&trial.model.agenda.goal, search_of_bits(0, 40));
    trial_start(&trial, 30000, 40000, 1000, ORDER_LONGEST, 1);
    cr_assert(cost_of_step(&trial.model, 30000, &(struct step){.kind = STEP_TEST}).lanes_pay);
    unsigned seed = 2;
    size_t untested = 0;
    size_t part_filled = 0;
    unsigned rank;
    for (struct batch batch; schedule_deal(&trial.schedule, &rank, &batch); free(batch.exponents)) {
        schedule_request(&trial.schedule, rank);
        if (batch.step.kind == STEP_TEST) {
            untested -= batch.count;
            part_filled += batch.count % ENGINE_MAX_LANES != 0;
            continue;
        }
        for (size_t i = 0; i < batch.count; i++) {
            bool survived = rand_r(&seed) % 5 < 2;
            untested += survived;
            end_search(&trial.schedule, &batch.step, batch.exponents[i], survived);
        }
    }
    cr_assert_eq(untested, 0);
    cr_assert_leq(part_filled, 1);
    trial_clear(&trial);
}

static void settle(void *schedule, uint32_t exponent, unsigned parts)
{
    cr_assert(!is_prime(exponent) && parts == 0);
    schedule_step_done(schedule, STEP_SETTLE);
}

Test(schedule, gives_no_lane_and_no_cost_to_a_composite_exponent)
{
    struct trial trial = {.model.agenda.goal.test = test_spec_for(METHOD_LL)};
    struct set *set = &trial.model.agenda.work.set;
    uint32_t *exponents = memory_allocate(1000, sizeof *exponents);
    for (uint32_t i = 0; i < 1000; i++) {
        exponents[i] = 100000 + i;
        set_add_named(set, exponents[i]);
    }
    set_settle(set);
    cr_assert_lt(cost_of(&trial.model, 100001).seconds, 1e-3);
    schedule_init(&trial.schedule, &trial.model, ORDER_LONGEST, 1, exponents, 1000);
    trial.schedule.take_up = settle;
    trial.schedule.context = &trial.schedule;

    size_t tested = 0;
    unsigned rank;
    for (struct batch batch; schedule_deal(&trial.schedule, &rank, &batch); free(batch.exponents)) {
        schedule_request(&trial.schedule, rank);
        cr_assert_eq(batch.step.kind, STEP_TEST);
        tested += batch.count;
    }
    cr_assert_eq(tested, 81, "there are 81 primes from 100,000 to 100,999");
    cr_assert_eq(trial.schedule.backlogs[STEP_SETTLE].count, 0);
    trial_clear(&trial);
}

#define LARGEST 30000
#define MOST_RANKS 6

/* For each exponent, how often it was dealt at each step, and to whom. */
struct history {
    unsigned char searched[LARGEST + 1];
    unsigned char attempts[LARGEST + 1][2];
    unsigned char rank[LARGEST + 1][2];
};

static bool survives(uint32_t exponent)
{
    return exponent % 3 == 1;
}

static void play_batch(struct schedule *schedule, struct history *history, unsigned rank,
                       const struct batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        uint32_t exponent = batch->exponents[i];
        schedule_ended(schedule, rank, exponent);
        if (batch->step.kind == STEP_TRIAL) {
            history->searched[exponent]++;
            end_search(schedule, &batch->step, exponent, survives(exponent));
        } else {
            history->attempts[exponent][batch->attempt]++;
            history->rank[exponent][batch->attempt] = (unsigned char)rank;
        }
    }
    schedule_credit(schedule, batch->seconds);
}

/* With `losses`, ranks also leave in the middle of a batch, and return. */
static void play_in_random_order(struct schedule *schedule, struct history *history, bool losses,
                                 unsigned *seed)
{
    struct batch held[MOST_RANKS] = {0};
    unsigned rank;
    for (unsigned busy = 0;;) {
        for (struct batch batch; schedule_deal(schedule, &rank, &batch); busy++) {
            cr_assert_eq(held[rank].count, 0);
            held[rank] = batch;
        }
        if (busy-- == 0)
            return;
        do {
            rank = (unsigned)rand_r(seed) % MOST_RANKS;
        } while (held[rank].count == 0);
        bool lost = losses && schedule->working > 1 && rand_r(seed) % 3 == 0;
        if (lost)
            held[rank].count = (size_t)rand_r(seed) % held[rank].count;
        play_batch(schedule, history, rank, &held[rank]);
        free(held[rank].exponents);
        held[rank] = (struct batch){0};
        (lost ? schedule_withdraw : schedule_request)(schedule, rank);
        rank = losses ? (unsigned)rand_r(seed) % schedule->ranks : rank;
        if (schedule->by_rank[rank].withdrawn)
            schedule_readmit(schedule, rank);
    }
}

Test(schedule, deals_every_step_exactly_once_whoever_asks)
{
    for (unsigned round = 0, seed = 3; round < 80; round++) {
        struct trial trial = {0};
        struct goal *goal = &trial.model.agenda.goal;
        bool searches = round & 2;
        goal->double_check = round & 1;
        if (searches)
            add_search(goal, search_of_bits(0, 20));
        bool losses = round >= 40;
        unsigned ranks = 1 + (unsigned)rand_r(&seed) % MOST_RANKS;
        uint32_t first = (uint32_t)rand_r(&seed) % LARGEST;
        trial_start(&trial, first, LARGEST, LARGEST, round & 4 ? ORDER_ASCENDING : ORDER_LONGEST,
                    ranks);

        struct history *history = memory_allocate(1, sizeof *history);
        play_in_random_order(&trial.schedule, history, losses, &seed);
        size_t wrong = 0;
        for (uint32_t p = first; p <= LARGEST; p++) {
            bool tested = is_prime(p) && (!searches || survives(p));
            bool twice = tested && goal->double_check;
            wrong += history->searched[p] != (is_prime(p) && searches);
            wrong += history->attempts[p][0] != tested || history->attempts[p][1] != twice;
            wrong += twice && ranks > 1 && !losses && history->rank[p][0] == history->rank[p][1];
        }
        cr_assert_eq(wrong, 0, "round %u", round);
        cr_assert_lt(schedule_unfinished(&trial.schedule), 1e-6);
        free(history);
        trial_clear(&trial);
    }
}

Test(schedule, starts_at_the_end_that_the_order_names)
{
    for (enum order order = ORDER_LONGEST; order <= ORDER_ASCENDING; order++) {
        struct trial trial = {0};
        trial_start(&trial, 3, 10000, 10000, order, 2);
        unsigned rank;
        struct batch batch;
        cr_assert(schedule_deal(&trial.schedule, &rank, &batch));
        cr_assert_eq(batch.exponents[0], order == ORDER_LONGEST ? 9973 : 3);
        free(batch.exponents);
        trial_clear(&trial);
    }
}

Test(schedule, breaks_a_tie_on_a_third_rank_if_there_is_one)
{
    for (unsigned ranks = 2; ranks <= 3; ranks++) {
        struct trial trial = {.model.agenda.goal.double_check = true};
        trial_start(&trial, 24, 28, 1, ORDER_LONGEST, ranks);
        schedule_another_attempt(&trial.schedule, &(struct step){STEP_TEST, .twice = true},
                                 &(uint32_t){9689}, 1, (unsigned[]){0, 1}, 2);
        struct batch batch;
        unsigned rank;
        cr_assert(schedule_deal(&trial.schedule, &rank, &batch));
        cr_assert_eq(rank, ranks == 3 ? 2 : 0);
        cr_assert(batch.attempt == 2 && batch.count == 1 && batch.exponents[0] == 9689);
        free(batch.exponents);
        trial_clear(&trial);
    }
}

static unsigned deal_attempt(struct schedule *schedule, unsigned attempt)
{
    struct batch batch;
    unsigned rank;
    cr_assert(schedule_deal(schedule, &rank, &batch));
    cr_assert_eq(batch.attempt, attempt);
    free(batch.exponents);
    return rank;
}

Test(schedule, keeps_a_run_that_is_taken_back_from_the_rank_of_the_other_while_it_can)
{
    struct trial trial = {.model.agenda.goal.double_check = true};
    struct schedule *schedule = &trial.schedule;
    trial_start(&trial, 9689, 9689, 1, ORDER_LONGEST, 3);
    cr_assert_eq(deal_attempt(schedule, 0), 0);
    cr_assert_eq(deal_attempt(schedule, 1), 1);
    schedule_ended(schedule, 1, 9689);
    schedule_request(schedule, 1);

    schedule_withdraw(schedule, 2);
    schedule_readmit(schedule, 2); /* so that rank 1 is first in line */
    schedule_withdraw(schedule, 0);
    cr_assert_eq(deal_attempt(schedule, 0), 2);
    schedule_withdraw(schedule, 2);
    cr_assert_eq(deal_attempt(schedule, 0), 1);
    trial_clear(&trial);
}
