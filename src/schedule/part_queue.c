#include "schedule/part_queue.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void part_queue_clear(struct part_queue *queue)
{
    free(queue->items);
}

static double seconds_of(const struct waiting_parts *item)
{
    return item->seconds * (double)parts_count(item->range);
}

/* What cutting adds to the cost of P-1, divided evenly among the parts from 1 up. */
static double surplus_of_part(struct cost_model *model, uint32_t exponent, struct step step)
{
    unsigned parts = step.searching.parts;
    if (step.kind != STEP_PM1 || step.searching.part == 0)
        return 0;
    double seconds = parts * cost_of_part(model, exponent, &step);
    step.searching.part = 0;
    seconds += model->lacks_checkpoints ? 0 : cost_of_part(model, exponent, &step);
    step.searching.parts = 0;
    return (seconds - cost_of_step(model, exponent, &step).seconds) / parts;
}

static double append(struct part_queue *queue, struct cost_model *model, uint32_t exponent,
                     const struct step *step, struct part_range range)
{
    struct waiting_parts item = {exponent, .step = *step, .range = range};
    parts_select(&item.step.searching, range);
    if (step->kind == STEP_CURVES) {
        uint64_t lanes = parts_count(range);
        item.seconds = cost_of_curves(model, exponent, &item.step.searching.search, &lanes);
        item.seconds /= (double)lanes;
    } else {
        item.seconds = cost_of_part(model, exponent, &item.step);
        item.surplus = fmin(surplus_of_part(model, exponent, item.step), item.seconds);
    }
    queue->items = memory_resize(queue->items, queue->count + 1, sizeof *queue->items);
    queue->items[queue->count++] = item;
    return seconds_of(&item);
}

double part_queue_add(struct part_queue *queue, struct cost_model *model, uint32_t exponent,
                      const struct step *step, struct part_range range)
{
    double seconds = 0;
    if (range.first == 0 && range.last > 0) { /* stage 1 has a cost of its own */
        seconds = append(queue, model, exponent, step, (struct part_range){0, 0});
        range.first = 1;
    }
    return seconds + append(queue, model, exponent, step, range);
}

static void remove_at(struct part_queue *queue, size_t place)
{
    memmove(queue->items + place, queue->items + place + 1,
            (--queue->count - place) * sizeof *queue->items);
}

double part_queue_drop(struct part_queue *queue, uint32_t exponent, uint64_t above,
                       uint64_t *dropped)
{
    double seconds = 0;
    *dropped = 0;
    for (size_t place = queue->count; place-- > 0;) {
        const struct waiting_parts *item = &queue->items[place];
        if (item->exponent == exponent && item->range.first > above) {
            *dropped += parts_count(item->range);
            seconds += seconds_of(item);
            remove_at(queue, place);
        }
    }
    return seconds;
}

static void set_held(struct part_queue *queue, uint32_t exponent, bool is_held)
{
    for (size_t i = 0; i < queue->count; i++) {
        if (queue->items[i].exponent == exponent)
            queue->items[i].is_out = queue->items[i].is_held = is_held;
    }
}

void part_queue_ended(struct part_queue *queue, uint32_t exponent)
{
    set_held(queue, exponent, false);
}

/* Returns how many curves make the next batch. It takes whole vectors of curves, or single curves
 * if full lanes would leave other ranks idle. */
static uint64_t choose_curves(const struct batching *batching, const struct waiting_parts *item,
                              double *seconds)
{
    const struct search *curves = &item->step.searching.search;
    uint64_t waiting = parts_count(item->range), lanes = waiting, one = 1;
    double vector_seconds = cost_of_curves(batching->model, item->exponent, curves, &lanes);
    double single = cost_of_curves(batching->model, item->exponent, curves, &one);
    if (batching->working > 1 && batching_would_lag(batching, vector_seconds) &&
        2 * single < vector_seconds) {
        lanes = 1;
        vector_seconds = single;
    }
    uint64_t vectors = (uint64_t)fmax(floor(batching_target_seconds(batching) / vector_seconds), 1);
    uint64_t count = vectors * lanes < waiting ? vectors * lanes : waiting;
    *seconds = vector_seconds * ceil((double)count / (double)lanes);
    return count;
}

/* Returns the place of the item that gives the next batch, or the queue's count if none can. */
static size_t choose_item(struct part_queue *queue, bool any)
{
    for (size_t place = 0; place < queue->count; place++) {
        if (!queue->items[place].is_out)
            return place;
    }
    for (size_t tried = 0; any && tried < queue->count; tried++) {
        size_t place = queue->turn++ % queue->count;
        if (!queue->items[place].is_held)
            return place;
    }
    return queue->count;
}

bool part_queue_take(struct part_queue *queue, const struct batching *batching, bool any,
                     struct batch *batch, double *waited)
{
    size_t place = choose_item(queue, any);
    if (place == queue->count)
        return false;
    struct waiting_parts *item = &queue->items[place];
    *batch = (struct batch){
        batching->model->agenda.goal.family,
        item->step,
        .seconds = item->seconds,
        .count = 1,
        .exponents = memory_allocate(1, sizeof *batch->exponents),
    };
    batch->exponents[0] = item->exponent;
    uint64_t count =
        item->step.kind == STEP_CURVES ? choose_curves(batching, item, &batch->seconds) : 1;
    struct part_range taken = {item->range.first, item->range.first + (count - 1)};
    parts_select(&batch->step.searching, taken);
    *waited = item->seconds * (double)count;
    item->is_out = true;
    item->range.first += count;
    if (taken.first == 0)
        set_held(queue, item->exponent, true);
    if (taken.last == item->range.last)
        remove_at(queue, place);
    return true;
}

double part_queue_seconds_held(const struct part_queue *queue)
{
    double seconds = 0;
    for (size_t i = 0; i < queue->count; i++)
        seconds += queue->items[i].is_held ? seconds_of(&queue->items[i]) : 0;
    return seconds;
}

double part_queue_surplus(const struct part_queue *queue)
{
    double seconds = 0;
    for (size_t i = 0; i < queue->count; i++)
        seconds += queue->items[i].surplus * (double)parts_count(queue->items[i].range);
    return seconds;
}
