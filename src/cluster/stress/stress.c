#include "cluster/stress/stress.h"

#include "base/clock.h"
#include "base/count.h"
#include "base/memory.h"
#include "cluster/node/host_list.h"
#include "cluster/root/coordinator.h"
#include "cluster/root/deadline.h"
#include "cluster/stress/grades.h"
#include "computation/number.h"
#include "text/csv.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define MOST_ERRORS_SHOWN 3

/* The root's half of the job. */
struct stress {
    struct coordinator coordinator;
    struct deadline deadline;
    struct progress progress;
    struct grade *grades;
    double seconds;
    bool dealt;
};

/* The results */

static bool has_failed(const struct grade *grade)
{
    return !grade->reported || grade->result.errors > 0;
}

static const char *finding(const struct grade *grade)
{
    if (has_failed(grade))
        return grade->reported ? "errors" : "silent";
    return grade->slow ? "slow" : "ok";
}

static void add_timings(struct buffer *line, const struct grade *grade)
{
    for (enum burn_in_size size = 0; size < BURN_IN_SIZES; size++) {
        double seconds = grade_squaring_seconds(grade, size);
        if (seconds > 0) {
            buffer_print(line, ",%" PRIu32 ",%.4f", grade->result.exponents[size], 1000 * seconds);
        } else {
            buffer_add_text(line, ",,");
        }
    }
}

static void print_table(const struct grade *grades, unsigned count)
{
    puts("rank,host,cpu,squarings,errors,speed,isa,finding,"
         "l2_exponent,l2_ms,l3_exponent,l3_ms,memory_exponent,memory_ms");
    struct buffer line = {0};
    for (unsigned rank = 0; rank < count; rank++) {
        const struct grade *grade = &grades[rank];
        buffer_reset(&line);
        buffer_print(&line, "%u,", rank);
        csv_add_cell(&line, grade->info->host);
        buffer_add_char(&line, ',');
        if (grade->info->cpu >= 0)
            buffer_print(&line, "%d", grade->info->cpu);
        buffer_print(&line, ",%" PRIu64 ",%" PRIu64 ",%.2f,%s,%s", grade->result.squarings,
                     grade->result.errors, grade->speed, isa_name(grade->info->isa),
                     finding(grade));
        add_timings(&line, grade);
        puts(line.text);
    }
    buffer_clear(&line);
    fflush(stdout);
}

static void describe(const struct grade *grade, unsigned rank)
{
    uint64_t errors = grade->result.errors;
    if (!grade->reported) {
        note("on %s, rank %u: it fell silent", grade->info->host, rank);
    } else if (errors > 0) {
        note("on %s, rank %u: %" PRIu64 " error%s", grade->info->host, rank, errors,
             count_plural(errors));
    } else {
        note("on %s, rank %u: much slower than its like, at %.2f of the median", grade->info->host,
             rank, grade->speed);
    }
}

static enum status conclude(const struct grade *grades, unsigned count)
{
    struct buffer bad = {0};
    enum status status = STATUS_DONE;
    uint64_t squarings = 0;
    for (unsigned rank = 0; rank < count; rank++) {
        squarings += grades[rank].result.squarings;
        if (has_failed(&grades[rank]))
            status = STATUS_FAILED;
        if (has_failed(&grades[rank]) || grades[rank].slow) {
            describe(&grades[rank], rank);
            host_list_add(&bad, grades[rank].info->node);
        }
    }
    if (bad.length > 0) {
        host_list_advise(&bad);
    } else if (squarings == 0) {
        note("nothing was checked in so short a time");
    } else {
        note("no errors in %" PRIu64 " squarings on %u rank%s, and none is slow", squarings, count,
             count_plural(count));
    }
    buffer_clear(&bad);
    return status;
}

/* The root's turns */

static double seconds_left(const struct stress *stress)
{
    return stress->progress.began + stress->seconds - stress->coordinator.roster.now;
}

static const char *stop_reason(void *context)
{
    struct stress *stress = context;
    return seconds_left(stress) <= 0 ? "at the end"
                                     : deadline_check(&stress->deadline, clock_seconds());
}

/* Each rank gets one batch, which lasts the whole run. It chooses its own exponents. */
static void deal(void *context)
{
    struct stress *stress = context;
    struct roster *roster = &stress->coordinator.roster;
    uint32_t no_exponent = 0;
    struct batch batch = {.seconds = stress->seconds, .count = 1, .exponents = &no_exponent};
    for (unsigned rank = 0; !stress->dealt && rank < roster->world->size; rank++)
        roster_deal(roster, rank, batch);
    stress->dealt = true;
}

static void show_progress(void *context)
{
    struct stress *stress = context;
    double left = seconds_left(stress);
    progress_show(&stress->progress, 1 - left / stress->seconds, left, "burning in");
}

static void handle(void *context, unsigned rank, const struct event *event)
{
    struct stress *stress = context;
    struct burn_in_result *result = &stress->grades[rank].result;
    const struct outcome *outcome = &event->outcome;
    if (event->kind == EVENT_WARNING) {
        roster_warn(&stress->coordinator.roster, rank, event->text);
    } else if (event->kind == EVENT_OUTCOME || event->kind == EVENT_INTERIM) {
        uint32_t exponent = outcome->number.exponent,
                 *largest = &result->exponents[event->burn_in_size];
        *largest = exponent > *largest ? exponent : *largest;
        result->squarings += event->kind == EVENT_OUTCOME ? outcome->iterations : 0;
        result->work[event->burn_in_size] += (double)outcome->iterations * burn_in_weight(exponent);
        result->seconds[event->burn_in_size] += outcome->seconds;
    } else if (++result->errors <= MOST_ERRORS_SHOWN) {
        progress_erase(&stress->progress);
        note("error: %s %s: %s", number_name(outcome->number).text,
             roster_place(&stress->coordinator.roster, rank).text, event->text);
    }
}

static void hear(void *context, unsigned rank, const struct report *report)
{
    ((struct stress *)context)->grades[rank].reported = report->last;
}

static enum status finish(void *context)
{
    struct stress *stress = context;
    unsigned count = stress->coordinator.roster.world->size;
    if (stress->coordinator.failed)
        return STATUS_FAILED;
    for (unsigned rank = 0; rank < count; rank++) {
        if (!stress->grades[rank].reported)
            stress->grades[rank].result = (struct burn_in_result){0};
    }
    grades_assign(stress->grades, count);
    print_table(stress->grades, count);
    return conclude(stress->grades, count);
}

static const struct root_job stress_job = {
    .stop_reason = stop_reason,
    .deal = deal,
    .show_progress = show_progress,
    .handle = handle,
    .hear = hear,
    .finish = finish,
};

/* Every rank */

static void run_batch(void *request, struct mailbox *mailbox, const struct batch *batch)
{
    burn_in_run(request, batch->seconds, mailbox);
}

enum status stress_run(struct world *world, const struct stress_settings *settings)
{
    struct binding binding;
    struct engine_request request = settings->request;
    binding_choose(&binding, world, settings->pin, &request);
    struct rank_info *rank_infos = world_gather(world, &binding.info, sizeof binding.info);

    struct stress stress = {.seconds = settings->seconds};
    struct roster *roster = &stress.coordinator.roster;
    if (world->rank == WORLD_ROOT) {
        binding_warn(rank_infos, world->size, request.threads);
        stress.grades = memory_allocate(world->size, sizeof *stress.grades);
        for (unsigned rank = 0; rank < world->size; rank++)
            stress.grades[rank].info = &rank_infos[rank];
        deadline_init(&stress.deadline, INFINITY, clock_seconds());
        progress_init(&stress.progress, settings->progress);
        *roster = (struct roster){world,      &stress_job,
                                  &stress,    &stress.progress,
                                  rank_infos, .timeout = settings->rank_timeout};
        roster_init(roster, clock_seconds());
    }
    struct rank_job job = {
        .context = &request,
        .run = run_batch,
        .binding = &binding,
        .rank_timeout = settings->rank_timeout,
        .orphan_status = STATUS_FAILED,
        .orphan_advice = "there is no table",
    };
    enum status status = coordinator_run(&stress.coordinator, world, &job);
    roster_clear(roster);
    deadline_clear(&stress.deadline);
    free(stress.grades);
    free(rank_infos);
    binding_clear(&binding);
    return status;
}
