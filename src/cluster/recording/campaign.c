#include "cluster/recording/campaign.h"

#include "base/compare.h"
#include "base/memory.h"
#include "checkpoint/part_log.h"
#include "computation/factor_list.h"

#include <math.h>
#include <stdlib.h>

/* Curves that took less are cheaper to run again than to log. */
#define WORTH_LOGGING 0.02

void campaign_clear(struct campaign *campaign)
{
    free(campaign->known);
    free(campaign->found);
    *campaign = (struct campaign){0};
}

static bool is_of_curves(const struct campaign *campaign)
{
    return campaign->step.kind == STEP_CURVES;
}

/* Whether the part makes those after it needless. Its `stage` is above 0 only if a curve, or P-1's
 * stage 1, stopped at a factor. Stage 2 of P-1 has one gcd, at its end, so a factor there stops
 * nothing. */
static bool is_lucky(const struct campaign *campaign, const struct logged_parts *done)
{
    if (campaign->step.kind == STEP_TRIAL)
        return done->factors != NULL && !campaign->step.searching.exhaustive;
    return done->stage > 0;
}

/* Adds finished parts to the result. Returns whether they include the lowest lucky part so far. */
static bool absorb(struct campaign *campaign, const struct logged_parts *done)
{
    struct outcome *outcome = &campaign->outcome;
    uint64_t last = done->first + (done->count - 1);
    bool is_luckiest =
        is_lucky(campaign, done) && (!campaign->has_luck || last < campaign->lucky_part);
    outcome->seconds += done->seconds;
    if (is_luckiest) {
        campaign->has_luck = true;
        campaign->lucky_part = last;
        outcome->stage = done->stage;
        outcome->sigma = is_of_curves(campaign) ? last : 0;
        free(campaign->found);
        campaign->found = NULL;
    }
    if (is_luckiest || !campaign->has_luck)
        factors_join(&campaign->found, done->factors);
    outcome->factors = campaign->found;
    return is_luckiest;
}

/* The log */

static struct part_log log_of(const struct campaign *campaign)
{
    return (struct part_log){campaign->table, campaign->number, &campaign->step.searching,
                             campaign->known};
}

static void log_parts(struct campaign *campaign, struct logged_parts done)
{
    struct part_log log = log_of(campaign);
    done.parts = campaign->step.searching.parts;
    part_log_append(&log, &done);
    campaign->has_log = campaign->table != NULL;
}

static void take_draw(void *sigma, const struct logged_parts *done)
{
    if (done->count == 0)
        *(uint64_t *)sigma = done->first;
}

/* The root chooses the number of parts, or a random first sigma. It logs the choice at once,
 * because a later run that chose differently could not use the parts' checkpoints. */
static void choose_numbering(struct campaign *campaign)
{
    struct search_spec *spec = &campaign->step.searching;
    struct part_log log = log_of(campaign);
    if (!is_of_curves(campaign)) {
        if (part_log_cut(&log) != spec->parts)
            log_parts(campaign, (struct logged_parts){0});
    } else if (spec->search.first == 0) {
        uint64_t drawn = 0;
        part_log_read(&log, take_draw, &drawn);
        search_begin_at(&spec->search, drawn != 0 ? drawn : search_random_sigma());
        if (drawn == 0)
            log_parts(campaign, (struct logged_parts){.first = spec->search.first});
    }
}

struct logged_ranges {
    struct campaign *campaign;
    struct part_range wanted;
    struct part_range *done;
    size_t count, capacity;
};

static void take_line(void *context, const struct logged_parts *done)
{
    struct logged_ranges *reading = context;
    struct campaign *campaign = reading->campaign;
    struct part_range range = {done->first, done->first + (done->count - 1)};
    if (done->count == 0 || done->parts != campaign->step.searching.parts ||
        range.first > reading->wanted.last || range.last < reading->wanted.first)
        return;
    /* A lucky part in the log counts only if it is among the curves that are wanted, and its
     * factor is not known already. */
    if (is_lucky(campaign, done) &&
        (range.last > reading->wanted.last || factors_include(campaign->known, done->factors)))
        return;
    absorb(campaign, done);
    reading->done = memory_grow(reading->done, reading->count, &reading->capacity, sizeof range);
    reading->done[reading->count++] = range;
}

/* Asking and hearing */

static int compare_ranges(const void *left, const void *right)
{
    const struct part_range *a = left, *b = right;
    return COMPARE_IN_TURN({a->first, b->first});
}

static void ask_for(struct campaign *campaign, struct part_range range)
{
    schedule_parts(campaign->schedule, campaign->number.exponent, &campaign->step, range);
    campaign->awaited += parts_count(range);
}

static void ask_for_gaps(struct campaign *campaign, struct part_range rest, struct part_range *done,
                         size_t count)
{
    if (count > 0)
        qsort(done, count, sizeof *done, compare_ranges);
    for (size_t i = 0; i < count && done[i].first <= rest.last; i++) {
        if (done[i].first > rest.first)
            ask_for(campaign, (struct part_range){rest.first, done[i].first - 1});
        if (done[i].last >= rest.last)
            return;
        rest.first = done[i].last < rest.first ? rest.first : done[i].last + 1;
    }
    ask_for(campaign, rest);
}

bool campaign_begin(struct campaign *campaign, const char *known_factors)
{
    const struct search_spec *spec = &campaign->step.searching;
    campaign->outcome = (struct outcome){campaign->number, .method = spec->search.method};
    campaign->known = known_factors != NULL ? memory_copy_text(known_factors) : NULL;
    choose_numbering(campaign);
    struct part_log log = log_of(campaign);
    struct logged_ranges reading = {campaign,
                                    .wanted = parts_of_search(spec, campaign->table != NULL)};
    part_log_read(&log, take_line, &reading);

    if (campaign->has_luck)
        reading.wanted.last = campaign->lucky_part;
    ask_for_gaps(campaign, reading.wanted, reading.done, reading.count);
    campaign->inherited = parts_count(reading.wanted) - campaign->awaited;
    free(reading.done);
    return campaign->awaited == 0;
}

static void cancel_above(struct campaign *campaign, uint64_t part)
{
    campaign->awaited -= schedule_cancel_parts(campaign->schedule, campaign->number.exponent, part);
}

bool campaign_add(struct campaign *campaign, unsigned rank, const struct search_spec *batch,
                  const struct outcome *outcome)
{
    struct outcome *sum = &campaign->outcome;
    struct part_range range = parts_of_batch(batch);
    campaign->awaited -= parts_count(range);
    if (outcome == NULL) {
        campaign->has_failed = true;
        cancel_above(campaign, 0);
        return campaign->awaited == 0;
    }
    if (is_of_curves(campaign) && outcome->stage > 0)
        range.last = outcome->sigma;
    struct logged_parts done = {range.first, parts_count(range), outcome->stage, outcome->seconds,
                                .factors = outcome->factors};
    bool is_luckiest = absorb(campaign, &done);
    if (is_luckiest) /* Every part of P-1 has the same stage 1. */
        cancel_above(campaign, campaign->step.kind == STEP_PM1 ? 0 : range.last);
    if (is_luckiest || !campaign->has_luck) {
        campaign->rank = rank;
        sum->engine = outcome->engine;
        sum->fft_length = outcome->fft_length;
    }
    sum->max_roundoff = fmax(sum->max_roundoff, outcome->max_roundoff);
    sum->errors += outcome->errors;
    outcome_count_threads(sum, outcome->threads);
    if (!is_of_curves(campaign) || done.seconds >= WORTH_LOGGING)
        log_parts(campaign, done);
    return campaign->awaited == 0;
}

bool campaign_forgo(struct campaign *campaign, const struct search_spec *batch)
{
    campaign->awaited -= parts_count(parts_of_batch(batch));
    return campaign->awaited == 0;
}
