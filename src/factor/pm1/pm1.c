#include "factor/pm1/pm1.h"

#include "factor/search_group.h"
#include "factor/split.h"

#include <inttypes.h>
#include <math.h>

/* With more than this for all the lanes, numbers go one at a time. */
#define LANES_BYTES ((size_t)512 << 20)

/* A gcd costs some thousands of squarings, so one between the stages pays only before a long
 * second stage. The product of stage 2 starts from x - 1, so the last gcd covers both. */
#define LONG_SECOND_STAGE 1000000

/* After this much work, the state is saved before a gcd, which cannot be interrupted. */
#define SLOW_GCD_SECONDS 10.0

/* A snapshot's counters. */
enum counter {
    PHASE,
    POSITION, /* bits of stage 1, or giant steps of stage 2 */
    COUNTERS,
};

enum phase {
    PHASE_STAGE_ONE,
    PHASE_STAGE_TWO,
    PHASE_OVER,
};

size_t pm1_count_sharing(const struct search *search, const struct modulus *numbers, size_t count)
{
    size_t sharing = 1;
    while (sharing < count && sharing < ENGINE_MAX_LANES &&
           pm1_shape_for(numbers[sharing], search).pairs.stride ==
               pm1_shape_for(numbers[0], search).pairs.stride)
        sharing++;
    return sharing;
}

/* The limits of the lengths allow for one test. A longer search would now and then pass the bound
 * on round-off, and make a sound host look faulty. */
static bool needs_headroom(const struct pm1_shape *shape, struct modulus number)
{
    return shape->stage_one_cost + shape->stage_two_cost > number.exponent;
}

size_t pm1_fit_request(struct engine_request *request, const struct pm1_shape *shape,
                       struct modulus number)
{
    if (needs_headroom(shape, number))
        engine_leave_headroom(request, number);
    struct engine_plan plan = engine_choose_alike(request, number, ENGINE_MAX_LANES);
    size_t bytes = shape->registers * plan.register_bytes;
    bool has_room = request->memory_bytes == 0 || bytes <= request->memory_bytes / 2;
    return bytes <= LANES_BYTES && has_room ? plan.lanes : 1;
}

static size_t fit(struct search_group *group, struct engine_request *request, size_t ready)
{
    struct pm1_shape *shape = group->context;
    *shape = pm1_shape_for(group->numbers[0], &group->lanes[0]->search->spec.search);
    group->squarings = shape->stage_one_cost + shape->stage_two_cost;
    const size_t most = pm1_fit_request(request, shape, group->numbers[0]);
    size_t count = ready < most ? ready : most;
    if (needs_headroom(shape, group->numbers[0])) {
        count = engine_choose(request, group->numbers, count).lanes;
        for (size_t lane = 1; lane < count; lane++)
            engine_leave_headroom(request, group->numbers[lane]);
    }
    return count;
}

static double squarings_until(const struct search_group *group, const uint64_t *counters)
{
    const struct pm1_shape *shape = group->context;
    const double position = (double)counters[POSITION];
    if (counters[PHASE] == PHASE_STAGE_ONE)
        return shape->stage_one_cost * fmin(1, position * M_LN2 / (double)shape->pairs.b1);
    bool partly = counters[PHASE] == PHASE_STAGE_TWO && counters[POSITION] < shape->pairs.giants;
    double share = partly ? position / (double)shape->pairs.giants : 1;
    return shape->stage_one_cost + share * shape->stage_two_cost;
}

static void begin_phase(struct snapshot *state, enum phase phase, unsigned residue_count)
{
    state->counters[PHASE] = phase;
    state->counters[POSITION] = 0;
    state->residue_count = residue_count;
}

static bool run_stage_one(struct search_group *group, uint64_t position)
{
    if (position > 0)
        group_load(group, PHASE_STAGE_ONE);
    struct stage_one stage;
    stage_one_init(&stage, group->context, group->ring, group->numbers, group->plan.lanes,
                   position);
    bool good = true;
    while (good && stage.done < stage.bits) {
        stage_one_step(&stage);
        good = group_obey(group, (const uint64_t[]){PHASE_STAGE_ONE, stage.done});
    }
    good = good && group_read(group, (const uint64_t[]){PHASE_STAGE_ONE, stage.done});
    stage_one_clear(&stage);

    for (unsigned lane = 0; good && lane < group->plan.lanes; lane++) {
        struct snapshot *state = &group->lanes[lane]->state;
        mpz_sub_ui(state->residues[PM1_PRODUCT], state->residues[PM1_POWER], 1);
        modulus_reduce(state->residues[PM1_PRODUCT], state->number);
        begin_phase(state, PHASE_STAGE_TWO, 2);
    }
    return good;
}

static bool run_stage_two(struct search_group *group, uint64_t position)
{
    const struct pm1_shape *shape = group->context;
    struct pairing pairing;
    pairing_init(&pairing, &shape->pairs, position);
    stage_two_begin(&pairing, group->ring, group->plan.lanes);
    bool good = true;
    while (good && pairing.done < shape->pairs.giants) {
        stage_two_step(&pairing, group->ring);
        good = group_obey(group, (const uint64_t[]){PHASE_STAGE_TWO, pairing.done});
    }
    pairing_clear(&pairing);
    return good && group_read(group, (const uint64_t[]){PHASE_STAGE_TWO, shape->pairs.giants});
}

/* False if the job has to start again. One that ends with no factor leaves a snapshot to say so. */
static bool take_gcd(struct search_group *group, struct search_job *job, bool last)
{
    struct factoring *search = job->search;
    const size_t before = search->found.count;
    mpz_t cofactor, divisor;
    mpz_inits(cofactor, divisor, NULL);
    factoring_cofactor(search, cofactor);
    bool good = group_take_gcd(group, job, divisor, cofactor, cofactor, last);
    if (good && job->is_over) {
        if (mpz_cmp_ui(divisor, 1) > 0)
            split_into(search, divisor, pm1_find_part, search);
        search->outcome.stage = !last && search->found.count > 0;
        begin_phase(&job->state, PHASE_OVER, 0);
        job->needs_saving = search->found.count == before;
        group_save(group, job, SEARCH_WORTH_SAVING);
    }
    mpz_clears(cofactor, divisor, NULL);
    return good;
}

/* False if there is nothing more to do in this ring. */
static bool take_gcds(struct search_group *group, uint64_t position, bool last)
{
    for (unsigned lane = 0; lane < group->plan.lanes; lane++)
        group_save(group, group->lanes[lane], SLOW_GCD_SECONDS);
    bool any_open = false;
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        struct search_job *job = group->lanes[lane];
        if (job->is_over)
            continue;
        if (!take_gcd(group, job, last) ||
            !group_obey(group, (const uint64_t[]){PHASE_STAGE_TWO, position}))
            return false;
        any_open = any_open || !job->is_over;
    }
    return any_open;
}

static void run_stages(struct search_group *group)
{
    const struct pm1_shape *shape = group->context;
    const uint64_t *counters = group->lanes[0]->state.counters;
    group_open(group, shape->registers);
    if (counters[PHASE] == PHASE_STAGE_ONE && !run_stage_one(group, counters[POSITION]))
        return;
    const uint64_t position = counters[POSITION];
    group_load(group, PHASE_STAGE_TWO);
    const struct search_spec *spec = &group->lanes[0]->search->spec;
    uint64_t length = shape->pairs.b2 - shape->pairs.b1;
    bool pauses = length >= LONG_SECOND_STAGE || (length > 0 && spec->by_stages);
    if (position == 0 && pauses && !take_gcds(group, 0, false))
        return;
    if (position == shape->pairs.giants || run_stage_two(group, position))
        take_gcds(group, shape->pairs.giants, true);
}

static const struct search_method pm1_method = {
    .name = "P-1",
    .roundoff_warning = "too much round-off in P-1; going back, with a longer transform",
    .zeroed_warning = "P-1's residue became zero; starting again",
    .counters = COUNTERS,
    .product = PM1_PRODUCT,
    .registers = {[PHASE_STAGE_ONE] = {PM1_POWER, 1}, [PHASE_STAGE_TWO] = {PM1_POWER, 2}},
    .fit = fit,
    .run = run_stages,
    .squarings_until = squarings_until,
};

bool pm1_search(struct factoring *searches, size_t count, const struct engine_request *request,
                struct search_watch *watch)
{
    struct pm1_shape shape; /* of the present round */
    struct search_group group = {&pm1_method, &shape, request, .watch = watch};
    for (size_t i = 0; i < count; i++) {
        struct factoring *search = &searches[i];
        struct pairing_shape pairs =
            pm1_shape_for(search->outcome.number, &search->spec.search).pairs;
        struct search_job *job =
            group_add(&group, search, "B1 %" PRIu64 " B2 %" PRIu64 " D %u%s", pairs.b1, pairs.b2,
                      pairs.stride, factoring_mode(search).text);
        job->is_over = job->state.counters[PHASE] == PHASE_OVER;
    }
    for (size_t i = 0; i < count; i++) {
        group_finish(&group, &group.jobs[i]);
        job_clear(&group.jobs[i]);
    }
    return !group.stopped;
}

bool pm1_stopped_early(const struct search *search, struct modulus number, const char *factor)
{
    mpz_t modulus;
    bool early = mpz_init_set_str(modulus, factor, 10) == 0 &&
                 search->b2 - search->b1 >= LONG_SECOND_STAGE &&
                 pm1_stage_one_finds(modulus, number, search);
    mpz_clear(modulus);
    return early;
}
