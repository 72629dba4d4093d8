#include "factor/search_group.h"

#include "base/clock.h"
#include "base/note.h"

#include <math.h>
#include <string.h>

#define MOST_RETRIES 3

struct search_job *group_add(struct search_group *group, struct factoring *search,
                             const char *format, ...)
{
    struct setbacks *setbacks = &group->setbacks[group->method->has_one_number ? 0 : group->count];
    struct search_job *job = &group->jobs[group->count++];
    *job = (struct search_job){.search = search, .setbacks = setbacks};
    PRINT_ARGUMENTS(job->settings, format);
    factoring_restore(search, group->watch, &job->state, job->settings, group->method->counters);
    job->has_checkpoint = job->state.counters[0] != 0 || job->state.residue_count > 0;
    return job;
}

void job_restart(struct search_job *job)
{
    memset(job->state.counters, 0, sizeof job->state.counters);
    job->state.residue_count = 0;
    job->needs_saving = job->has_first_gcd = false;
}

void job_clear(struct search_job *job)
{
    struct outcome *outcome = &job->search->outcome;
    outcome->seconds += job->state.seconds;
    outcome->errors += job->state.errors;
    outcome->max_roundoff = fmax(outcome->max_roundoff, job->state.max_roundoff);
    snapshot_clear(&job->state);
    job->needs_saving = false;
}

/* Shares the time since the last charge among the lanes. */
static void charge_time(struct search_group *group, unsigned threads)
{
    double now = clock_seconds();
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        struct search_job *job = group->lanes[lane];
        job->state.seconds += (now - group->charged_until) * threads / group->plan.lanes;
        outcome_count_threads(&job->search->outcome, threads);
    }
    group->charged_until = now;
}

/* Gives the leader, and as many later jobs at its point as fit, a ring and a run. */
static void run_round(struct search_group *group, struct search_job *leader)
{
    size_t ready = 0;
    for (struct search_job *job = leader; job < group->jobs + group->count; job++) {
        if (!job->is_over && job->setbacks->longer_than == leader->setbacks->longer_than &&
            memcmp(job->state.counters, leader->state.counters, sizeof job->state.counters) == 0) {
            group->lanes[ready] = job;
            group->numbers[ready++] = job->state.number;
        }
    }
    group->charged_until = clock_seconds();
    struct engine_request request = *group->request;
    if (leader->setbacks->longer_than > request.longer_than)
        request.longer_than = leader->setbacks->longer_than;
    ready = group->method->fit(group, &request, ready);
    group->stopped = !supervisor_plan(group->watch->supervisor, &request, group->numbers, ready,
                                      group->squarings, &group->plan);
    if (group->stopped)
        return;
    group->method->run(group);
    ring_close(group->ring);
    charge_time(group, 1);
}

bool group_finish(struct search_group *group, struct search_job *job)
{
    while (!job->is_over && !group->stopped && !job->search->abandoned)
        run_round(group, job);
    return !group->stopped && !job->search->abandoned;
}

void group_open(struct search_group *group, unsigned registers)
{
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        group->lanes[lane]->search->outcome.engine = group->plan.request.engine;
        group->lanes[lane]->search->outcome.fft_length = group->plan.shape.length;
    }
    group->ring = ring_open(&group->plan, group->numbers, registers);
}

static void count_error(const struct search_group *group, struct search_job *job,
                        const char *warning)
{
    /* The snapshot carries the count over a stop, but only if it stands for the whole number. */
    if (group->method->has_one_number) {
        job->search->outcome.errors++;
    } else {
        job->state.errors++;
        job->needs_saving = true;
    }
    if (++job->setbacks->retries <= MOST_RETRIES) {
        supervisor_warn(group->watch->supervisor, job->state.number, "%s", warning);
        return;
    }
    supervisor_abandon(group->watch->supervisor, job->state.number, "%s kept going wrong",
                       group->method->name);
    job->search->abandoned = job->is_over = true;
}

void group_load(const struct search_group *group, unsigned phase)
{
    const unsigned first = group->method->registers[phase].first;
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        for (unsigned i = 0; i < group->method->registers[phase].count; i++)
            ring_load(group->ring, first + i, lane, group->lanes[lane]->state.residues[i]);
    }
}

/* The snapshot changes only if all of the lane's residues are good. */
static bool read_lane(const struct search_group *group, unsigned lane, const uint64_t *counters)
{
    const unsigned first = group->method->registers[counters[0]].first;
    const unsigned count = group->method->registers[counters[0]].count;
    struct snapshot *state = &group->lanes[lane]->state, fresh;
    double roundoff = ring_take_roundoff(group->ring, lane);
    bool good = roundoff <= RING_ROUNDOFF_LIMIT;
    snapshot_init(&fresh);
    for (unsigned i = 0; good && i < count; i++)
        good = ring_read(group->ring, first + i, lane, fresh.residues[i]);
    if (good) {
        for (unsigned i = 0; i < count; i++)
            mpz_swap(state->residues[i], fresh.residues[i]);
        state->residue_count = count;
        state->max_roundoff = fmax(state->max_roundoff, roundoff);
        memcpy(state->counters, counters, group->method->counters * sizeof *counters);
        group->lanes[lane]->needs_saving = true;
    }
    snapshot_clear(&fresh);
    return good;
}

bool group_read(struct search_group *group, const uint64_t *counters)
{
    charge_time(group, ring_threads(group->ring));
    const struct factoring *failed = NULL;
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        struct search_job *job = group->lanes[lane];
        /* Several bad lanes of one number count as one error. */
        if (job->is_over || read_lane(group, lane, counters) || job->search == failed)
            continue;
        failed = job->search;
        job->setbacks->longer_than = group->plan.shape.length;
        count_error(group, job, group->method->roundoff_warning);
    }
    return failed == NULL;
}

void group_save(struct search_group *group, struct search_job *job, double least_seconds)
{
    charge_time(group, 1);
    if (!job->needs_saving || job->search->abandoned || job->state.seconds < least_seconds)
        return;
    job->state.done = (uint64_t)group->method->squarings_until(group, job->state.counters);
    job->state.total = (uint64_t)group->squarings;
    supervisor_save(group->watch->supervisor, &job->state);
    job->needs_saving = false;
    job->has_checkpoint = true;
}

bool group_obey(struct search_group *group, const uint64_t *counters)
{
    if (!watch_is_due(group->watch))
        return true;
    size_t numbers = group->method->has_one_number ? 1 : group->plan.lanes;
    double fraction = group->method->squarings_until(group, counters) / group->squarings;
    enum directive directive = watch_poll(group->watch, group->numbers, numbers, fraction);
    charge_time(group, ring_threads(group->ring));
    if (directive == DIRECTIVE_CONTINUE)
        return true;
    bool good = group_read(group, counters);
    for (size_t i = 0; i < group->count; i++)
        group_save(group, &group->jobs[i], 0);
    group->stopped = directive == DIRECTIVE_STOP;
    return good && !group->stopped;
}

bool group_take_gcd(struct search_group *group, struct search_job *job, mpz_t divisor,
                    const mpz_t modulus, const mpz_t cofactor, bool last)
{
    mpz_gcd(divisor, job->state.residues[group->method->product], modulus);
    mpz_mul(divisor, divisor, cofactor);
    mpz_divexact(divisor, divisor, modulus);
    charge_time(group, 1);
    if (mpz_cmp(divisor, cofactor) == 0 && mpz_sizeinbase(divisor, 2) > SEARCH_NEVER_WHOLE_BITS) {
        job_restart(job);
        count_error(group, job, group->method->zeroed_warning);
        return false;
    }
    job->is_over = last || (mpz_cmp_ui(divisor, 1) > 0 && !job->search->spec.exhaustive);
    job->needs_saving = job->needs_saving && !job->is_over;
    return true;
}
