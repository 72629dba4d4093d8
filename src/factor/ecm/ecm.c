#include "factor/ecm/ecm.h"

#include "base/primes.h"
#include "factor/ecm/budget.h"
#include "factor/ecm/chain.h"
#include "factor/ecm/replay.h"
#include "factor/ecm/trees.h"
#include "factor/room.h"
#include "factor/search_group.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Checkpoints hold these values. */
enum phase {
    PHASE_NONE = 0,
    PHASE_PAIRS = 2,
    PHASE_STAGE_ONE = 3,
    PHASE_TREES = 4,
    PHASE_OVER = 5, /* with no factor */
};

/* A snapshot's counters. */
enum counter {
    PHASE,
    POSITION, /* the least prime that is done, or where the position of stage 2 begins */
    FIRST_BABY,
    END_BABY,
    COUNTERS = POSITION + STAGE_TWO_COUNTERS,
};

struct curve {
    struct search spec; /* with its own sigma */
    mpz_t modulus;      /* the cofactor, less what could not be inverted */
    mpz_t divisor;      /* that it has found, or 1 */
};

/* The curves in hand, in the order of the group's jobs. */
struct ecm {
    struct factoring *search;
    struct stage_two_shape shape;
    mpz_t cofactor;
    struct curve curves[ENGINE_MAX_LANES];
    uint64_t last_saved; /* the highest sigma that has a snapshot, or 0 */

    /* Of the present round. */
    struct ecm_work work;
    struct ecm_layout layout;
    struct stage_two stage_two;
};

static struct curve *curve_in(const struct search_group *group, unsigned lane)
{
    struct ecm *ecm = group->context;
    return &ecm->curves[group->lanes[lane] - group->jobs];
}

static size_t fit(struct search_group *group, struct engine_request *request, size_t ready)
{
    struct ecm *ecm = group->context;
    const uint64_t b1 = ecm->search->spec.search.b1;
    ecm->work = (struct ecm_work){group->numbers[0], b1, &ecm->shape,
                                  group->lanes[0]->state.counters[PHASE] == PHASE_TREES};
    const struct engine_plan plan = ecm_plan(&ecm->work, request, ready, &ecm->layout);
    group->squarings = ecm->layout.seconds / plan.seconds +
                       (ecm->work.is_trees ? ecm_first_stage_squarings(b1) : 0);
    *request = plan.request;
    return plan.lanes;
}

static double squarings_until(const struct search_group *group, const uint64_t *counters)
{
    const struct ecm *ecm = group->context;
    const double first = fmin(ecm_first_stage_squarings(ecm->work.b1), group->squarings);
    if (counters[PHASE] == PHASE_STAGE_ONE)
        return first * fmax(0, 1 - (double)counters[POSITION] / (double)ecm->work.b1);
    const struct giant_range all = {0, ecm->shape.giants};
    const double fraction =
        counters[PHASE] == PHASE_OVER
            ? 1
            : stage_two_fraction(&ecm->shape, all, stage_two_position_in(counters + POSITION));
    return fmin(first + fraction * (group->squarings - first), group->squarings);
}

static enum phase phase_of_stage_two(const struct ecm *ecm)
{
    return ecm->shape.by_polynomials ? PHASE_TREES : PHASE_PAIRS;
}

/* The stages */

/* Leaves each curve's first point in CURVE_LOW. A factor of the denominator is left out
 * of the curve's modulus, and so counts as found. */
static void load_curves(const struct search_group *group, const mpz_t cofactor)
{
    mpz_t one;
    mpz_init_set_ui(one, 1);
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        struct curve *curve = curve_in(group, lane);
        struct suyama suyama;
        suyama_init(&suyama, curve->spec.first);
        mpz_set(curve->modulus, cofactor);
        invert_where_possible(suyama.denominator, curve->modulus);
        mpz_ptr numerators[] = {suyama.constant, suyama.x};
        for (size_t i = 0; i < 2; i++) {
            mpz_mul(numerators[i], numerators[i], suyama.denominator);
            mpz_mod(numerators[i], numerators[i], curve->modulus);
            ring_load(group->ring, i == 0 ? CURVE_CONSTANT : CURVE_LOW, lane, numerators[i]);
        }
        ring_load(group->ring, CURVE_LOW + 1, lane, one);
        suyama_clear(&suyama);
    }
    ring_freeze(group->ring, CURVE_CONSTANT);
    mpz_clear(one);
}

/* The primes go from the largest down, as chain.h asks. */
static bool run_first_stage(struct search_group *group, uint64_t b1)
{
    const uint64_t *saved = group->lanes[0]->state.counters;
    const bool resumes = saved[PHASE] == PHASE_STAGE_ONE;
    if (resumes)
        group_load(group, PHASE_STAGE_ONE);
    for (uint64_t prime = resumes ? saved[POSITION] : b1 + 1; prime-- > 2;) {
        if (!is_prime(prime))
            continue;
        for (uint64_t room = b1; room >= prime; room /= prime)
            chain_multiply(group->ring, prime);
        if (!group_obey(group, (const uint64_t[COUNTERS]){PHASE_STAGE_ONE, prime}))
            return false;
    }
    point_copy(group->ring, ECM_POINT, CURVE_LOW);
    ring_copy(group->ring, ECM_PRODUCT, CURVE_LOW + 1);
    return group_read(group, (const uint64_t[COUNTERS]){phase_of_stage_two(group->context)});
}

struct counters {
    uint64_t at[COUNTERS];
};

static struct counters counters_of_ring(const struct ecm *ecm)
{
    struct counters counters = {{phase_of_stage_two(ecm)}};
    stage_two_position_out(ecm->stage_two.position, counters.at + POSITION);
    return counters;
}

static bool goes_on(void *context)
{
    struct search_group *group = context;
    const struct counters counters = counters_of_ring(group->context);
    return group_obey(group, counters.at);
}

static bool run_second_stage(struct search_group *group)
{
    struct ecm *ecm = group->context;
    struct stage_two *stage = &ecm->stage_two;
    *stage = (struct stage_two){
        &ecm->shape,
        {0, ecm->shape.giants},
        stage_two_position_in(group->lanes[0]->state.counters + POSITION),
        ecm->layout.size.width,
        group->ring,
        group->plan.lanes,
        .interruption = {goes_on, group},
    };
    for (unsigned lane = 0; lane < group->plan.lanes; lane++)
        stage->moduli[lane] = curve_in(group, lane)->modulus;
    group_load(group, phase_of_stage_two(ecm));
    if (!(ecm->work.is_trees ? trees_run(stage) : ecm_pairs_run(stage, ecm->layout.size)))
        return false;
    const struct counters counters = counters_of_ring(ecm);
    return group_read(group, counters.at);
}

/* False if there is nothing more to do in this ring, as when its lowest curve has a factor. */
static bool take_gcds(struct search_group *group, const mpz_t cofactor, bool last)
{
    for (unsigned lane = 0; lane < group->plan.lanes; lane++) {
        struct search_job *job = group->lanes[lane];
        struct curve *curve = curve_in(group, lane);
        if (!job->is_over &&
            !group_take_gcd(group, job, curve->divisor, curve->modulus, cofactor, last))
            return false;
        if (last && mpz_cmp_ui(curve->divisor, 1) == 0) {
            job_restart(job);
            job->state.counters[PHASE] = PHASE_OVER;
            job->needs_saving = true;
        }
    }
    return !group->lanes[0]->is_over;
}

static void run_stages(struct search_group *group)
{
    struct ecm *ecm = group->context;
    const uint64_t *counters = group->lanes[0]->state.counters;
    ecm->layout = ecm_layout_within(&ecm->work, &group->plan, room_for_search(group->request),
                                    ecm->layout.size.width);
    group_open(group, ecm->layout.size.registers);
    load_curves(group, ecm->cofactor);
    if (counters[PHASE] != phase_of_stage_two(ecm) &&
        (!run_first_stage(group, ecm->work.b1) || ecm->shape.by_polynomials))
        return;
    bool has_second_stage = ecm->shape.giants > 0;
    bool is_between = has_second_stage && counters[END_BABY] == 0;
    if (is_between && !ecm->search->spec.exhaustive && !take_gcds(group, ecm->cofactor, false))
        return;
    if (!has_second_stage || run_second_stage(group))
        take_gcds(group, ecm->cofactor, true);
}

/* The whole */

static const struct search_method ecm_method = {
    .name = "ECM",
    .roundoff_warning = "too much round-off in ECM; going back, with a longer transform",
    .zeroed_warning = "ECM's residue became zero; starting the curve again",
    .has_one_number = true,
    .counters = COUNTERS,
    .product = ECM_PRODUCT - ECM_POINT,
    .registers = {[PHASE_STAGE_ONE] = {CURVE_LOW, 2},
                  [PHASE_PAIRS] = {ECM_POINT, 3},
                  [PHASE_TREES] = {ECM_POINT, 3}},
    .fit = fit,
    .run = run_stages,
    .squarings_until = squarings_until,
};

struct curve_settings {
    char text[80];
};

static struct curve_settings settings_of(const struct search *bounds, uint64_t sigma)
{
    struct curve_settings settings;
    snprintf(settings.text, sizeof settings.text, "B1 %" PRIu64 " B2 %" PRIu64 " sigma %" PRIu64,
             bounds->b1, bounds->b2, sigma);
    return settings;
}

static void add_curve(struct search_group *group, uint64_t sigma)
{
    struct ecm *ecm = group->context;
    struct curve *curve = &ecm->curves[group->count];
    curve->spec = ecm->search->spec.search;
    curve->spec.first = curve->spec.last = sigma;
    mpz_inits(curve->modulus, curve->divisor, NULL);
    const struct curve_settings settings = settings_of(&curve->spec, sigma);
    struct search_job *job = group_add(group, ecm->search, "%s", settings.text);
    uint64_t *counters = job->state.counters;
    /* Release 2 always paired. Trees begin stage 2 again, and still end sooner. */
    if (counters[PHASE] == PHASE_PAIRS && ecm->shape.by_polynomials) {
        memcpy(counters, (uint64_t[COUNTERS]){PHASE_TREES, [END_BABY] = counters[END_BABY] > 0},
               COUNTERS * sizeof *counters);
    }
    job->is_over = counters[PHASE] == PHASE_OVER;
    /* The residues of an unknown phase mean nothing here, so the curve starts again. */
    if (!job->is_over && counters[PHASE] != PHASE_STAGE_ONE &&
        counters[PHASE] != phase_of_stage_two(ecm))
        job_restart(job);
    for (unsigned i = 0; i < SNAPSHOT_MAX_RESIDUES; i++)
        modulus_reduce(job->state.residues[i], job->state.number);
}

/* The supervisor hears of the curves only when all are done, so until then the slow ones that have
 * ended leave a snapshot to say so. */
static void clear_curves(struct search_group *group, bool more_follow)
{
    struct ecm *ecm = group->context;
    for (size_t i = 0; i < group->count; i++) {
        struct search_job *job = &group->jobs[i];
        if (more_follow && job->state.counters[PHASE] == PHASE_OVER)
            group_save(group, job, SEARCH_WORTH_SAVING);
        if (job->has_checkpoint)
            ecm->last_saved = ecm->curves[i].spec.first;
        job_clear(job);
        mpz_clears(ecm->curves[i].modulus, ecm->curves[i].divisor, NULL);
    }
    group->count = 0;
}

static void discard_snapshots(const struct ecm *ecm, const struct supervisor *supervisor)
{
    const struct search *curves = &ecm->search->spec.search;
    for (uint64_t sigma = ecm->last_saved; sigma >= curves->first; sigma--) {
        const struct curve_settings settings = settings_of(curves, sigma);
        struct snapshot snapshot;
        snapshot_begin(&snapshot, ecm->search->outcome.number, METHOD_ECM, 0, settings.text);
        supervisor_discard(supervisor, &snapshot);
        snapshot_clear(&snapshot);
    }
}

/* Returns the stage in which the curve has found a factor that is new, or 0. */
static unsigned harvest(const struct search_job *job, struct curve *curve, size_t room)
{
    struct factoring *search = job->search;
    size_t before = search->found.count;
    if (mpz_cmp_ui(curve->divisor, 1) > 0 && before > 0) {
        factoring_cofactor(search, curve->modulus);
        mpz_gcd(curve->divisor, curve->divisor, curve->modulus);
    }
    if (mpz_cmp_ui(curve->divisor, 1) > 0) {
        split_into(search, curve->divisor, ecm_find_part,
                   &(struct replayed_search){search->outcome.number, curve->spec, room});
    }
    return search->found.count == before ? 0 : job->state.counters[FIRST_BABY] == 0 ? 1 : 2;
}

bool ecm_search(struct factoring *search, const struct engine_request *request,
                struct search_watch *watch)
{
    struct ecm ecm = {search, .shape = ecm_shape_for(search->outcome.number, &search->spec.search)};
    struct search_group group = {&ecm_method, &ecm, request, .watch = watch};
    const struct search *curves = &search->spec.search;
    struct outcome *outcome = &search->outcome;
    mpz_init(ecm.cofactor);
    for (uint64_t done = 0, count = 0; done < search_count(curves) && !group.stopped &&
                                       !search->abandoned && !factoring_is_satisfied(search);
         done += count) {
        factoring_cofactor(search, ecm.cofactor);
        count = ecm_cost_of(curves, request, outcome->number, search_count(curves) - done).curves;
        for (size_t i = 0; i < count; i++)
            add_curve(&group, curves->first + done + i);
        for (size_t i = 0; i < count && outcome->stage == 0 && group_finish(&group, &group.jobs[i]);
             i++) {
            unsigned lucky_stage =
                harvest(&group.jobs[i], &ecm.curves[i], room_for_search(request));
            outcome->stage = search->spec.exhaustive ? 0 : lucky_stage;
            outcome->sigma = ecm.curves[i].spec.first;
        }
        clear_curves(&group, done + count < search_count(curves) && outcome->stage == 0);
    }
    if (!group.stopped)
        discard_snapshots(&ecm, watch->supervisor);
    mpz_clear(ecm.cofactor);
    return !group.stopped;
}
