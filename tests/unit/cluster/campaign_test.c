#include "cluster/recording/campaign.h"

#include "base/memory.h"
#include "scratch.h"

#include <stdlib.h>

TestSuite(campaign, .init = scratch_enter, .fini = scratch_leave);

#define RANKS 4
#define FIRST 100
#define CURVES 200
#define EXPONENT 10007

/* Each lucky curve finds one of these factors of M10007. */
static const char *const factors[] = {"240169", "60282169", "136255313"};

/* Imaginary ranks, whose batches end in a random order. */
struct field {
    uint64_t lucky[COUNT_OF(factors)]; /* sigmas, or 0 */
    bool exhaustive;
    const char *table, *known;
    unsigned seed;

    struct cost_model model;
    struct schedule schedule;
    struct campaign campaign;
    struct search held[RANKS];
    unsigned runs[CURVES];
    unsigned batches, finders[COUNT_OF(factors)];
    bool is_over;
};

/* A `first` of 0 has the sigmas drawn. */
static void begin(struct field *field, uint64_t first)
{
    struct search curves = {METHOD_ECM, 50000, 5000000, first, first + CURVES - 1};
    field->model = (struct cost_model){0};
    memset(field->held, 0, sizeof field->held);
    schedule_init(&field->schedule, &field->model, ORDER_LONGEST, RANKS,
                  memory_allocate(1, sizeof(uint32_t)), 0);
    field->campaign = (struct campaign){
        &field->schedule, field->table, modulus_mersenne(EXPONENT),
        .step = {STEP_CURVES, .searching = {curves, .exhaustive = field->exhaustive}}};
    field->is_over = campaign_begin(&field->campaign, field->known);
}

static void end(struct field *field)
{
    campaign_clear(&field->campaign);
    schedule_clear(&field->schedule);
    cost_model_clear(&field->model);
}

/* Deals what it can, and returns a random rank that has a batch, or NO_RANK. */
static unsigned deal(struct field *field)
{
    unsigned rank;
    for (struct batch batch; schedule_deal(&field->schedule, &rank, &batch); free(batch.exponents))
        field->held[rank] = batch.step.searching.search;
    rank = (unsigned)rand_r(&field->seed);
    for (unsigned i = 0; i < RANKS; i++) {
        if (field->held[(rank + i) % RANKS].first != 0)
            return (rank + i) % RANKS;
    }
    return NO_RANK;
}

static void end_batch(struct field *field, bool is_abandoned)
{
    unsigned rank = deal(field);
    cr_assert_neq(rank, NO_RANK, "it waits for curves that nobody has");
    struct search batch = field->held[rank];
    struct outcome outcome = {field->campaign.number, .method = METHOD_ECM, .errors = 1,
                              .seconds = 1};
    struct buffer found = {0};
    for (uint64_t sigma = batch.first; sigma <= batch.last && outcome.stage == 0; sigma++) {
        field->runs[sigma - field->campaign.step.searching.search.first]++;
        for (size_t i = 0; i < COUNT_OF(factors); i++) {
            if (field->lucky[i] != sigma)
                continue;
            buffer_print(&found, "%s%s", found.length > 0 ? "*" : "", factors[i]);
            outcome.stage = field->exhaustive ? 0 : 2;
            outcome.sigma = sigma;
            field->finders[i] = rank;
        }
    }
    outcome.factors = found.text;
    field->held[rank].first = 0;
    field->batches++;
    schedule_ended(&field->schedule, rank, EXPONENT);
    schedule_request(&field->schedule, rank);
    field->is_over = campaign_add(&field->campaign, rank, &(struct search_spec){.search = batch},
                                  is_abandoned ? NULL : &outcome);
    buffer_clear(&found);
}

static void play_out(struct field *field)
{
    while (!field->is_over)
        end_batch(field, false);
    cr_assert_eq(deal(field), NO_RANK, "it is over while curves are out");
}

/* How many curves from the first on were run exactly once. None may have been run twice. */
static unsigned count_leading_runs(const struct field *field)
{
    unsigned leading = 0;
    for (unsigned i = 0; i < CURVES; i++) {
        cr_assert_leq(field->runs[i], 1, "curve %u", i);
        leading += leading == i && field->runs[i] == 1;
    }
    return leading;
}

Test(campaign, the_lowest_lucky_curve_wins_in_whatever_order_batches_end)
{
    unsigned overtaken = 0;
    for (unsigned seed = 0; seed < 40; seed++) {
        struct field field = {{FIRST + 9 + seed, FIRST + seed, FIRST + 45 + seed}, .seed = seed};
        begin(&field, FIRST);
        play_out(&field);
        const struct outcome *outcome = &field.campaign.outcome;
        cr_assert(outcome->stage == 2 && outcome->sigma == FIRST + seed, "seed %u", seed);
        cr_assert_str_eq(outcome->factors, factors[1]);
        cr_assert_eq(field.campaign.rank, field.finders[1]);
        cr_assert(count_leading_runs(&field) > seed && field.runs[CURVES - 1] == 0);
        overtaken += field.runs[9 + seed];
        end(&field);
    }
    cr_assert_gt(overtaken, 5, "a higher lucky curve was hardly ever run");
}

Test(campaign, an_exhaustive_one_runs_every_curve_and_adds_up_factors_and_costs)
{
    struct field field = {{FIRST + CURVES - 1, FIRST, FIRST + 90}, .exhaustive = true};
    begin(&field, FIRST);
    play_out(&field);
    const struct outcome *outcome = &field.campaign.outcome;
    cr_assert(count_leading_runs(&field) == CURVES && field.batches > RANKS && outcome->stage == 0);
    cr_assert_str_eq(outcome->factors, "240169*60282169*136255313");
    cr_assert(outcome->seconds == field.batches && outcome->errors == field.batches);
    end(&field);
}

Test(campaign, an_abandoned_batch_ends_it_once_the_others_are_back)
{
    struct field field = {0};
    begin(&field, FIRST);
    end_batch(&field, true);
    play_out(&field);
    cr_assert(field.campaign.has_failed && field.batches == RANKS && field.runs[CURVES - 1] == 0);
    end(&field);
}

Test(campaign, after_a_stop_it_runs_only_what_its_log_lacks)
{
    struct field field = {{FIRST + CURVES - 1}, .table = "t.csv"};
    begin(&field, FIRST);
    while (field.batches < 3)
        end_batch(&field, false);
    cr_assert(field.campaign.has_log && !field.is_over);
    end(&field);
    begin(&field, FIRST);
    play_out(&field);
    cr_assert(count_leading_runs(&field) == CURVES &&
              field.campaign.outcome.seconds == field.batches);
    end(&field);

    begin(&field, FIRST);
    cr_assert(field.is_over && field.campaign.outcome.sigma == FIRST + CURVES - 1);
    cr_assert_str_eq(field.campaign.outcome.factors, factors[0]);
    end(&field);

    field.known = factors[0]; /* so the lucky curve has to look again */
    begin(&field, FIRST);
    cr_assert(!field.is_over && field.campaign.outcome.factors == NULL);
    end(&field);
}

Test(campaign, sigmas_that_were_drawn_at_random_stay_the_same_after_a_stop)
{
    struct field field = {.table = "t.csv"};
    begin(&field, 0);
    struct search drawn = field.campaign.step.searching.search;
    cr_assert(drawn.first >= ECM_LEAST_RANDOM_SIGMA && search_count(&drawn) == CURVES);
    end_batch(&field, false);
    end(&field);
    begin(&field, 0);
    cr_assert_eq(field.campaign.step.searching.search.first, drawn.first);
    play_out(&field);
    cr_assert_eq(count_leading_runs(&field), CURVES);
    end(&field);
}
