#include "factor/pm1/pm1.h"

#include "factor/pm1/budget.h"
#include "factor/pm1/pairs.h"
#include "factor/pm1/replay.h"
#include "factor/pm1/snapshots.h"
#include "factor/pm1/stage_one.h"
#include "factor/room.h"

#include <math.h>
#include <string.h>

/* After this much work, the state is saved before a gcd, which cannot be interrupted. */
#define SLOW_GCD_SECONDS 10.0

/* The present round of a group. */
struct round {
    const struct search_spec *spec;
    struct stage_two_shape shape;
    struct pm1_work work;
    struct pm1_layout layout;
    double stage_one_squarings;
    struct stage_two stage_two;
    uint64_t counters[PM1_COUNTERS]; /* of the ring, in stage 2 */
};

size_t pm1_count_sharing(const struct search *search, const struct modulus *numbers, size_t count)
{
    const struct stage_two_shape first = pm1_shape_for(numbers[0], search);
    size_t sharing = 1;
    for (; sharing < count && sharing < ENGINE_MAX_LANES; sharing++) {
        const struct stage_two_shape own = pm1_shape_for(numbers[sharing], search);
        if (own.stride != first.stride || own.by_polynomials != first.by_polynomials)
            break;
    }
    return sharing;
}

static bool is_in_stage_one(const uint64_t *counters)
{
    return counters[PM1_PHASE] == PHASE_STAGE_ONE || counters[PM1_PHASE] == PHASE_RAISING ||
           counters[PM1_PHASE] == PHASE_POWER_OF_THREE;
}

static size_t fit(struct search_group *group, struct engine_request *request, size_t ready)
{
    struct round *round = group->context;
    const uint64_t *counters = group->lanes[0]->state.counters;
    const bool is_evaluation = counters[PM1_PHASE] == PHASE_EVALUATION;
    /* Part 0 leaves the snapshot of the whole search, which should say how much is left. */
    struct search_spec spec = *round->spec;
    spec.parts = spec.part > 0 ? spec.parts : 0;
    round->work = (struct pm1_work){
        &round->shape,
        pm1_range_for(&round->shape, &spec, is_evaluation ? counters[PM1_PRIMES_DONE] : 0),
        is_evaluation, stage_two_position_in(counters + PM1_POSITION),
        (unsigned)counters[PM1_FIRST_DEGREE]};
    const struct engine_plan plan =
        pm1_plan(&round->work, request, group->numbers,
                 counters[PM1_PHASE] == PHASE_POWER_OF_THREE ? 1 : ready, &round->layout);
    round->stage_one_squarings =
        stage_one_cost(round->shape.b1, stage_one_window(round->shape.b1, SIZE_MAX));
    group->squarings = round->stage_one_squarings + round->layout.stage_two_seconds / plan.seconds;
    *request = plan.request;
    return plan.lanes;
}

static double squarings_until(const struct search_group *group, const uint64_t *counters)
{
    const struct round *round = group->context;
    const double first = round->stage_one_squarings;
    if (is_in_stage_one(counters)) {
        const double done =
            (double)counters[PM1_PRIMES_DONE] + (double)counters[PM1_POSITION] * M_LN2;
        return first * fmin(1, done / (double)round->shape.b1);
    }
    const double fraction =
        counters[PM1_PHASE] == PHASE_OVER
            ? 1
            : stage_two_fraction(&round->shape, round->work.range,
                                 stage_two_position_in(counters + PM1_POSITION));
    return fmin(first + fraction * (group->squarings - first), group->squarings);
}

/* Stage 1 */

/* Loads the ring, and sets the phase in which a search that has not begun will go on. */
static void begin_stage_one(struct search_group *group, struct stage_one *stage, uint64_t *counters)
{
    const struct round *round = group->context;
    const bool can_triple = stage_one_can_triple(&group->plan);
    if (counters[PM1_PHASE] != PHASE_STAGE_ONE || counters[PM1_POSITION] > 0) {
        group_load(group, (unsigned)counters[PM1_PHASE]);
    } else if (can_triple) {
        counters[PM1_PHASE] = PHASE_POWER_OF_THREE;
    }
    const uint64_t phase = counters[PM1_PHASE];
    for (unsigned lane = 0; phase != PHASE_RAISING && lane < group->plan.lanes; lane++) {
        stage_one_load_base(group->ring, lane, group->numbers[lane],
                            phase == PHASE_STAGE_ONE ? factor_spacing(group->numbers[lane]) : 1);
    }
    const bool of_three = phase == PHASE_POWER_OF_THREE;
    *stage = (struct stage_one){group->ring,
                                of_three && can_triple ? STAGE_ONE_TRIPLING : round->layout.window,
                                .done = counters[PM1_POSITION]};
    stage_one_begin(stage, phase == PHASE_RAISING ? counters[PM1_PRIMES_DONE] : 1, round->shape.b1,
                    of_three ? factor_spacing(group->numbers[0]) : 1);
}

static bool run_stage_one(struct search_group *group)
{
    uint64_t counters[PM1_COUNTERS];
    memcpy(counters, group->lanes[0]->state.counters, sizeof counters);
    struct stage_one stage;
    begin_stage_one(group, &stage, counters);
    bool good = true;
    for (counters[PM1_POSITION] = stage.done; good && stage.done < stage.bits;) {
        stage_one_step(&stage);
        counters[PM1_POSITION] = stage.done;
        good = group_obey(group, counters);
    }
    stage_one_clear(&stage);
    if (!good || !group_read(group, counters))
        return false;
    for (unsigned lane = 0; lane < group->plan.lanes; lane++)
        pm1_begin_stage_two(group->lanes[lane]);
    return true;
}

/* A part that took its x from the whole search leaves this to part 0. */
static void keep_stage_one(const struct search_group *group)
{
    const struct round *round = group->context;
    const struct supervisor *supervisor = group->watch->supervisor;
    for (unsigned lane = 0; supervisor->keep_stage_one != NULL && lane < group->plan.lanes;
         lane++) {
        const struct search_job *job = group->lanes[lane];
        if (!job->has_first_gcd) {
            supervisor->keep_stage_one(supervisor->context, job->state.number, round->shape.b1,
                                       job->state.residues[PM1_POWER]);
        }
    }
}

/* The gcds */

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
        const struct replayed_search replayed = {search->outcome.number, search->spec.search,
                                                 room_for_search(group->request)};
        if (mpz_cmp_ui(divisor, 1) > 0)
            split_into(search, divisor, pm1_find_part, &replayed);
        search->outcome.stage = !last && search->found.count > 0;
        pm1_end(job);
        job->needs_saving = search->found.count == before;
        group_save(group, job, SEARCH_WORTH_SAVING);
    }
    mpz_clears(cofactor, divisor, NULL);
    return good;
}

/* False if there is nothing more to do in this ring. */
static bool take_gcds(struct search_group *group, bool last)
{
    const struct round *round = group->context;
    for (unsigned lane = 0; lane < group->plan.lanes; lane++)
        group_save(group, group->lanes[lane], SLOW_GCD_SECONDS);
    bool any_open = false;
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        struct search_job *job = group->lanes[lane];
        if (!job->is_over && (last || !job->has_first_gcd) &&
            (!take_gcd(group, job, last) || !group_obey(group, round->counters)))
            return false;
        any_open = any_open || !job->is_over;
    }
    return any_open;
}

/* Stage 2 */

static bool goes_on(void *context)
{
    struct search_group *group = context;
    struct round *round = group->context;
    stage_two_position_out(round->stage_two.position, round->counters + PM1_POSITION);
    return group_obey(group, round->counters);
}

static bool evaluate(struct search_group *group)
{
    struct round *round = group->context;
    mpz_t moduli[ENGINE_MAX_LANES];
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        mpz_init(moduli[lane]);
        modulus_value(moduli[lane], group->numbers[lane]);
        round->stage_two.moduli[lane] = moduli[lane];
    }
    round->counters[PM1_FIRST_DEGREE] = round->layout.size.first_degree;
    const bool good = evaluation_run(&round->stage_two, round->layout.size);
    for (unsigned lane = 0; lane < group->plan.lanes; lane++)
        mpz_clear(moduli[lane]);
    return good;
}

static bool run_stage_two(struct search_group *group)
{
    struct round *round = group->context;
    round->stage_two = (struct stage_two){
        &round->shape,
        round->work.range,
        stage_two_position_in(round->counters + PM1_POSITION),
        round->layout.width,
        group->ring,
        group->plan.lanes,
        .interruption = {goes_on, group},
    };
    if (!(round->work.is_evaluation ? evaluate(group) : pm1_pairs_run(&round->stage_two)))
        return false;
    stage_two_position_out(round->stage_two.position, round->counters + PM1_POSITION);
    return group_read(group, round->counters);
}

/* The whole */

/* Part 0 ends here, and leaves its snapshot for the other parts. */
static void hand_on(struct search_group *group)
{
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        group_save(group, group->lanes[lane], 0);
        group->lanes[lane]->is_over = true;
    }
}

static void run_stages(struct search_group *group)
{
    struct round *round = group->context;
    const struct search_spec *spec = round->spec;
    const uint64_t *counters = group->lanes[0]->state.counters;
    round->layout = pm1_layout_within(&round->work, &group->plan, group->numbers[0],
                                      room_for_search(group->request), round->layout.size.degree);
    group_open(group, round->layout.registers);
    if (is_in_stage_one(counters) && (!run_stage_one(group) || round->shape.by_polynomials))
        return;
    memcpy(round->counters, counters, sizeof round->counters);
    group_load(group, (unsigned)counters[PM1_PHASE]);
    keep_stage_one(group);

    const bool has_begun = counters[PM1_END_BABY] > 0 || counters[PM1_PRIMES_DONE] > 0;
    if (pm1_has_gcd_between_stages(spec) && !has_begun && !take_gcds(group, false))
        return;
    if (spec->parts > 0 && spec->part == 0) {
        hand_on(group);
    } else if (round->shape.giants == 0 || run_stage_two(group)) {
        take_gcds(group, true);
    }
}

static const struct search_method pm1_method = {
    .name = "P-1",
    .roundoff_warning = "too much round-off in P-1; going back, with a longer transform",
    .zeroed_warning = "P-1's residue became zero; starting again",
    .counters = PM1_COUNTERS,
    .product = PM1_PRODUCT,
    .registers = {[PHASE_STAGE_ONE] = {PM1_POWER, 1},
                  [PHASE_PAIRING] = {PM1_POWER, 2},
                  [PHASE_EVALUATION] = {PM1_POWER, 2},
                  [PHASE_RAISING] = {PM1_POWER, 2},
                  [PHASE_POWER_OF_THREE] = {PM1_POWER, 1}},
    .fit = fit,
    .run = run_stages,
    .squarings_until = squarings_until,
};

bool pm1_search(struct factoring *searches, size_t count, const struct engine_request *request,
                struct search_watch *watch)
{
    struct round round = {&searches->spec,
                          .shape = pm1_shape_for(searches->outcome.number, &searches->spec.search)};
    struct search_group group = {&pm1_method, &round, request, .watch = watch};
    for (size_t i = 0; i < count; i++)
        pm1_add_job(&group, &searches[i]);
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
                 search->b2 - search->b1 >= PM1_LONG_SECOND_STAGE &&
                 pm1_stage_one_finds(modulus, number, search);
    mpz_clear(modulus);
    return early;
}
