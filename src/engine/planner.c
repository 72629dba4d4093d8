#include "engine/planner.h"

#include "arith/fft/kernel.h"
#include "arith/fft/lengths.h"
#include "arith/fft/speed_model.h"
#include "arith/fft/tiling.h"

#include <math.h>

/* Bounds on the data in lanes. A table of weights always wins while it fits a small cache, and
 * never once it comes from memory. Beyond the last, a stop could not save all lanes in time. */
#define LEAST_COMPUTED_BYTES ((size_t)64 << 10)
#define MOST_TABLED_BYTES ((size_t)2 << 20)
#define MOST_COMPUTED_BYTES ((size_t)256 << 20)

/* With its residues, a test in lanes takes up to six times its data. The rest of a rank's memory is
 * left to the program and MPI. */
#define ROOM_FOR_LANES 20

/* A longer transform may have faster radices, but not by more than this. */
#define LONGEST_RIVAL 1.15

/* How far the model may be out on another processor, between like shapes and between layouts. */
#define LIKE_MARGIN 1.08
#define LAYOUT_MARGIN 1.25
#define MOST_ALIKE 4

/* Beyond this, memory sets the pace, and trials are slow. Only the top radices 7, 8 and 10 are
 * kept: with a smaller one the inner blocks outgrow the cache, and the other large ones are slow.
 */
#define LONGEST_WITH_ANY_RADIX (8 << 20)

static bool could_win(struct shape shape)
{
    const size_t bytes = shape_data_bytes(shape);
    if (shape.layout == LAYOUT_TABLED_LANES)
        return bytes <= MOST_TABLED_BYTES;
    if (shape.layout == LAYOUT_COMPUTED_LANES &&
        (bytes < LEAST_COMPUTED_BYTES || bytes > MOST_COMPUTED_BYTES))
        return false;
    return shape.length <= LONGEST_WITH_ANY_RADIX || shape.top_radix == 7 || shape.top_radix == 8 ||
           shape.top_radix == 10;
}

unsigned planner_shapes(uint32_t length, unsigned lanes, struct shape shapes[PLANNER_MAX_SHAPES])
{
#define LIST_RADIX(radix) radix,
    static const unsigned radices[] = {NEGACYCLIC_RADIX, EACH_TOP_RADIX(LIST_RADIX)};
    unsigned count = 0;
    /* Only Fermat numbers are negacyclic, and their lengths are powers of two. */
    for (size_t i = odd_part(length) > 1; i < sizeof radices / sizeof *radices; i++) {
        for (enum layout layout = 0; length % radices[i] == 0 && layout < LAYOUT_COUNT; layout++) {
            struct shape shape = {length, radices[i], lanes, layout, .negacyclic = i == 0};
            if (shape_exists(shape) && could_win(shape))
                shapes[count++] = shape;
        }
    }
    return count;
}

struct engine_plan planner_plan(struct shape shape, const struct engine_request *request,
                                unsigned count)
{
    struct engine_plan plan = {
        .request = *request,
        .lanes = shape_is_split(shape) ? 1 : count,
        .shape = shape,
        .seconds = speed_model_squaring(shape, request),
        .fixed_bytes = transform_table_bytes(shape) + weights_table_bytes(shape),
        .register_bytes = transform_register_bytes(shape),
    };
    plan.request.engine = ENGINE_FFT;
    plan.request.threads = speed_model_useful_threads(shape, request->threads);
    return plan;
}

struct neighbours planner_neighbours(const struct engine_request *request,
                                     const struct modulus *moduli, size_t count)
{
    const uint32_t first = moduli[0].exponent;
    struct neighbours numbers = {moduli[0].family, 1, first, first, first, 0};
    double squares = (double)first * first;
    for (; numbers.count < kernel_for(request->isa)->lanes && numbers.count < count;
         numbers.count++) {
        struct modulus next = moduli[numbers.count];
        uint32_t smallest = next.exponent < numbers.smallest ? next.exponent : numbers.smallest;
        uint32_t largest = next.exponent > numbers.largest ? next.exponent : numbers.largest;
        if (next.family != numbers.family || largest - smallest > smallest / 3)
            break;
        numbers.smallest = smallest;
        numbers.largest = largest;
        squares += (double)next.exponent * next.exponent;
    }
    numbers.worth = squares / first / numbers.largest;
    return numbers;
}

static unsigned first_length(const struct engine_request *request, struct neighbours numbers,
                             bool split)
{
    return length_first_for(split ? numbers.first : numbers.largest, request->longer_than,
                            request->isa);
}

static bool is_too_long(struct neighbours numbers, uint32_t length, bool split)
{
    return (split ? numbers.first : numbers.smallest) < length_least_exponent(length, split);
}

static bool has_room(const struct engine_request *request, struct shape shape)
{
    return shape_is_split(shape) || request->memory_bytes == 0 ||
           ROOM_FOR_LANES * shape_data_bytes(shape) <= request->memory_bytes;
}

bool planner_allows(const struct engine_request *request, struct neighbours numbers,
                    struct shape shape)
{
    const bool split = shape_is_split(shape);
    const unsigned first = first_length(request, numbers, split);
    return first < LENGTH_COUNT && length_at(first) <= shape.length &&
           !is_too_long(numbers, shape.length, split) && has_room(request, shape) &&
           shape.negacyclic == (numbers.family == FAMILY_FERMAT);
}

/* The cheapest transforms of one kind, in order, with their seconds for each number. */
struct ranking {
    struct shape shapes[MOST_ALIKE];
    double seconds[MOST_ALIKE]; /* infinite where there is none */
};

static void rank(struct ranking *ranking, struct shape shape, double seconds)
{
    unsigned place = MOST_ALIKE - 1;
    if (seconds >= ranking->seconds[place])
        return;
    for (; place > 0 && seconds < ranking->seconds[place - 1]; place--) {
        ranking->shapes[place] = ranking->shapes[place - 1];
        ranking->seconds[place] = ranking->seconds[place - 1];
    }
    ranking->shapes[place] = shape;
    ranking->seconds[place] = seconds;
}

static struct ranking cheapest(const struct engine_request *request, struct neighbours numbers,
                               bool split)
{
    struct ranking ranking = {0};
    for (unsigned place = 0; place < MOST_ALIKE; place++)
        ranking.seconds[place] = INFINITY;
    const unsigned first = first_length(request, numbers, split);
    for (unsigned index = first; index < LENGTH_COUNT; index++) {
        const uint32_t length = length_at(index);
        bool settled = length > LONGEST_RIVAL * length_at(first) && !isinf(ranking.seconds[0]);
        if (settled || is_too_long(numbers, length, split))
            break;
        struct shape shapes[PLANNER_MAX_SHAPES];
        unsigned count = planner_shapes(length, kernel_for(request->isa)->lanes, shapes);
        for (const struct shape *shape = shapes; shape < shapes + count; shape++) {
            if (shape_is_split(*shape) == split && has_room(request, *shape) &&
                shape->negacyclic == (numbers.family == FAMILY_FERMAT)) {
                rank(&ranking, *shape,
                     speed_model_squaring(*shape, request) / (split ? 1 : numbers.worth));
            }
        }
    }
    return ranking;
}

static struct shape tiled_as_usual(struct shape shape, const struct engine_request *request)
{
    shape.inner_depth = tiling_usual_depth(shape, request);
    return shape;
}

struct engine_plan planner_choose(const struct engine_request *request, struct neighbours numbers)
{
    const struct ranking together = cheapest(request, numbers, false);
    const struct ranking alone = cheapest(request, numbers, true);
    const struct ranking *best = alone.seconds[0] < together.seconds[0] ? &alone : &together;
    if (isinf(best->seconds[0]))
        return (struct engine_plan){0};
    return planner_plan(tiled_as_usual(best->shapes[0], request), request, numbers.count);
}

/* The cheapest with each tiling that suits it, and its close rivals. */
static unsigned list_ranking(const struct engine_request *request, const struct ranking *ranking,
                             struct shape *shapes, unsigned room)
{
    unsigned count = 0;
    for (; count < MOST_ALIKE && ranking->seconds[count] < LIKE_MARGIN * ranking->seconds[0];
         count++) {
        shapes[count] = tiled_as_usual(ranking->shapes[count], request);
    }
    const unsigned usual = shapes[0].inner_depth, deepest = tiling_deepest(shapes[0], request);
    for (unsigned depth = usual > 0 ? usual - 1 : 0; depth <= deepest && count < room; depth++) {
        shapes[count] = shapes[0];
        shapes[count].inner_depth = depth;
        count += depth != usual;
    }
    return count;
}

unsigned planner_candidates(const struct engine_request *request, struct neighbours numbers,
                            struct shape shapes[PLANNER_MAX_CANDIDATES])
{
    const struct ranking together = cheapest(request, numbers, false);
    const struct ranking alone = cheapest(request, numbers, true);
    const struct ranking *best = alone.seconds[0] < together.seconds[0] ? &alone : &together;
    const struct ranking *other = best == &alone ? &together : &alone;
    if (isinf(best->seconds[0]))
        return 0;
    unsigned count = list_ranking(request, best, shapes, PLANNER_MAX_CANDIDATES / 2);
    if (other->seconds[0] < LAYOUT_MARGIN * best->seconds[0])
        count += list_ranking(request, other, shapes + count, PLANNER_MAX_CANDIDATES / 2);
    return count;
}
