#include "cluster/recording/campaign.h"

#include "base/memory.h"
#include "checkpoint/part_log.h"
#include "scratch.h"

#include <stdlib.h>

TestSuite(cut_search, .init = scratch_enter, .fini = scratch_leave);

#define RANKS 4
#define PARTS 24
#define EXPONENT 10007
#define NO_PART UINT_MAX

/* Of M10007. */
static const char *const factors[] = {"240169", "60282169", "136255313"};

static const struct step long_trial = {STEP_TRIAL,
                                       .searching.search = {METHOD_TRIAL, .first = 1, .last = 70}};
static const struct step long_pm1 = {
    STEP_PM1, .searching.search = {METHOD_PM1, .b1 = 50000, .b2 = 5000000000}};

/* Imaginary ranks, whose parts of trial factoring or P-1 end in a random order. */
struct field {
    struct step step;
    unsigned finders[COUNT_OF(factors)]; /* the part that finds each, or NO_PART */
    bool ends_in_stage_one;
    const char *table, *known;
    unsigned seed;

    struct cost_model model;
    struct schedule schedule;
    struct campaign campaign;
    struct search_spec held[RANKS];
    unsigned runs[PARTS + 1];
    unsigned ended;
    bool is_over;
};

static void begin(struct field *field)
{
    field->model = (struct cost_model){.lacks_checkpoints = field->table == NULL};
    memset(field->held, 0, sizeof field->held);
    schedule_init(&field->schedule, &field->model, ORDER_LONGEST, RANKS,
                  memory_allocate(1, sizeof(uint32_t)), 0);
    field->campaign = (struct campaign){&field->schedule, field->table, modulus_mersenne(EXPONENT),
                                        .step = field->step};
    field->campaign.step.searching.parts = PARTS;
    field->is_over = campaign_begin(&field->campaign, field->known);
}

static void end(struct field *field)
{
    campaign_clear(&field->campaign);
    schedule_clear(&field->schedule);
    cost_model_clear(&field->model);
}

/* Deals what it can, and returns how many ranks have a part. */
static unsigned deal(struct field *field)
{
    unsigned rank, busy = 0;
    for (struct batch batch; schedule_deal(&field->schedule, &rank, &batch); free(batch.exponents))
        field->held[rank] = batch.step.searching;
    for (rank = 0; rank < RANKS; rank++)
        busy += field->held[rank].parts > 0;
    return busy;
}

static void end_part_of(struct field *field, unsigned rank)
{
    struct search_spec spec = field->held[rank];
    struct outcome outcome = {field->campaign.number, .method = spec.search.method, .seconds = 1,
                              .stage = field->ends_in_stage_one};
    struct buffer found = {0};
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        if (field->finders[i] == (field->ends_in_stage_one ? 0 : spec.part))
            buffer_print(&found, "%s%s", found.length > 0 ? "*" : "", factors[i]);
    }
    outcome.factors = found.text;
    field->runs[spec.part]++;
    field->ended++;
    field->held[rank].parts = 0;
    schedule_ended(&field->schedule, rank, EXPONENT);
    schedule_request(&field->schedule, rank);
    field->is_over = campaign_add(&field->campaign, rank, &spec, &outcome);
    buffer_clear(&found);
}

static void end_any_part(struct field *field)
{
    cr_assert_gt(deal(field), 0, "it waits for parts that nobody has");
    unsigned rank = (unsigned)rand_r(&field->seed) % RANKS;
    while (field->held[rank].parts == 0)
        rank = (rank + 1) % RANKS;
    end_part_of(field, rank);
}

static void play_out(struct field *field)
{
    while (!field->is_over)
        end_any_part(field);
    cr_assert_eq(deal(field), 0, "it is over while parts are out");
}

static void assert_ran_once(const struct field *field, unsigned first, unsigned last)
{
    for (unsigned part = first; part <= last; part++)
        cr_assert_eq(field->runs[part], 1, "part %u", part);
}

Test(cut_search, the_lowest_part_of_trial_factoring_wins_in_whatever_order_they_end)
{
    unsigned overtaken = 0;
    for (unsigned seed = 0; seed < 40; seed++) {
        unsigned lowest = 1 + seed % 8;
        struct field field = {long_trial, {lowest, lowest + 1, lowest + 3}, .seed = seed};
        begin(&field);
        play_out(&field);
        const struct outcome *outcome = &field.campaign.outcome;
        cr_assert_str_eq(outcome->factors, factors[0], "seed %u", seed);
        cr_assert(outcome->method == METHOD_TRIAL && outcome->stage == 0 && outcome->sigma == 0);
        assert_ran_once(&field, 1, lowest);
        cr_assert(field.runs[0] == 0 && field.runs[PARTS] == 0);
        overtaken += field.runs[lowest + 1];
        end(&field);
    }
    cr_assert_gt(overtaken, 5, "a higher lucky part was hardly ever run");
}

Test(cut_search, pm1_and_exhaustive_trial_factoring_join_the_factors_of_all_parts)
{
    for (unsigned seed = 0; seed < 20; seed++) {
        struct field field = {
            seed % 2 == 0 ? long_pm1 : long_trial, {PARTS, 1 + seed, 2}, .seed = seed};
        field.step.searching.exhaustive = field.step.kind == STEP_TRIAL;
        begin(&field);
        play_out(&field);
        assert_ran_once(&field, 1, PARTS);
        cr_assert_str_eq(field.campaign.outcome.factors, "240169*60282169*136255313");
        cr_assert(field.campaign.outcome.stage == 0 && field.campaign.outcome.seconds == PARTS);
        end(&field);
    }
}

Test(cut_search, stage_2_waits_for_stage_1_where_there_are_checkpoints)
{
    struct field field = {long_pm1, {NO_PART, NO_PART, NO_PART}, .table = "t.csv"};
    begin(&field);
    cr_assert(deal(&field) == 1 && field.held[0].part == 0);
    end_any_part(&field);
    cr_assert_eq(deal(&field), RANKS);
    play_out(&field);
    assert_ran_once(&field, 0, PARTS);
    end(&field);
}

Test(cut_search, a_factor_in_stage_1_ends_pm1_with_or_without_checkpoints)
{
    for (unsigned round = 0; round < 2; round++) {
        struct field field = {long_pm1, {0, NO_PART, 0}, true, .table = round > 0 ? "t.csv" : NULL};
        begin(&field);
        play_out(&field);
        const struct outcome *outcome = &field.campaign.outcome;
        cr_assert(outcome->stage == 1 && outcome->sigma == 0);
        cr_assert_str_eq(outcome->factors, "240169*136255313");
        cr_assert_eq(field.ended, round > 0 ? 1 : RANKS);
        end(&field);
    }
}

/* As the root does when a rank has laid its work down. */
static void take_back(struct field *field, unsigned rank)
{
    uint32_t exponent;
    for (struct step step; schedule_take_cancelled(&field->schedule, rank, &exponent, &step);)
        field->is_over = campaign_forgo(&field->campaign, &step.searching);
    field->held[rank].parts = 0;
    schedule_withdraw(&field->schedule, rank);
}

Test(cut_search, cancelled_parts_are_recalled_and_not_dealt_again)
{
    struct field field = {long_trial, .finders = {2, NO_PART, NO_PART}};
    unsigned recalled[RANKS];
    begin(&field);
    cr_assert_eq(deal(&field), RANKS);
    take_back(&field, 3); /* so that part 4 waits for another rank */
    cr_assert_eq(schedule_choose_recalls(&field.schedule, recalled), 0);
    end_part_of(&field, 1);
    cr_assert(schedule_choose_recalls(&field.schedule, recalled) == 1 && recalled[0] == 2);
    take_back(&field, 2);
    cr_assert(!field.is_over && deal(&field) == 1 && field.held[0].part == 1);
    play_out(&field);
    cr_assert_eq(field.ended, 2);
    cr_assert_str_eq(field.campaign.outcome.factors, factors[0]);
    end(&field);
}

Test(cut_search, after_stops_it_runs_only_what_its_log_lacks)
{
    for (unsigned seed = 0; seed < 10; seed++) {
        struct field field = {
            seed % 2 == 0 ? long_pm1 : long_trial, {1, 9, PARTS}, .table = "t.csv", .seed = seed};
        field.step.searching.exhaustive = true;
        for (begin(&field); !field.is_over; begin(&field)) {
            cr_assert_eq(field.campaign.inherited, field.ended);
            for (unsigned i = 0; i <= seed && !field.is_over; i++)
                end_any_part(&field);
            end(&field);
        }
        assert_ran_once(&field, field.step.kind == STEP_TRIAL, PARTS);
        cr_assert_str_eq(field.campaign.outcome.factors, "240169*60282169*136255313");
        cr_assert_eq(field.campaign.outcome.seconds, field.ended);
        checkpoint_remove(field.table, field.campaign.number);
        cr_assert_not(scratch_exists("t.csv.checkpoints/M10007"));
        end(&field);
    }
}

Test(cut_search, a_log_counts_only_for_the_same_search_and_known_factors)
{
    struct field field = {long_trial, .table = "t.csv", .known = factors[0]};
    begin(&field);
    struct search_spec spec = long_trial.searching;
    struct part_log log = {"t.csv", field.campaign.number, &spec, factors[0]};
    cr_assert_eq(part_log_cut(&log), PARTS);
    spec.search.last++;
    cr_assert_eq(part_log_cut(&log), 0);
    spec.search.last--;
    spec.exhaustive = true;
    cr_assert_eq(part_log_cut(&log), 0);
    spec.exhaustive = false;
    log.known_factors = NULL;
    cr_assert_eq(part_log_cut(&log), 0);
    end(&field);
}

/* The name and the checksums are by Python's zlib, from docs/checkpoints.md. Part 3's line is torn.
 */
Test(cut_search, a_stored_log_is_read)
{
    cr_assert(folder_make("t.csv.checkpoints") && folder_make("t.csv.checkpoints/M10007"));
    scratch_write("t.csv.checkpoints/M10007/trial-14C0E586.parts",
                  BYTES("\n24 0 0 0 0.000000 1 847BE51F"
                        "\n24 2 1 0 2.500000 1 D2C1FF53"
                        "\n24 3 1 0 2.00"
                        "\n24 4 1 0 0.500000 60282169 D99C8A06"));
    struct field field = {long_trial, {NO_PART, NO_PART, NO_PART}, .table = "t.csv"};
    begin(&field);
    play_out(&field);
    cr_assert(field.ended == 2 && field.runs[1] == 1 && field.runs[3] == 1);
    cr_assert_str_eq(field.campaign.outcome.factors, factors[1]);
    cr_assert_eq(field.campaign.outcome.seconds, 2 + 2.5 + 0.5);
    end(&field);
}
