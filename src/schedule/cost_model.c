#include "schedule/cost_model.h"

#include "base/memory.h"
#include "factor/ecm/budget.h"
#include "factor/estimate.h"
#include "factor/pm1/budget.h"
#include "proof/estimate.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>

/* Exponents that agree in this many leading bits share a place in the cache. */
#define LEADING_BITS 8
#define CACHE_SIZE ((32 - LEADING_BITS + 1) << LEADING_BITS)

/* Setting up, checking and writing a row, however small the number. */
#define SECONDS_PER_ROW 2e-5
#define SECONDS_PER_PROOF 1e-3

/* A test takes one squaring for each bit of the number, give or take two. Building and checking a
 * proof add to that. */
static double squarings(const struct step *step, struct modulus number)
{
    unsigned power = proof_power_for(&step->proof, number);
    if (power > 0)
        return number.exponent + proof_building_steps(power) + proof_checking_steps(number, power);
    return step->iterations > 0 ? (double)step->iterations : number.exponent;
}

double cost_of_curves(const struct cost_model *model, uint32_t exponent,
                      const struct search *curves, uint64_t *count)
{
    struct ecm_cost cost =
        ecm_cost_of(curves, &model->request, cost_number(model, exponent), *count);
    *count = cost.curves;
    return SECONDS_PER_ROW + cost.seconds;
}

static struct cost estimate(const struct cost_model *model, struct modulus number,
                            const struct step *step)
{
    struct engine_plan plan = engine_choose_alike(&model->request, number, ENGINE_MAX_LANES);
    double squaring = plan.seconds / plan.lanes;
    struct cost cost = {SECONDS_PER_ROW, 1,
                        plan.lanes > 1 && (step->kind == STEP_PM1 || step->kind == STEP_TEST)};
    if (step->kind == STEP_TEST) {
        cost.seconds = (1 + step->twice) * (SECONDS_PER_ROW + squaring * squarings(step, number));
    } else if (step->kind == STEP_CERTIFY) {
        cost.seconds = SECONDS_PER_PROOF +
                       engine_choose(&model->request, &number, 1).seconds *
                           proof_checking_steps(number, proof_power_for(&step->proof, number));
    } else if (step->kind == STEP_PM1 && step->searching.parts > 0) {
        cost.seconds += pm1_seconds(&step->searching, &model->request, number, 1);
    } else {
        struct factor_estimate search = factor_estimate_for(&step->searching, number);
        uint64_t lanes = search_count(&step->searching.search);
        cost.seconds += step->kind == STEP_PM1 ? pm1_seconds(&step->searching, &model->request,
                                                             number, ENGINE_MAX_LANES)
                                               : search.seconds;
        cost.survival = search.survival;
        if (search.curves > 0) {
            double vector_seconds =
                cost_of_curves(model, number.exponent, &step->searching.search, &lanes);
            cost.seconds = vector_seconds * fmax(search.curves / (double)lanes, 1);
        }
    }
    return cost;
}

void cost_model_clear(struct cost_model *model)
{
    agenda_clear(&model->agenda);
    free(model->outlooks);
    tdestroy(model->costs, free);
}

static unsigned place_in_cache(uint32_t exponent)
{
    int bits = 32 - __builtin_clz(exponent | 1);
    unsigned dropped = bits > LEADING_BITS ? (unsigned)(bits - LEADING_BITS) : 0;
    return (dropped << LEADING_BITS) + (exponent >> dropped);
}

struct cached_cost {
    unsigned place;
    struct step step;
    struct cost cost;
};

static int compare_cached(const void *left, const void *right)
{
    const struct cached_cost *a = left, *b = right;
    return a->place != b->place ? (a->place < b->place ? -1 : 1) : step_compare(&a->step, &b->step);
}

struct cost cost_of_step(struct cost_model *model, uint32_t exponent, const struct step *step)
{
    if (step->kind == STEP_SETTLE)
        return (struct cost){SECONDS_PER_ROW, .survival = 1};
    struct cached_cost key = {place_in_cache(exponent), .step = *step};
    if (step->kind == STEP_CURVES) /* any sigmas cost the same */
        search_begin_at(&key.step.searching.search, 0);
    struct cached_cost **found = tfind(&key, &model->costs, compare_cached);
    if (found != NULL)
        return (*found)->cost;
    struct cached_cost *cached = memory_allocate(1, sizeof *cached);
    *cached = key;
    cached->cost = estimate(model, cost_number(model, exponent), step);
    if (tsearch(cached, &model->costs, compare_cached) == NULL)
        memory_exhausted(sizeof *cached);
    return cached->cost;
}

static double seconds_as_part(struct cost_model *model, uint32_t exponent, struct step step,
                              unsigned part, unsigned parts)
{
    step.searching.part = part;
    step.searching.parts = parts;
    return cost_of_step(model, exponent, &step).seconds;
}

double cost_of_part(struct cost_model *model, uint32_t exponent, const struct step *step)
{
    unsigned parts = step->searching.parts;
    if (step->kind == STEP_TRIAL)
        return seconds_as_part(model, exponent, *step, 0, 0) / parts;
    double stage_one = seconds_as_part(model, exponent, *step, 0, 1);
    if (step->searching.part == 0)
        return stage_one;
    return (model->lacks_checkpoints ? stage_one : 0) +
           seconds_as_part(model, exponent, *step, 1, parts);
}

double cost_of_lone_pm1(struct cost_model *model, uint32_t exponent, const struct step *step)
{
    return seconds_as_part(model, exponent, *step, 0, 1) +
           seconds_as_part(model, exponent, *step, 1, 1);
}

static struct outlook add_up(struct cost_model *model, uint32_t exponent)
{
    struct steps steps;
    agenda_steps(&model->agenda, exponent, &steps);
    struct outlook outlook = {.next = steps.count > 0 ? steps.at[0].kind : STEP_SETTLE};
    double chance = 1;
    for (size_t i = 0; i < steps.count; i++) {
        struct cost cost = cost_of_step(model, exponent, &steps.at[i]);
        outlook.next_seconds = i == 0 ? cost.seconds : outlook.next_seconds;
        outlook.seconds += chance * cost.seconds;
        if (steps.at[i].kind == STEP_TEST) {
            outlook.test_seconds += chance * cost.seconds;
            outlook.test_chance = chance;
        }
        chance *= cost.survival;
    }
    return outlook;
}

struct outlook cost_of(struct cost_model *model, uint32_t exponent)
{
    if (!agenda_is_plain(&model->agenda, exponent))
        return add_up(model, exponent);
    if (model->outlooks == NULL)
        model->outlooks = memory_allocate(CACHE_SIZE, sizeof *model->outlooks);
    struct outlook *cached = &model->outlooks[place_in_cache(exponent)];
    if (cached->seconds == 0)
        *cached = add_up(model, exponent);
    return *cached;
}

double cost_of_group(const struct cost_model *model, const struct step *step,
                     const uint32_t *exponents, size_t count)
{
    struct modulus moduli[ENGINE_MAX_LANES];
    for (size_t i = 0; i < count; i++)
        moduli[i] = cost_number(model, exponents[i]);

    double seconds = SECONDS_PER_ROW * (double)count;
    for (size_t first = 0; first < count;) {
        struct engine_plan plan = engine_choose(&model->request, moduli + first, count - first);
        size_t last = first + plan.lanes - 1;
        seconds +=
            plan.seconds * fmax(squarings(step, moduli[first]), squarings(step, moduli[last]));
        first = last + 1;
    }
    return seconds;
}
