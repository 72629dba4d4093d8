#include "factor/ecm/budget.h"

#include "factor/ecm/chain.h"
#include "factor/ecm/trees.h"
#include "factor/pairing.h"
#include "factor/room.h"

#include <math.h>

/* In squarings: for each bit of stage 1's multiplier, and for a step of pairing's walks. */
#define BIT_COST 10.2
#define WALKING_COST 20.0

/* Three for a snapshot, its modulus and its divisor, and the snapshot that is being read. */
#define INTEGERS_OF_A_CURVE 6

#define LEAST_WIDTH_OF_TREES 2

double ecm_first_stage_squarings(uint64_t b1)
{
    return BIT_COST * (double)b1 / M_LN2;
}

static struct ecm_layout fit_table(const struct ecm_work *work, const struct engine_plan *plan,
                                   size_t room)
{
    const struct stage_two_shape *shape = work->shape;
    const size_t overhead = room_overhead(plan, work->number, INTEGERS_OF_A_CURVE);
    struct ecm_layout layout = {.size.registers = CHAIN_REGISTERS};
    double squarings = ecm_first_stage_squarings(work->b1);
    if (shape->giants > 0 && !shape->by_polynomials) {
        layout.size = ecm_pairs_size(shape, room_in_registers(room, overhead, plan));
        squarings += pairing_cost(shape, (struct giant_range){0, shape->giants}, layout.size.width,
                                  WALKING_COST);
    }
    layout.bytes = overhead + layout.size.registers * plan->register_bytes;
    layout.seconds = squarings * plan->seconds;
    return layout;
}

/* The other curves of stage 1 wait their turn meanwhile. */
static size_t bytes_of_trees(const struct ecm_work *work, const struct engine_plan *plan,
                             size_t width)
{
    return room_overhead(plan, work->number, INTEGERS_OF_A_CURVE * ENGINE_MAX_LANES / plan->lanes) +
           TREES_REGISTERS * plan->register_bytes +
           engine_store_bytes(plan, trees_store_size(width));
}

/* The widest that fit, evened out over the baby steps. */
static struct ecm_layout fit_trees(const struct ecm_work *work, const struct engine_plan *plan,
                                   size_t room, size_t most)
{
    size_t width = LEAST_WIDTH_OF_TREES;
    while (width < most) {
        const size_t tried = most - (most - width) / 2;
        if (bytes_of_trees(work, plan, tried) <= room) {
            width = tried;
        } else {
            most = tried - 1;
        }
    }
    const size_t babies = work->shape->babies, shares = (babies + width - 1) / width;
    width = (babies + shares - 1) / shares;
    const size_t bytes = bytes_of_trees(work, plan, width);
    return (struct ecm_layout){{(unsigned)width, .registers = TREES_REGISTERS},
                               bytes,
                               trees_seconds(plan, work->shape, width) + room_seconds(bytes)};
}

struct ecm_layout ecm_layout_within(const struct ecm_work *work, const struct engine_plan *plan,
                                    size_t room, size_t most_width)
{
    return work->is_trees ? fit_trees(work, plan, room, most_width) : fit_table(work, plan, room);
}

static struct engine_plan plan_for_all(const struct ecm_work *work,
                                       const struct engine_request *request, size_t count,
                                       struct ecm_layout *layout)
{
    const size_t room = room_for_search(request);
    struct engine_request roomy = work->is_trees ? room_request_for_polynomials(request) : *request;
    struct modulus numbers[ENGINE_MAX_LANES];
    for (size_t i = 0; i < ENGINE_MAX_LANES; i++)
        numbers[i] = work->number;
    engine_leave_headroom(&roomy, work->number);
    struct engine_plan plan = engine_choose(&roomy, numbers, count);
    *layout = ecm_layout_within(work, &plan, room, work->shape->babies);
    if (work->is_trees) {
        engine_leave_room_for_sums(&roomy, work->number, layout->size.width + 1);
        plan = engine_choose(&roomy, numbers, count);
        *layout = ecm_layout_within(work, &plan, room, layout->size.width);
    }
    return plan;
}

struct engine_plan ecm_plan(const struct ecm_work *work, const struct engine_request *request,
                            size_t count, struct ecm_layout *layout)
{
    const struct engine_plan together =
        plan_for_all(work, request, count < ENGINE_MAX_LANES ? count : ENGINE_MAX_LANES, layout);
    if (together.lanes == 1)
        return together;
    struct ecm_layout own;
    const struct engine_plan alone = plan_for_all(work, request, 1, &own);
    if (layout->bytes <= room_for_search(request) && layout->seconds < own.seconds * together.lanes)
        return together;
    *layout = own;
    return alone;
}

struct ecm_cost ecm_cost_of(const struct search *bounds, const struct engine_request *request,
                            struct modulus number, uint64_t count)
{
    const struct stage_two_shape shape = ecm_shape_for(number, bounds);
    struct ecm_work work = {number, bounds->b1, &shape, false};
    struct ecm_layout layout;
    const size_t curves = ecm_plan(&work, request, count, &layout).lanes;
    struct ecm_cost cost = {curves, layout.seconds, layout.bytes};
    if (shape.by_polynomials) {
        work.is_trees = true;
        const size_t lanes = ecm_plan(&work, request, curves, &layout).lanes;
        cost.seconds += layout.seconds * ceil((double)curves / (double)lanes);
        cost.bytes = layout.bytes > cost.bytes ? layout.bytes : cost.bytes;
    }
    return cost;
}
