#include "fake_root.h"

#include "primality/recurrence.h"
#include "scratch.h"
#include "table/table_reader.h"

#include <stdlib.h>

#define EXPONENT 113

struct ledger root_ledger;

static struct rank_info ranks[ROOT_RANKS] = {{.host = "a"}, {.host = "b"}, {.host = "c"}};
static struct workload workload;
static struct schedule schedule;
static struct progress progress;
static struct record written;

void root_begin(struct goal goal, const char *list)
{
    const char *path = "list";
    scratch_write(path, list, strlen(list));
    for (unsigned rank = 0; rank < ROOT_RANKS; rank++) {
        ranks[rank].neighbours = 1;
        ranks[rank].own_memory.bytes = ranks[rank].shared_memory.bytes = 1 << 30;
    }
    goal.test.start = test_spec_for(goal.test.method).start;
    struct sweep_settings settings = {
        goal, {.paths = &path, .path_count = 1}, "t.csv", "t.csv", .shard.parts = 1};
    struct failure failure;
    cr_assert(workload_init(&workload, &settings, &settings.request, ranks, ROOT_RANKS, &failure) &&
                  table_begin(workload.table, true, &failure),
              "%s", failure.message);
    schedule_init(&schedule, &workload.model, ORDER_LONGEST, ROOT_RANKS, workload.exponents,
                  workload.count);
    workload.exponents = NULL;
    progress_init(&progress, PROGRESS_NONE);
    root_ledger = (struct ledger){&workload, &schedule, &progress, .rank_infos = ranks};
    recorder_begin(&root_ledger);
}

void root_end(void)
{
    ledger_clear(&root_ledger);
    schedule_clear(&schedule);
    workload_clear(&workload);
    record_clear(&written);
}

struct errand root_deal(enum step_kind kind)
{
    unsigned rank = 0;
    struct batch batch;
    cr_assert(schedule_deal(&schedule, &rank, &batch), "nothing is dealt");
    cr_assert(batch.step.kind == kind && batch.count == 1 && batch.exponents[0] == EXPONENT);
    free(batch.exponents);
    schedule_credit(&schedule, batch.seconds);
    return (struct errand){rank, batch.attempt, batch.step};
}

struct event root_event(struct errand errand, uint64_t residue)
{
    enum method method = errand.step.method;
    struct outcome test = {
        modulus_mersenne(EXPONENT),
        VERDICT_COMPOSITE,
        method,
        .has_residue = true,
        .res64 = residue,
        .iterations = method == METHOD_LL ? EXPONENT - 2 : EXPONENT,
        .start = recurrence_of(method)->usual_start.text,
        .seconds = 1,
    };
    if (proof_is_wanted(&errand.step.proof))
        test.proof = (struct proof_mark){1, .md5 = "67daa2adeea065777492982fd88182c1"};
    return (struct event){EVENT_OUTCOME, errand.step, .attempt = errand.attempt, .outcome = test,
                          .text = "some cause"};
}

void root_hear(struct errand errand, struct event event)
{
    recorder_handle(&root_ledger, errand.rank, &event);
    schedule_request(&schedule, errand.rank);
}

static void keep_row(void *rows, const struct record *record)
{
    ++*(unsigned *)rows;
    written.number = record->number;
    record_join(&written, record);
}

const struct record *root_conclude(void)
{
    unsigned rank = 0, rows = 0;
    cr_assert_not(schedule_deal(&schedule, &rank, &(struct batch){0}), "more is dealt");
    for (enum step_kind kind = 0; kind < STEP_KIND_COUNT; kind++)
        cr_assert_eq(schedule.under_way[kind].count, 0, "steps of kind %d", kind);
    cr_assert_eq(summary_left(&workload.summary), 0);
    struct failure failure;
    record_clear(&written);
    cr_assert(table_sort(workload.table, &failure) &&
                  table_read("t.csv", keep_row, &rows, &failure),
              "%s", failure.message);
    cr_assert_leq(rows, 1);
    return rows > 0 ? &written : NULL;
}
