#include "base/memory.h"
#include "base/primes.h"
#include "schedule/simulation.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* A schedule of one search, and no test, for some primes in a row. */
struct sweep {
    struct cost_model model;
    struct schedule schedule;
    unsigned cuts, parts; /* of the latest cut */
    uint32_t cut_before;  /* by an earlier run */
};

static void begin(struct sweep *sweep, struct search search, uint32_t first, size_t count,
                  unsigned ranks)
{
    sweep->model.agenda.goal =
        (struct goal){.test = test_spec_for(METHOD_LL), true, .searches = {search}, 1};
    uint32_t *exponents = memory_allocate(count, sizeof *exponents);
    for (size_t i = 0; i < count; exponents[i++] = first++) {
        while (!is_prime(first))
            first++;
    }
    schedule_init(&sweep->schedule, &sweep->model, ORDER_LONGEST, ranks, exponents, count);
}

static void end(struct sweep *sweep)
{
    schedule_clear(&sweep->schedule);
    cost_model_clear(&sweep->model);
}

static void note_cut(void *context, uint32_t exponent, unsigned parts)
{
    struct sweep *sweep = context;
    cr_assert(sweep->cut_before == 0 || exponent == sweep->cut_before);
    sweep->cuts++;
    sweep->parts = parts;
}

static unsigned recall_cut(void *context, uint32_t exponent, const struct step *step)
{
    cr_assert(step_is_search(step));
    return exponent == ((struct sweep *)context)->cut_before ? 7 : 0;
}

/* Gives each rank its first batch, and returns how many numbers those have. */
static size_t deal_once(struct sweep *sweep)
{
    sweep->schedule.take_up = note_cut;
    sweep->schedule.earlier_cut = recall_cut;
    sweep->schedule.context = sweep;
    size_t count = 0;
    unsigned rank;
    for (struct batch batch; schedule_deal(&sweep->schedule, &rank, &batch); free(batch.exponents))
        count += batch.count;
    return count;
}

static unsigned count_parts(struct search search, uint32_t first, size_t count, unsigned ranks,
                            bool lacks_checkpoints)
{
    struct sweep sweep = {.model.lacks_checkpoints = lacks_checkpoints};
    begin(&sweep, search, first, count, ranks);
    deal_once(&sweep);
    end(&sweep);
    return sweep.parts;
}

static const struct search long_pm1 = {METHOD_PM1, .b1 = 100000, .b2 = 1000000000000};

Test(parts, a_search_is_cut_only_if_it_is_long_and_ranks_would_idle)
{
    struct search trial = search_of_bits(0, 64);
    cr_assert_eq(count_parts(trial, 100003, 1, 2, false), 128);
    cr_assert_eq(count_parts(trial, 100003, 1, 1, false), 0);
    cr_assert_eq(count_parts(trial, 100003, 2, 2, false), 0);
    cr_assert_eq(count_parts(trial, 100003, 100, 8, false), 0);
    cr_assert_eq(count_parts(trial, 191, 1, 2, false), 0);
    cr_assert_eq(count_parts(search_of_bits(0, 44), 100003, 1, 2, false), 0);

    unsigned parts = count_parts(long_pm1, 20011, 1, 4, false);
    cr_assert(parts >= 4 && parts <= 16 && parts % 4 == 0, "%u parts", parts);
    cr_assert_eq(count_parts(long_pm1, 20011, 1, 4, true), 4);
    cr_assert_eq(count_parts(long_pm1, 20011, 4, 4, false), 0);
    struct search mostly_stage_one = {METHOD_PM1, .b1 = 100000000, .b2 = 101000000};
    cr_assert_eq(count_parts(mostly_stage_one, 20011, 1, 4, false), 0);
}

Test(parts, a_search_that_was_cut_before_joins_no_batch_and_keeps_its_parts)
{
    const struct search searches[] = {search_of_bits(0, 20), {METHOD_PM1, .b1 = 10, .b2 = 100}};
    for (size_t i = 0; i < COUNT_OF(searches); i++) {
        struct sweep sweep = {.cut_before = 10061}; /* the fifth of eight */
        begin(&sweep, searches[i], 10007, 8, 1);
        size_t dealt = deal_once(&sweep);
        for (unsigned round = 0; round < 8; round++) {
            schedule_request(&sweep.schedule, 0);
            dealt += deal_once(&sweep);
        }
        cr_assert(dealt == 7 && sweep.cuts == 1 && sweep.parts == 7);
        end(&sweep);
    }
}

static double simulate(struct search search, uint32_t first, size_t count, unsigned ranks)
{
    struct sweep sweep = {0};
    begin(&sweep, search, first, count, ranks);
    double work = schedule_unfinished(&sweep.schedule);
    double seconds = simulation_run(&sweep.schedule, &(struct imaginary_cluster){0}).wall_seconds;
    cr_assert_lt(schedule_unfinished(&sweep.schedule), 1e-6 * work);
    for (enum step_kind kind = 0; kind < STEP_KIND_COUNT; kind++)
        cr_assert_eq(sweep.schedule.under_way[kind].count, 0);
    end(&sweep);
    return seconds;
}

Test(parts, a_few_long_searches_keep_many_ranks_busy)
{
    struct search trial = search_of_bits(70, 78);
    double alone = simulate(trial, 100000007, 3, 1);
    cr_assert_gt(alone / simulate(trial, 100000007, 3, 2), 0.97 * 2);
    cr_assert_gt(alone / simulate(trial, 100000007, 3, 100), 0.97 * 100);
    cr_assert_gt(simulate(long_pm1, 20011, 1, 1) / simulate(long_pm1, 20011, 1, 2), 1.7);
    cr_assert_gt(simulate(long_pm1, 20011, 1, 1) / simulate(long_pm1, 20011, 10, 40), 3);
}
