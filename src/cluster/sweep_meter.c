#include "cluster/sweep_meter.h"

#include "base/memory.h"
#include "schedule/tail.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The most seconds between the log's lines on long tests. */
#define LONG_TESTS_INTERVAL 600.0

void sweep_meter_init(struct sweep_meter *meter, const struct workload *workload,
                      const struct schedule *schedule, const struct rank_info *rank_infos,
                      double now)
{
    *meter = (struct sweep_meter){workload, schedule, rank_infos, .began = now};
    meter->tests = memory_allocate(schedule->ranks, sizeof *meter->tests);
}

void sweep_meter_clear(struct sweep_meter *meter)
{
    free(meter->tests);
}

void sweep_meter_hear(struct sweep_meter *meter, unsigned rank, const struct report *report)
{
    meter->worked += report->worked;
    meter->inherited += report->inherited;
    meter->tests[rank] = report->test;
}

void sweep_meter_forget_test(struct sweep_meter *meter, unsigned rank)
{
    meter->tests[rank] = (struct test_progress){0};
}

void sweep_meter_tick(struct sweep_meter *meter, double now)
{
    meter->expected += (now - meter->ticked_at) * meter->speed;
    meter->speed = meter->schedule->teams->speed;
    meter->ticked_at = now;
}

static struct long_tests find_long_tests(const struct sweep_meter *meter)
{
    struct long_tests tests = {0};
    for (unsigned rank = 0; rank < meter->schedule->ranks; rank++)
        long_tests_add(&tests, &meter->tests[rank], meter->rank_infos[rank].host);
    return tests;
}

struct sweep_progress sweep_meter_read(const struct sweep_meter *meter)
{
    const struct schedule *schedule = meter->schedule;
    const struct summary *summary = &meter->workload->summary;
    double done = meter->workload->survey.earlier_seconds + meter->worked;
    double computed = meter->worked - meter->inherited;
    return (struct sweep_progress){
        .total = summary->total,
        .left = summary_left(summary) + summary->abandoned,
        .fraction = done > 0 ? done / (done + schedule_unfinished(schedule)) : 0,
        .seconds_left =
            computed > 0 ? tail_seconds_left(schedule) * meter->expected / computed : -1,
        .ranks = schedule->working,
        .tests = find_long_tests(meter),
    };
}

/* These lines come less often as the run goes on, so that they do not fill a long job's log. */
static void show_long_tests(struct sweep_meter *meter, struct progress *progress,
                            const struct long_tests *tests, double now)
{
    if (tests->named_count == 0 || now < meter->tests_due_at)
        return;
    meter->tests_due_at = now + fmin(now - meter->began, LONG_TESTS_INTERVAL);
    struct buffer line = {0};
    for (unsigned i = 0; long_tests_describe(tests, i, &line); i++)
        progress_announce(progress, "%s", line.text);
    buffer_clear(&line);
}

void sweep_meter_show(struct sweep_meter *meter, struct progress *progress, double now)
{
    struct sweep_progress reading = sweep_meter_read(meter);
    char detail[64];
    snprintf(detail, sizeof detail, "%" PRIu64 " done, %" PRIu64 " left",
             reading.total - reading.left, reading.left);
    progress_show(progress, reading.fraction, reading.seconds_left, detail);
    show_long_tests(meter, progress, &reading.tests, now);
}
