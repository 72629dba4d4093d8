#include "factor/pm1/budget.h"

#include "arith/fft/fft_store.h"
#include "factor/pm1/pairs.h"
#include "factor/pm1/stage_one.h"
#include "factor/room.h"

#include <limits.h>
#include <math.h>

/* With more than this for all the lanes, numbers go through stage 1 and pairing one at a time. */
#define LANES_BYTES ((size_t)512 << 20)

/* The two residues of a snapshot, and the lane's modulus or the residue that is being read. */
#define INTEGERS_OF_A_LANE 3

/* A longer block saves next to nothing. */
#define LONGEST_BLOCK_IN_DEGREES 4
#define SHORTEST_FULL_BLOCK 64

#define LEAST_DEGREE 4
#define GCDS_OF_AN_INVERSION 1.6
#define LEAST_GIANTS_IN_A_PART 16
#define MOST_PARTS 1000000

static double gcd_seconds(struct modulus number)
{
    double limbs = number.exponent / 64.0 + 1;
    return 1e-9 *
           fmin(100 * limbs + 37 * limbs * sqrt(limbs), 9.5 * limbs * pow(log2(limbs + 256), 2.4));
}

static size_t clamp(size_t value, size_t least, size_t most)
{
    return value < least ? least : value > most ? most : value;
}

/* Stage 1 and pairing. The exponent of stage 1 takes up to a byte for each of B1 as it is built. */
static struct pm1_layout fit_table(const struct pm1_work *work, const struct engine_plan *plan,
                                   struct modulus number, size_t room)
{
    const struct stage_two_shape *shape = work->shape;
    const size_t overhead = room_overhead(plan, number, INTEGERS_OF_A_LANE) + shape->b1;
    const size_t registers = room_in_registers(room, overhead, plan);
    const size_t table = registers > PM1_TABLE ? registers - PM1_TABLE : 1;
    const bool pairs = !shape->by_polynomials && work->range.first < work->range.end;
    struct pm1_layout layout = {.window = stage_one_window(shape->b1, table),
                                .width = pairs ? clamp(table, 1, shape->babies) : 1};
    layout.registers =
        PM1_TABLE + (unsigned)clamp(stage_one_powers(layout.window), layout.width, SIZE_MAX);
    layout.bytes = overhead + layout.registers * plan->register_bytes;
    layout.stage_one_seconds =
        plan->seconds *
        stage_one_cost(shape->b1, stage_one_can_triple(plan) ? STAGE_ONE_TRIPLING : layout.window);
    if (pairs)
        layout.stage_two_seconds = plan->seconds * pm1_pairs_cost(shape, work->range, layout.width);
    return layout;
}

static size_t evaluation_bytes(const struct engine_plan *plan, struct modulus number,
                               struct evaluation_size size)
{
    return room_overhead(plan, number, INTEGERS_OF_A_LANE + 1) +
           EVALUATION_REGISTERS * plan->register_bytes +
           engine_store_bytes(plan, evaluation_store_size(size));
}

/* With the longest block that fits, or else the shortest that there can be. */
static struct pm1_layout fit_degree(const struct pm1_work *work, const struct engine_plan *plan,
                                    struct modulus number, size_t room, unsigned degree)
{
    const uint64_t giants =
        work->range.end > work->range.first ? work->range.end - work->range.first : 1;
    const size_t wanted =
        clamp((size_t)LONGEST_BLOCK_IN_DEGREES * degree, SHORTEST_FULL_BLOCK, SIZE_MAX);
    const size_t whole = degree + giants;
    struct evaluation_size size = {degree, work->first_degree > 0 ? work->first_degree : degree, 0};
    size_t fitting = degree + 1;
    for (size_t most = whole < wanted ? whole : wanted; fitting < most;) {
        size.length = most - (most - fitting) / 2;
        if (evaluation_bytes(plan, number, size) <= room) {
            fitting = size.length;
        } else {
            most = size.length - 1;
        }
    }
    const size_t fast = fft_store_length_within(fitting);
    size.length =
        fitting < whole && fitting >= SHORTEST_FULL_BLOCK && fast > degree ? fast : fitting;
    const size_t bytes = evaluation_bytes(plan, number, size);
    const struct stage_two_position from =
        evaluation_position_for(work->position, work->range, degree);
    const double babies =
        work->shape->babies * (1 - stage_two_fraction(work->shape, work->range, from));
    return (struct pm1_layout){
        EVALUATION_REGISTERS, .size = size, .bytes = bytes,
        .stage_two_seconds = evaluation_seconds(plan, size, babies, giants) + room_seconds(bytes) +
                             plan->lanes * GCDS_OF_AN_INVERSION * gcd_seconds(number)};
}

/* Before polynomials begin, the degree may be any even divisor of the number of baby steps. After
 * that their order is fixed, so it must be the product of the lengths of the first few progressions
 * (sumset.h). */
static unsigned next_degree(const struct pm1_work *work, unsigned degree)
{
    const unsigned babies = work->shape->babies;
    if (work->first_degree > 0) {
        const struct sumset set = sumset_for(work->shape->stride, work->first_degree);
        unsigned next = 1;
        for (unsigned i = 0; i < set.count && next <= degree; i++)
            next *= set.progressions[i].length;
        return next > degree ? next : UINT_MAX;
    }
    unsigned next = UINT_MAX;
    for (unsigned odd = 1; odd <= odd_part(babies); odd += 2) {
        unsigned divisor = 2 * odd;
        while (divisor <= degree)
            divisor *= 2;
        next = babies % divisor == 0 && divisor < next ? divisor : next;
    }
    return next;
}

struct pm1_layout pm1_layout_within(const struct pm1_work *work, const struct engine_plan *plan,
                                    struct modulus number, size_t room, unsigned most_degree)
{
    if (!work->is_evaluation)
        return fit_table(work, plan, number, room);
    unsigned degree = work->first_degree > 0 ? 2 : LEAST_DEGREE;
    struct pm1_layout best = fit_degree(work, plan, number, room, degree);
    while ((degree = next_degree(work, degree)) <= most_degree) {
        const struct pm1_layout layout = fit_degree(work, plan, number, room, degree);
        if (layout.bytes > room)
            break;
        best = layout.stage_two_seconds < best.stage_two_seconds ? layout : best;
    }
    return best;
}

/* A transform's largest exponent assumes only as many squarings as one test has. A longer search
 * would now and then exceed the limit on round-off, and make a sound host look faulty. */
static bool needs_headroom(const struct pm1_layout *layout, const struct engine_plan *plan,
                           struct modulus number)
{
    return layout->stage_one_seconds + layout->stage_two_seconds > plan->seconds * number.exponent;
}

static struct engine_plan plan_for_all(const struct pm1_work *work,
                                       const struct engine_request *request,
                                       const struct modulus *numbers, size_t count,
                                       struct pm1_layout *layout)
{
    const size_t room = room_for_search(request);
    struct engine_request roomy =
        work->is_evaluation ? room_request_for_polynomials(request) : *request;
    struct engine_plan plan = engine_choose(&roomy, numbers, count);
    *layout = pm1_layout_within(work, &plan, numbers[0], room, work->shape->babies);
    for (size_t lane = 0; lane < plan.lanes; lane++) {
        if (work->is_evaluation) {
            engine_leave_room_for_sums(&roomy, numbers[lane], layout->size.degree + 1);
        } else if (needs_headroom(layout, &plan, numbers[0])) {
            engine_leave_headroom(&roomy, numbers[lane]);
        }
    }
    plan = engine_choose(&roomy, numbers, plan.lanes);
    *layout = pm1_layout_within(work, &plan, numbers[0], room, layout->size.degree);
    return plan;
}

static double seconds_for_each(const struct pm1_layout *layout, const struct engine_plan *plan)
{
    return (layout->stage_one_seconds + layout->stage_two_seconds) / plan->lanes;
}

struct engine_plan pm1_plan(const struct pm1_work *work, const struct engine_request *request,
                            const struct modulus *numbers, size_t count, struct pm1_layout *layout)
{
    const struct engine_plan together = plan_for_all(work, request, numbers, count, layout);
    if (together.lanes == 1)
        return together;
    struct pm1_layout own;
    const struct engine_plan alone = plan_for_all(work, request, numbers, 1, &own);
    if (layout->bytes <= room_for_search(request) &&
        (work->is_evaluation || layout->bytes <= LANES_BYTES) &&
        seconds_for_each(layout, &together) < seconds_for_each(&own, &alone))
        return together;
    *layout = own;
    return alone;
}

/* One number's seconds in each stage, and the most bytes in either. */
static struct pm1_layout whole_search(const struct search_spec *spec,
                                      const struct engine_request *request, struct modulus number,
                                      size_t count)
{
    struct modulus numbers[ENGINE_MAX_LANES];
    count = number.family == FAMILY_FERMAT ? 1 : clamp(count, 1, ENGINE_MAX_LANES);
    for (size_t i = 0; i < ENGINE_MAX_LANES; i++)
        numbers[i] = number;
    const struct stage_two_shape shape = pm1_shape_for(number, &spec->search);
    struct pm1_work work = {&shape, .range = pm1_range_for(&shape, spec, 0)};
    struct pm1_layout whole, second;
    const unsigned lanes = pm1_plan(&work, request, numbers, count, &whole).lanes;
    whole.stage_one_seconds /= lanes;
    whole.stage_two_seconds /= lanes;
    work.is_evaluation = shape.by_polynomials && work.range.first < work.range.end;
    if (work.is_evaluation) {
        const unsigned sharing = pm1_plan(&work, request, numbers, count, &second).lanes;
        whole.stage_two_seconds = second.stage_two_seconds / sharing;
        whole.bytes = clamp(second.bytes, whole.bytes, SIZE_MAX);
    }
    return whole;
}

double pm1_seconds(const struct search_spec *spec, const struct engine_request *request,
                   struct modulus number, size_t count)
{
    const struct pm1_layout whole = whole_search(spec, request, number, count);
    const bool pauses = spec->parts == 0 && pm1_has_gcd_between_stages(spec);
    return (spec->part == 0 ? whole.stage_one_seconds : 0) + whole.stage_two_seconds +
           (1 + pauses) * gcd_seconds(number);
}

size_t pm1_bytes(const struct search *search, const struct engine_request *request,
                 struct modulus number, size_t count)
{
    return whole_search(&(struct search_spec){.search = *search}, request, number, count).bytes;
}

unsigned pm1_most_parts(const struct search_spec *spec, struct modulus number)
{
    if (spec->search.b2 - spec->search.b1 < PM1_LONG_SECOND_STAGE)
        return 1;
    const struct stage_two_shape shape = pm1_shape_for(number, &spec->search);
    const struct giant_range range =
        pm1_range_for(&shape, &(struct search_spec){.b2_done = spec->b2_done}, 0);
    return (unsigned)clamp((range.end - range.first) / LEAST_GIANTS_IN_A_PART, 1, MOST_PARTS);
}
