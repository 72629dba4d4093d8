#include "schedule/cost_model.h"

#include "base/memory.h"
#include "base/primes.h"
#include "computation/number.h"
#include "factor/ecm/budget.h"
#include "factor/estimate.h"
#include "proof/estimate.h"

#include <math.h>
#include <stdlib.h>

/* Exponents that agree in this many leading bits share a place in the cache. */
#define LEADING_BITS 8
#define CACHE_SIZE ((32 - LEADING_BITS + 1) << LEADING_BITS)

/* Setting up, checking and writing a row, however small the number. */
#define SECONDS_PER_ROW 2e-5
#define SECONDS_PER_PROOF 1e-3

/* Every test takes one squaring a bit, give or take two. A proof is built and checked too. */
static double squarings(const struct work_type *work_type, uint32_t exponent)
{
    unsigned power = work_type_proof_power(work_type, exponent);
    if (power > 0) {
        struct modulus number = {work_type->family, exponent};
        return exponent + proof_building_steps(power) + proof_checking_steps(number, power);
    }
    return work_type->iterations > 0 ? (double)work_type->iterations : exponent;
}

static double run_of_curves(const struct cost_model *model, const struct ecm_spec *ecm,
                            uint32_t exponent, uint64_t *count)
{
    struct engine_plan plan =
        ecm_plan(ecm, &model->request, (struct modulus){model->work_type.family, exponent}, *count);
    *count = plan.lanes;
    return SECONDS_PER_ROW + plan.seconds * ecm_squarings(ecm);
}

static void add_curves(const struct cost_model *model, const struct work_type *work_type,
                       uint32_t exponent, const struct factor_estimate *search, struct cost *cost)
{
    const struct ecm_spec *ecm = &work_type->factoring.ecm;
    uint64_t lanes = ecm->curves;
    if (ecm->curves > 0) {
        double seconds = run_of_curves(model, ecm, exponent, &lanes);
        cost->curves = seconds * fmax(search->curves / (double)lanes, search->curves > 0);
    }
}

static struct cost estimate(const struct cost_model *model, const struct work_type *work_type,
                            uint32_t exponent)
{
    struct modulus number = {model->work_type.family, exponent};
    struct engine_plan plan = engine_choose_alike(&model->request, number, ENGINE_MAX_LANES);
    double squaring = plan.seconds / plan.lanes;
    struct cost cost = {
        .screening = work_type_screens(work_type) ? SECONDS_PER_ROW : 0,
        .survival = work_type->doubtful_start ? 0.5 : 1,
        .testing = work_type_runs(work_type) *
                   (SECONDS_PER_ROW + squaring * squarings(work_type, exponent)),
        .lanes_pay = plan.lanes > 1,
    };
    if (!factor_spec_is_empty(&work_type->factoring)) {
        struct factor_estimate search = factor_estimate_for(
            &work_type->factoring, (struct modulus){work_type->family, exponent});
        cost.screening += search.trial_seconds + search.gcd_seconds + squaring * search.squarings;
        cost.survival *= search.survival;
        add_curves(model, work_type, exponent, &search, &cost);
    }
    return cost;
}

void cost_model_clear(struct cost_model *model)
{
    free(model->cache);
    model->cache = NULL;
}

static const struct assignment *assignment_of(const struct cost_model *model, uint32_t exponent)
{
    bool has_any = model->work != NULL && model->work->assignment_count > 0;
    return has_any ? work_assignment(model->work, exponent) : NULL;
}

static bool is_tested_once(const struct cost_model *model, uint32_t exponent)
{
    struct modulus number = {model->work_type.family, exponent};
    return model->tested_once != NULL && set_contains(model->tested_once, number_index(number));
}

struct work_type cost_work_type(const struct cost_model *model, uint32_t exponent)
{
    const struct assignment *assignment = assignment_of(model, exponent);
    struct work_type own =
        assignment != NULL ? work_type_assigned(&model->work_type, assignment) : model->work_type;
    if (own.factoring.unless_factored && given_factors_of(&model->work->factors, exponent) != NULL)
        own.factoring.automatic_trial = own.factoring.automatic_pm1 = false;
    if (is_tested_once(model, exponent)) {
        own.tested_once = true;
        own.doubtful_start = false;
        own.factoring = (struct factor_spec){.cofactor = own.factoring.cofactor};
    }
    return own;
}

/* Only a number named by itself can have a composite exponent, and screening settles it. */
static bool is_algebraic(const struct cost_model *model, uint32_t exponent)
{
    if (model->work == NULL || model->work->set.named.count == 0 ||
        model->work_type.family == FAMILY_FERMAT || model->work_type.iterations > 0) {
        return false;
    }
    struct set named = {.named = model->work->set.named};
    return set_contains(&named, exponent) && !is_prime(exponent);
}

static struct cost cost_afresh(struct cost_model *model, uint32_t exponent)
{
    if (is_algebraic(model, exponent))
        return (struct cost){.screening = SECONDS_PER_ROW};
    const struct assignment *assignment = assignment_of(model, exponent);
    if (assignment != NULL) {
        struct work_type own = work_type_assigned(&model->work_type, assignment);
        return estimate(model, &own, exponent);
    }

    if (model->cache == NULL)
        model->cache = memory_allocate(CACHE_SIZE, sizeof *model->cache);
    int bits = 32 - __builtin_clz(exponent | 1);
    unsigned dropped = bits > LEADING_BITS ? (unsigned)(bits - LEADING_BITS) : 0;
    struct cost *cached = &model->cache[(dropped << LEADING_BITS) + (exponent >> dropped)];
    if (cached->screening + cached->testing == 0)
        *cached = estimate(model, &model->work_type, exponent);
    return *cached;
}

struct cost cost_of(struct cost_model *model, uint32_t exponent)
{
    struct cost cost = cost_afresh(model, exponent);
    if (is_tested_once(model, exponent)) {
        return (struct cost){
            .survival = 1, .testing = cost.testing / 2, .lanes_pay = cost.lanes_pay};
    }
    return cost;
}

double cost_of_group(const struct cost_model *model, const struct work_type *work_type,
                     const uint32_t *exponents, size_t count)
{
    struct modulus moduli[ENGINE_MAX_LANES];
    for (size_t i = 0; i < count; i++)
        moduli[i] = (struct modulus){work_type->family, exponents[i]};

    double seconds = SECONDS_PER_ROW * (double)count;
    for (size_t first = 0; first < count;) {
        struct engine_plan plan = engine_choose(&model->request, moduli + first, count - first);
        size_t last = first + plan.lanes - 1;
        seconds += plan.seconds * fmax(squarings(work_type, moduli[first].exponent),
                                       squarings(work_type, moduli[last].exponent));
        first = last + 1;
    }
    return seconds;
}

double cost_of_curves(const struct cost_model *model, uint32_t exponent, uint64_t *count)
{
    struct work_type work_type = cost_work_type(model, exponent);
    return run_of_curves(model, &work_type.factoring.ecm, exponent, count);
}

double cost_of_certifying(const struct cost_model *model, uint32_t exponent)
{
    struct modulus number = {model->work_type.family, exponent};
    unsigned power = proof_power_for(&model->work_type.proof, number);
    return SECONDS_PER_PROOF +
           engine_choose(&model->request, &number, 1).seconds * proof_checking_steps(number, power);
}
