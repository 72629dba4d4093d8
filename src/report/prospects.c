#include "report/prospects.h"

#include "base/memory.h"
#include "computation/factor_list.h"
#include "factor/estimate.h"
#include "schedule/batching.h"
#include "search/search.h"
#include "text/size.h"

#include <math.h>
#include <stdlib.h>

/* Any job has this much for a search without asking. */
#define MODEST_BYTES (64 * MEBIBYTE)

/* The part of a search that was run before a factor stopped it. */
static struct search part_done(const struct search_result *result)
{
    struct search done = result->search;
    if (result->stopped && done.method == METHOD_TRIAL)
        done.last = factors_least_bits(result->found);
    if (result->stage == 1 && done.method == METHOD_PM1)
        done.b2 = done.b1;
    return done;
}

bool prospects_chance(struct agenda *agenda, uint32_t exponent, double *chance)
{
    struct steps steps;
    agenda_steps(agenda, exponent, &steps);
    const struct request request = agenda_request(agenda, exponent);
    const struct record *record = agenda_peek(agenda, exponent);
    struct search *searches = memory_allocate(
        record->search_count + request.line_count + STEPS_MOST_LISTED, sizeof *searches);
    size_t count = 0;
    for (size_t i = 0; i < record->search_count; i++)
        searches[count++] = part_done(&record->searches[i]);
    for (size_t i = 0; i < request.line_count; i++) {
        if (request.lines[i].progress.bits > 0)
            searches[count++] = search_of_bits(0, request.lines[i].progress.bits);
    }
    size_t done = count;
    for (const struct step *step = steps.at; step < steps.at + steps.count; step++) {
        if (step_is_search(step))
            searches[count++] = step->searching.search;
    }
    *chance = count > done ? factor_chance(request.number, searches, done, count) : 0;
    free(searches);
    return count > done;
}

/* A search of `count` numbers side by side, and the memory that it takes. */
struct appetite {
    struct search search;
    struct modulus number;
    size_t count, bytes;
};

static size_t bytes_within(const struct appetite *appetite, struct engine_request request,
                           size_t search_bytes)
{
    request.search_bytes = search_bytes;
    return factor_bytes(&appetite->search, &request, appetite->number, appetite->count);
}

static struct appetite find_hungriest(struct cost_model *model, const uint32_t *exponents,
                                      size_t count, double weight)
{
    struct appetite hungriest = {.bytes = 0};
    for (size_t i = 0; i < count; i++) {
        struct steps steps;
        agenda_steps(&model->agenda, exponents[i], &steps);
        size_t mates = (size_t)ceil(weight * (double)batching_lane_mates(exponents, i + 1));
        for (const struct step *step = steps.at; step < steps.at + steps.count; step++) {
            if (step->kind != STEP_PM1 && step->kind != STEP_CURVES)
                continue;
            struct appetite appetite = {step->searching.search, cost_number(model, exponents[i]),
                                        .count = mates};
            appetite.bytes = bytes_within(&appetite, model->request, 0);
            hungriest = appetite.bytes > hungriest.bytes ? appetite : hungriest;
        }
    }
    return hungriest;
}

size_t prospects_memory(struct cost_model *model, const uint32_t *exponents, size_t count,
                        double weight)
{
    struct appetite hungriest = find_hungriest(model, exponents, count, weight);
    if (hungriest.bytes <= MODEST_BYTES ||
        bytes_within(&hungriest, model->request, MODEST_BYTES) >= hungriest.bytes)
        return 0;
    /* A search may want some room beyond what it takes. */
    size_t mebibytes = hungriest.bytes / MEBIBYTE + 1;
    while (mebibytes * MEBIBYTE < model->request.memory_bytes &&
           bytes_within(&hungriest, model->request, mebibytes * MEBIBYTE) < hungriest.bytes)
        mebibytes += mebibytes / 16;
    return mebibytes * MEBIBYTE;
}
