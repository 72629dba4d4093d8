#include "arith/fft/planner.h"

#include "arith/fft/cost.h"
#include "arith/fft/kernel.h"
#include "arith/fft/lengths.h"

#include <math.h>

struct choice {
    struct shape shape;
    double seconds; /* infinite if there is none */
};

bool planner_can_build(struct shape shape)
{
    bool has_radix = shape.negacyclic
                         ? shape.top_radix == NEGACYCLIC_RADIX
                         : shape.top_radix >= MIN_RADIX && shape.top_radix <= MAX_RADIX;
    return has_radix && odd_part(shape.length) == odd_part(shape.top_radix) &&
           shape_columns(shape) >= LEAF_RADIX;
}

uint32_t planner_least_exponent(struct shape shape)
{
    /* A carry that travels only two words needs them to be wide beside the root of the length. */
    uint64_t bits = (shape.split ? 6U : 1U) + (unsigned)__builtin_ctz(shape.length) / 2;
    return (uint32_t)(bits * shape.length < UINT32_MAX ? bits * shape.length : UINT32_MAX);
}

static void consider_length(struct choice *best, struct shape shape, uint32_t smallest,
                            const struct engine_request *request)
{
    if (smallest < planner_least_exponent(shape))
        return;
    for (shape.top_radix = odd_part(shape.length); shape.top_radix <= MAX_RADIX;
         shape.top_radix *= 2) {
        double seconds = planner_can_build(shape) ? cost_of_squaring(shape, request) : INFINITY;
        if (seconds < best->seconds)
            *best = (struct choice){shape, seconds};
    }
}

/* The cheapest transform of one kind for the exponents from `smallest` to `largest`. */
static struct choice cheapest(const struct engine_request *request, enum family family, bool split,
                              uint32_t smallest, uint32_t largest)
{
    struct choice best = {.seconds = INFINITY};
    struct shape shape = {.lanes = kernel_for(request->isa)->lanes,
                          .split = split,
                          .negacyclic = family == FAMILY_FERMAT};
    unsigned first = length_first_for(largest, request->longer_than, request->isa);
    /* A longer transform with a smoother radix may be faster, but only the next one or two. */
    for (unsigned index = first; index < first + LENGTHS_PER_OCTAVE && index < LENGTH_COUNT;
         index++) {
        if (index > first + 1 && best.seconds < INFINITY)
            break;
        shape.length = length_at(index);
        consider_length(&best, shape, smallest, request);
    }
    return best;
}

struct group {
    unsigned count;
    uint32_t smallest, largest;
};

/* The first number and those after it that are near enough to share a transform. */
static struct group neighbours(const struct modulus *moduli, size_t count, unsigned lanes)
{
    struct group group = {1, moduli[0].exponent, moduli[0].exponent};
    for (; group.count < lanes && group.count < count; group.count++) {
        struct modulus next = moduli[group.count];
        uint32_t smallest = next.exponent < group.smallest ? next.exponent : group.smallest;
        uint32_t largest = next.exponent > group.largest ? next.exponent : group.largest;
        if (next.family != moduli[0].family || largest - smallest > smallest / 3)
            break;
        group.smallest = smallest;
        group.largest = largest;
    }
    return group;
}

struct engine_plan planner_choose(const struct engine_request *request,
                                  const struct modulus *moduli, size_t count)
{
    struct engine_plan plan = {.request = *request};
    plan.request.engine = ENGINE_FFT;
    plan.request.isa = isa_resolve(request->isa);
    plan.request.threads = request->threads > 0 ? request->threads : 1;

    struct modulus first = moduli[0];
    struct group group = neighbours(moduli, count, kernel_for(plan.request.isa)->lanes);
    struct choice together =
        cheapest(&plan.request, first.family, false, group.smallest, group.largest);
    struct choice alone =
        cheapest(&plan.request, first.family, true, first.exponent, first.exponent);
    if (isinf(together.seconds) && isinf(alone.seconds))
        return plan;

    plan.split = alone.seconds < together.seconds / group.count;
    struct choice chosen = plan.split ? alone : together;
    plan.lanes = plan.split ? 1 : group.count;
    plan.length = chosen.shape.length;
    plan.top_radix = chosen.shape.top_radix;
    plan.seconds = chosen.seconds;
    plan.request.threads = cost_useful_threads(chosen.shape, plan.request.threads);
    plan.fixed_bytes = transform_table_bytes(chosen.shape) + weights_table_bytes(chosen.shape);
    plan.register_bytes = transform_register_bytes(chosen.shape);
    return plan;
}
