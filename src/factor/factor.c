#include "factor/factor.h"

#include "base/memory.h"
#include "base/primes.h"
#include "factor/pm1.h"
#include "factor/pm1_stages.h"
#include "factor/trial.h"

#include <stdlib.h>

struct batch {
    const struct factor_spec *spec;
    const struct engine_request *request;
    struct watch watch;
    struct search *waiting[ENGINE_MAX_LANES]; /* for enough others to fill P-1's lanes */
    size_t waiting_count;
};

/* The others get a `direct` or `algebraic` row. */
static bool needs_search(struct modulus number)
{
    return number.exponent > 2 && (number.family == FAMILY_FERMAT || is_prime(number.exponent));
}

/* By GMP, which shares no code with either search. */
static bool is_proper_factor(const mpz_t factor, struct modulus number)
{
    if (mpz_cmp_ui(factor, 1) <= 0 || mpz_sizeinbase(factor, 2) >= number.exponent)
        return false;
    mpz_t rest;
    mpz_init_set_ui(rest, 2);
    mpz_powm_ui(rest, rest, number.exponent, factor);
    if (number.family == FAMILY_FERMAT)
        mpz_sub(rest, factor, rest);
    bool divides = mpz_cmp_ui(rest, 1) == 0;
    mpz_clear(rest);
    return divides;
}

static void report_factor(const struct supervisor *supervisor, const struct search *search)
{
    char *text = memory_allocate(mpz_sizeinbase(search->factor, 10) + 2, 1);
    struct outcome outcome = search->outcome;
    outcome.verdict = VERDICT_COMPOSITE;
    outcome.factor = mpz_get_str(text, 10, search->factor);
    if (is_proper_factor(search->factor, outcome.number)) {
        supervisor->finish(supervisor->context, &outcome);
    } else {
        supervisor_abandon(supervisor, outcome.number, "GMP does not confirm the factor %s", text);
    }
    free(text);
}

/* Reports what there is to report. `complete` says that the search went to its full depth. */
static void conclude(const struct batch *batch, struct search *search, bool complete)
{
    const struct supervisor *supervisor = batch->watch.supervisor;
    if (mpz_sgn(search->factor) != 0) {
        report_factor(supervisor, search);
        search->settled = true;
    } else if (complete && batch->spec->alone && !search->settled) {
        supervisor->finish(supervisor->context, &search->outcome);
        search->settled = true;
    }
}

/* This and the next return false when they are stopped. */
static bool run_waiting(struct batch *batch)
{
    bool complete = pm1_search(batch->waiting, batch->waiting_count, batch->request, &batch->watch);
    for (size_t i = 0; i < batch->waiting_count; i++)
        conclude(batch, batch->waiting[i], complete);
    batch->waiting_count = 0;
    return complete;
}

static bool take_up(struct batch *batch, struct search *search)
{
    struct modulus number = search->outcome.number;
    if (!needs_search(number))
        return true;
    search->depths = factor_depths_for(batch->spec, number);
    if (!trial_search(search, &batch->watch))
        return false;
    if (mpz_sgn(search->factor) != 0 || search->depths.b1 == 0) {
        conclude(batch, search, true);
        return true;
    }
    if (batch->waiting_count > 0 && !pm1_can_share(batch->waiting[0], search) &&
        !run_waiting(batch))
        return false;
    batch->waiting[batch->waiting_count++] = search;
    return batch->waiting_count < ENGINE_MAX_LANES || run_waiting(batch);
}

bool factor_batch(const struct factor_spec *spec, const struct engine_request *request,
                  struct modulus *numbers, size_t *count, double *seconds,
                  const struct supervisor *supervisor)
{
    struct batch batch = {.spec = spec, .request = request, .watch = {.supervisor = supervisor}};
    struct search *searches = memory_allocate(*count, sizeof *searches);
    bool going = true;
    for (size_t i = 0; i < *count; i++) {
        searches[i].outcome.number = numbers[i];
        mpz_init(searches[i].factor);
        going = going && take_up(&batch, &searches[i]);
    }
    going = going && run_waiting(&batch);

    size_t left = 0;
    for (size_t i = 0; i < *count; i++) {
        mpz_clear(searches[i].factor);
        if (searches[i].settled)
            continue;
        if (seconds != NULL)
            seconds[left] = searches[i].outcome.seconds;
        numbers[left++] = numbers[i];
    }
    *count = left;
    free(searches);
    return going;
}

size_t factor_bytes(const struct factor_spec *spec, const struct engine_request *request,
                    struct modulus number, size_t count)
{
    size_t sieves = (size_t)1 << 20;
    struct factor_depths depths = factor_depths_for(spec, number);
    if (depths.b1 == 0 || !needs_search(number))
        return sieves;
    struct pm1_shape shape = pm1_shape_for(number, &depths);
    size_t most = pm1_most_lanes(request, number, shape.registers);
    struct engine_plan plan = engine_choose_alike(request, number, count < most ? count : most);

    /* Two residues for each search in hand, a dozen for a gcd, and stage 1's exponent. */
    size_t integers = (2 * (size_t)plan.lanes + 12) * (number.exponent / 8) + depths.b1;
    return sieves + integers + plan.fixed_bytes + shape.registers * plan.register_bytes;
}
