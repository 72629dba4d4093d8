#include "arith/fft/planner.h"

#include "arith/fft/cost.h"
#include "arith/fft/kernel.h"
#include "arith/fft/lengths.h"

#include <math.h>

struct choice {
    struct shape shape;
    double seconds; /* infinite if there is none */
};

unsigned planner_shapes(uint32_t length, unsigned lanes, struct shape shapes[PLANNER_MAX_SHAPES])
{
    unsigned count = 0;
    for (unsigned radix = odd_part(length); radix <= MAX_RADIX; radix *= 2) {
        for (unsigned kind = 0; radix >= MIN_RADIX && kind < 4; kind++) {
            struct shape shape = {length, radix, lanes, .split = kind & 1, .negacyclic = kind & 2};
            if (shape_columns(shape) >= LEAF_RADIX &&
                (!shape.negacyclic || radix == NEGACYCLIC_RADIX))
                shapes[count++] = shape;
        }
    }
    return count;
}

uint32_t planner_least_exponent(uint32_t length, bool split)
{
    /* A sum is about the root of the length times a word squared, and a split transform carries it
     * only two words. If they are narrower than 1.2 + log2(length)/2 bits they grow without end. */
    double bits = split ? fmax(10, 1.4 + log2(length) / 2) : 5;
    return (uint32_t)(length * bits);
}

struct engine_plan planner_plan(struct shape shape, const struct engine_request *request,
                                unsigned count)
{
    struct engine_plan plan = {
        .request = *request,
        .lanes = shape.split ? 1 : count,
        .length = shape.length,
        .top_radix = shape.top_radix,
        .split = shape.split,
        .seconds = cost_of_squaring(shape, request),
        .fixed_bytes = transform_table_bytes(shape) + weights_table_bytes(shape),
        .register_bytes = transform_register_bytes(shape),
    };
    plan.request.engine = ENGINE_FFT;
    plan.request.threads = cost_useful_threads(shape, request->threads);
    return plan;
}

struct group {
    enum family family;
    unsigned count;
    uint32_t smallest, largest;
};

/* The first number and those after it that are near enough to share a transform. */
static struct group neighbours(const struct modulus *moduli, size_t count, unsigned lanes)
{
    struct group group = {moduli[0].family, 1, moduli[0].exponent, moduli[0].exponent};
    for (; group.count < lanes && group.count < count; group.count++) {
        struct modulus next = moduli[group.count];
        uint32_t smallest = next.exponent < group.smallest ? next.exponent : group.smallest;
        uint32_t largest = next.exponent > group.largest ? next.exponent : group.largest;
        if (next.family != group.family || largest - smallest > smallest / 3)
            break;
        group.smallest = smallest;
        group.largest = largest;
    }
    return group;
}

/* The cheapest transform of one kind for a group, with its seconds for each number. */
static struct choice cheapest(const struct engine_request *request, struct group group, bool split)
{
    struct choice best = {.seconds = INFINITY};
    unsigned first = length_first_for(group.largest, request->longer_than, request->isa);
    for (unsigned index = first; index < LENGTH_COUNT; index++) {
        /* The next length may have a faster radix, but those after it cannot make up the words. */
        bool settled = index > first + 1 && !isinf(best.seconds);
        if (settled || group.smallest < planner_least_exponent(length_at(index), split))
            break;
        struct shape shapes[PLANNER_MAX_SHAPES];
        unsigned count = planner_shapes(length_at(index), kernel_for(request->isa)->lanes, shapes);
        for (const struct shape *shape = shapes; shape < shapes + count; shape++) {
            if (shape->split != split || shape->negacyclic != (group.family == FAMILY_FERMAT))
                continue;
            double seconds = cost_of_squaring(*shape, request) / group.count;
            if (seconds < best.seconds)
                best = (struct choice){*shape, seconds};
        }
    }
    return best;
}

struct engine_plan planner_choose(const struct engine_request *request,
                                  const struct modulus *moduli, size_t count)
{
    struct engine_request resolved = *request;
    resolved.isa = isa_resolve(request->isa);
    struct group group = neighbours(moduli, count, kernel_for(resolved.isa)->lanes);
    struct choice together = cheapest(&resolved, group, false);
    struct choice alone = cheapest(&resolved, neighbours(moduli, 1, 1), true);
    struct choice best = alone.seconds < together.seconds ? alone : together;
    if (isinf(best.seconds))
        return (struct engine_plan){0};
    return planner_plan(best.shape, &resolved, group.count);
}
