#include "report/forecast.h"

#include "arith/fft/speed_model.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/memory_limit.h"
#include "base/primes.h"
#include "factor/estimate.h"
#include "record/facts.h"
#include "report/calibration.h"
#include "report/prospects.h"
#include "schedule/batching.h"
#include "schedule/simulation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SAMPLE_CAPACITY 4096
#define TIMED_SIZES 5
#define SECONDS_PER_TIMING 0.3
#define LONGEST_CALIBRATION 1.6 /* no timing starts after so many seconds */

#define WORTHWHILE_SHARE (2.0 / 3) /* of its cores, that a team turns into speed */

#define PROGRAM_BYTES 30e6 /* with MPI and hwloc */
#define ROOT_BYTES_PER_EXPONENT 5
#define STAGE_ONE_HEADER_BYTES 180

/* Evenly spread exponents, ascending, each standing for `weight` of the sweep's. */
struct exponent_sample {
    uint32_t exponents[SAMPLE_CAPACITY];
    size_t count;
    double weight;
};

struct surveyor {
    struct agenda *agenda;
    const struct set *set;
    struct exponent_sample *sample;
    struct forecast *forecast;
    struct search_audit audit;
    size_t next_named;
    uint64_t stride, seen;
};

/* Whenever the sample fills up, every other exponent is dropped. */
static void survey_one(struct surveyor *surveyor, uint32_t exponent)
{
    struct forecast *forecast = surveyor->forecast;
    struct exponent_sample *sample = surveyor->sample;
    forecast->least = forecast->count++ == 0 ? exponent : forecast->least;
    forecast->greatest = exponent;
    if (surveyor->set->family == FAMILY_MERSENNE) {
        const struct spans *named = &surveyor->set->named;
        size_t *next = &surveyor->next_named;
        while (*next < named->count && named->items[*next].last < exponent)
            ++*next;
        if (*next < named->count && named->items[*next].first <= exponent && !is_prime(exponent))
            return; /* its row costs nothing */
    }
    search_audit_add(&surveyor->audit, exponent);
    if ((surveyor->seen++ & (surveyor->stride - 1)) != 0)
        return;
    if (sample->count == SAMPLE_CAPACITY) {
        sample->count /= 2;
        surveyor->stride *= 2;
        for (size_t i = 0; i < sample->count; i++)
            sample->exponents[i] = sample->exponents[2 * i];
    }
    sample->exponents[sample->count++] = exponent;
    if (record_verdict(agenda_peek(surveyor->agenda, exponent)) == VERDICT_UNDECIDED)
        forecast->primes += (double)surveyor->stride * prime_chance(exponent);
}

static bool survey(struct cost_model *model, const struct forecast_settings *settings,
                   struct exponent_sample *sample, struct forecast *forecast,
                   struct failure *failure)
{
    const struct set *set = &model->agenda.work.set;
    struct surveyor surveyor = {&model->agenda,       set,        sample, forecast,
                                .audit.model = model, .stride = 1};
    if (settings->exponents != NULL) {
        for (size_t i = 0; i < settings->count; i++)
            survey_one(&surveyor, settings->exponents[i]);
    } else {
        struct set_walk *walk = set_walk_open(set);
        for (uint32_t member = 0; set_walk_next(walk, &member);)
            survey_one(&surveyor, set_number(set, member).exponent);
        set_walk_close(walk);
    }
    sample->weight = sample->count > 0 ? (double)surveyor.seen / (double)sample->count : 1;
    return search_audit_conclude(&surveyor.audit, failure);
}

/* Real seconds over model seconds, for numbers of this size. */
static double time_one_size(struct cost_model *model, uint32_t exponent, size_t at_hand)
{
    struct step first = agenda_next_step(&model->agenda, exponent);
    struct outlook outlook = cost_of(model, exponent);
    double trial_share = first.kind == STEP_TRIAL ? outlook.next_seconds / outlook.seconds : 0;
    double trial = trial_share > 0 ? calibrate_trial(&first.searching.search, model->request.isa,
                                                     exponent, trial_share * SECONDS_PER_TIMING)
                                   : 1;
    double squaring = calibrate_squaring(&model->request, exponent, at_hand,
                                         fmax(1 - trial_share, 0.1) * SECONDS_PER_TIMING);
    return trial_share * trial + (1 - trial_share) * squaring;
}

/* Times the sizes in the middle of TIMED_SIZES parts of equal cost. */
static double measure_slowness(struct cost_model *model, const struct exponent_sample *sample,
                               size_t at_hand)
{
    double total = 0;
    for (size_t i = 0; i < sample->count; i++)
        total += cost_of(model, sample->exponents[i]).seconds;

    double passed = 0, slowness = 0, deadline = clock_seconds() + LONGEST_CALIBRATION;
    unsigned timed = 0;
    for (size_t i = 0; i < sample->count; i++) {
        passed += cost_of(model, sample->exponents[i]).seconds;
        while (timed < TIMED_SIZES && passed >= total * (timed + 0.5) / TIMED_SIZES &&
               (timed == 0 || clock_seconds() < deadline)) {
            slowness += time_one_size(model, sample->exponents[i], at_hand);
            timed++;
        }
    }
    return slowness / timed;
}

/* With ranks to spare, numbers are tested one at a time. The slowest number then sets the wall
 * time, and two that each take over half of that need separate ranks. */
static uint64_t count_useful_ranks(struct cost_model *model, const struct exponent_sample *sample)
{
    double longest = 1e-9, total = 0, long_ones = 0;
    for (size_t i = sample->count; i-- > 0;) {
        const uint32_t *exponent = &sample->exponents[i];
        struct steps steps;
        agenda_steps(&model->agenda, *exponent, &steps);
        double chance = 1, in_a_row = 0, searching = 0, test = 0, runs = 0;
        for (const struct step *step = steps.at; step < steps.at + steps.count; step++) {
            struct cost cost = cost_of_step(model, *exponent, step);
            uint64_t one = 1;
            if (step->kind == STEP_TEST) {
                in_a_row += test = cost_of_group(model, step, exponent, 1);
                runs = chance * (1 + step->twice);
            } else if (step->kind == STEP_CURVES) {
                in_a_row += cost_of_curves(model, *exponent, &step->searching.search, &one);
            } else if (step_is_search(step)) {
                searching += batching_spread_seconds(model, *exponent, step);
            } else {
                searching += cost.seconds;
            }
            total += step->kind == STEP_TEST ? runs * test : chance * cost.seconds;
            chance *= cost.survival;
        }
        longest = fmax(longest, searching + in_a_row);
        long_ones += fmax(searching > longest / 2, test > longest / 2 ? runs : 0);
    }
    return (uint64_t)fmax(ceil(sample->weight * fmax(total / longest, long_ones) - 1e-6), 1);
}

/* Each of the tests that `useful_ranks` can run at once may have a team as large as the longest
 * has. */
static void allow_for_teams(const struct cost_model *model, const struct exponent_sample *sample,
                            struct forecast *forecast)
{
    struct modulus largest = cost_number(model, sample->exponents[sample->count - 1]);
    struct shape shape = engine_choose(&model->request, &largest, 1).shape;
    forecast->largest_team = speed_model_useful_threads(shape, forecast->ranks_per_node);
    unsigned worthwhile = forecast->largest_team;
    while (speed_model_team(shape, worthwhile) < WORTHWHILE_SHARE * worthwhile)
        worthwhile--;
    forecast->worthwhile_ranks = forecast->useful_ranks * worthwhile;
    forecast->useful_ranks *= forecast->largest_team;
}

static void add_tests_and_memory(struct cost_model *model, const struct exponent_sample *sample,
                                 struct forecast *forecast)
{
    for (size_t i = 0; i < sample->count; i++) {
        struct modulus number = cost_number(model, sample->exponents[i]);
        size_t count =
            (size_t)ceil(sample->weight * (double)batching_lane_mates(sample->exponents, i + 1));
        forecast->tested += sample->weight * cost_of(model, number.exponent).test_chance;
        size_t bytes = footprint_memory(model, &model->request, number.exponent, count);
        forecast->rank_bytes = fmax(forecast->rank_bytes, PROGRAM_BYTES + (double)bytes);
    }
    forecast->disk =
        footprint_disk(model, sample->exponents, sample->count, sample->weight, forecast->ranks);
    forecast->root_bytes = ROOT_BYTES_PER_EXPONENT * (double)forecast->count;
}

static void add_searches(struct cost_model *model, const struct exponent_sample *sample,
                         struct forecast *forecast)
{
    for (size_t i = 0; i < sample->count; i++) {
        uint32_t exponent = sample->exponents[i];
        double chance = 0, kept = sample->weight * footprint_stage_one_chance(model, exponent);
        if (prospects_chance(&model->agenda, exponent, &chance))
            forecast->searched += sample->weight;
        forecast->factored += sample->weight * chance;
        forecast->stage_one_files += kept;
        forecast->stage_one_bytes += kept * (exponent / 8.0 + STAGE_ONE_HEADER_BYTES);
    }
}

/* The sample is swept by its share of the ranks. */
static void simulate(struct cost_model *model, const struct exponent_sample *sample,
                     const struct forecast_settings *settings, double slowness,
                     struct forecast *forecast)
{
    double most = fmax((double)sample->count * forecast->largest_team,
                       (double)forecast->useful_ranks / sample->weight);
    double share = fmin(forecast->ranks / sample->weight, 2 * most);
    unsigned ranks = (unsigned)fmax(round(share), 1);
    double *speeds = memory_allocate(ranks, sizeof *speeds);
    for (unsigned rank = 0; rank < ranks; rank++)
        speeds[rank] = 1 / slowness;
    uint32_t *exponents = memory_allocate(sample->count, sizeof *exponents);
    memcpy(exponents, sample->exponents, sample->count * sizeof *exponents);

    struct schedule schedule;
    schedule_init(&schedule, model, settings->order, ranks, exponents, sample->count);
    struct simulation simulation = simulation_run(
        &schedule, &(struct imaginary_cluster){
                       speeds, .ranks_per_node = settings->teams ? forecast->ranks_per_node : 1});
    schedule_clear(&schedule);
    free(speeds);

    /* Rounding the share changes the time that the ranks are all at work, but not the tail. */
    double tail = simulation.wall_seconds - simulation.busy_seconds / ranks;
    forecast->busy_seconds = simulation.busy_seconds * sample->weight;
    forecast->wall_seconds = simulation.busy_seconds / share + tail;
}

/* As a rank will find it, if this node is like its own. */
static size_t memory_of_rank(unsigned ranks_per_node)
{
    struct memory_limit own = memory_limit_own();
    uint64_t share = memory_limit_shared().bytes / ranks_per_node, room = memory_limit_room(&own);
    return share < room ? share : room;
}

bool forecast_make(struct cost_model *model, const struct forecast_settings *settings,
                   struct forecast *forecast, struct failure *failure)
{
    unsigned threads = model->request.threads > 1 ? model->request.threads : 1;
    unsigned here = (unsigned)fmax(floor((double)sysconf(_SC_NPROCESSORS_ONLN) / threads), 1);
    *forecast = (struct forecast){
        .ranks_per_node = settings->ranks_per_node > 0 ? settings->ranks_per_node : here,
        .largest_team = 1,
        .rank_bytes = PROGRAM_BYTES,
    };
    struct exponent_sample sample = {.count = 0};
    model->request.memory_bytes = memory_of_rank(forecast->ranks_per_node);
    if (!survey(model, settings, &sample, forecast, failure))
        return false;
    if (model->request.search_bytes == 0) {
        forecast->search_bytes =
            prospects_memory(model, sample.exponents, sample.count, sample.weight);
        model->request.search_bytes = forecast->search_bytes;
    }
    forecast->worthwhile_ranks = forecast->useful_ranks =
        sample.count > 0 ? count_useful_ranks(model, &sample) : 1;
    if (sample.count > 0 && settings->teams)
        allow_for_teams(model, &sample, forecast);
    forecast->ranks = settings->ranks > 0 ? settings->ranks
                                          : (unsigned)fmin(forecast->ranks_per_node,
                                                           (double)forecast->useful_ranks);
    if (sample.count == 0)
        return true;

    add_tests_and_memory(model, &sample, forecast);
    add_searches(model, &sample, forecast);
    size_t at_hand = (size_t)fmax(ceil(forecast->tested / forecast->ranks), 1);
    if (model->agenda.goal.family == FAMILY_FERMAT)
        at_hand = 1;
    simulate(model, &sample, settings, measure_slowness(model, &sample, at_hand), forecast);
    return true;
}
