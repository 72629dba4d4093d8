#include "factor/pm1/snapshots.h"

#include "factor/pm1/powers.h"
#include "factor/pm1/shape.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void begin_phase(struct snapshot *state, enum pm1_phase phase, unsigned residue_count)
{
    memset(state->counters, 0, sizeof state->counters);
    state->counters[PM1_PHASE] = phase;
    state->residue_count = residue_count;
}

void pm1_begin_stage_two(struct search_job *job)
{
    struct snapshot *state = &job->state;
    const bool evaluates = pm1_shape_for(state->number, &job->search->spec.search).by_polynomials;
    mpz_sub_ui(state->residues[PM1_PRODUCT], state->residues[PM1_POWER], 1);
    modulus_reduce(state->residues[PM1_PRODUCT], state->number);
    begin_phase(state, evaluates ? PHASE_EVALUATION : PHASE_PAIRING, 2);
}

void pm1_end(struct search_job *job)
{
    begin_phase(&job->state, PHASE_OVER, 0);
}

/* Releases 1 and 2 always paired, with all the baby steps at once. */
static void read_older_position(struct search_job *job, const struct stage_two_shape *pairs)
{
    uint64_t *counters = job->state.counters;
    if (counters[PM1_PHASE] != PHASE_PAIRING || counters[PM1_END_BABY] > 0)
        return;
    const uint64_t giants = counters[PM1_POSITION];
    if (!pm1_shape_for(job->state.number, &job->search->spec.search).by_polynomials) {
        counters[PM1_END_BABY] = giants > 0 ? pairs->babies : 0;
        return;
    }
    begin_phase(&job->state, PHASE_EVALUATION, 2);
    if (giants > 0) {
        counters[PM1_PRIMES_DONE] =
            ((uint64_t)pairs->first_giant + giants) * pairs->stride - pairs->stride / 2 - 1;
    }
}

/* The whole search keeps its own cost. Its part 0 has taken the gcd of stage 1 too. */
static void start_from_whole(struct search_group *group, struct search_job *job,
                             const char *settings)
{
    snapshot_clear(&job->state);
    factoring_restore(job->search, group->watch, &job->state, settings, PM1_COUNTERS);
    job->state.settings = job->settings;
    job->state.seconds = job->state.max_roundoff = 0;
    job->state.errors = 0;
    const uint64_t phase = job->state.counters[PM1_PHASE];
    job->has_first_gcd = phase == PHASE_PAIRING || phase == PHASE_EVALUATION;
}

static void start_from_kept(const struct supervisor *supervisor, struct search_job *job)
{
    struct snapshot *state = &job->state;
    const uint64_t b1 = job->search->spec.search.b1;
    const uint64_t kept = supervisor->recall_stage_one(supervisor->context, state->number, b1,
                                                       state->residues[PM1_POWER]);
    if (kept == b1) {
        pm1_begin_stage_two(job);
    } else if (kept > 0) {
        mpz_set(state->residues[PM1_PRODUCT], state->residues[PM1_POWER]);
        begin_phase(state, PHASE_RAISING, 2);
        state->counters[PM1_PRIMES_DONE] = kept;
    }
    job->needs_saving = kept > 0;
}

static bool is_blank(const struct search_job *job)
{
    return job->state.counters[PM1_PHASE] == PHASE_STAGE_ONE && job->state.residue_count == 0;
}

/* The settings name the D of pairing whatever the method, so that one stage 1 serves both. */
void pm1_add_job(struct search_group *group, struct factoring *search)
{
    const struct supervisor *supervisor = group->watch->supervisor;
    const struct search_spec *spec = &search->spec;
    const struct stage_two_shape pairs =
        pm1_pairing_shape_for(search->outcome.number, &spec->search);
    const struct factoring_mode mode = factoring_mode(search);
    char bounds[64], part[64] = "", whole[sizeof group->jobs->settings];
    snprintf(bounds, sizeof bounds, "B1 %" PRIu64 " B2 %" PRIu64 " D %u", pairs.b1, pairs.b2,
             pairs.stride);
    snprintf(whole, sizeof whole, "%s%s", bounds, mode.text);
    /* The primes that are left out move the range of every part. */
    if (spec->part > 0) {
        snprintf(part, sizeof part, " part %u of %u above %" PRIu64, spec->part, spec->parts,
                 spec->b2_done);
    }

    struct search_job *job = group_add(group, search, "%s%s%s", bounds, part, mode.text);
    if (spec->part > 0 && is_blank(job))
        start_from_whole(group, job, whole);
    if (supervisor->recall_stage_one != NULL && is_blank(job))
        start_from_kept(supervisor, job);
    read_older_position(job, &pairs);
    job->is_over = job->state.counters[PM1_PHASE] == PHASE_OVER;
}
