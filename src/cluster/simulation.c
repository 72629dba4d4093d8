#include "cluster/simulation.h"

#include "base/memory.h"
#include "cluster/heap.h"

#include <math.h>
#include <stdlib.h>

/* From a request to the arrival of the batch: mostly the sleeps of the two ranks. */
#define LATENCY 0.01

struct imaginary_rank {
    double speed;
    struct batch current; /* empty when idle */
    struct batch next;
    double next_arrives;
    double finishes;
    bool asked; /* during the current batch */
};

struct simulator {
    struct schedule *schedule;
    struct imaginary_rank *ranks;
    struct heap events; /* for each busy rank, when it will ask or else finish */
    unsigned *hungry;
    size_t hungry_count;
    double now;
    double busy_speed; /* of all ranks that are at work */
    double survivors_owed;
    double messages; /* in the present second */
    struct simulation result;
};

static void advance_to(struct simulator *simulator, double time)
{
    schedule_credit(simulator->schedule, (time - simulator->now) * simulator->busy_speed);
    if (floor(time) > floor(simulator->now))
        simulator->messages = 0;
    simulator->now = time;
}

static void count_message(struct simulator *simulator)
{
    simulator->result.peak_messages = fmax(simulator->result.peak_messages, ++simulator->messages);
}

static void start_next(struct simulator *simulator, unsigned id)
{
    struct imaginary_rank *rank = &simulator->ranks[id];
    rank->current = rank->next;
    rank->next = (struct batch){0};
    rank->asked = false;

    double start = fmax(simulator->now, rank->next_arrives);
    double seconds = rank->current.seconds / rank->speed;
    rank->finishes = start + seconds;
    simulator->result.busy_seconds += seconds;
    simulator->busy_speed += rank->speed;
    schedule_credit(simulator->schedule, (simulator->now - start) * rank->speed);
    heap_push(&simulator->events, fmax(start, rank->finishes - SCHEDULE_LEAD / rank->speed), id);
}

static void feed_the_hungry(struct simulator *simulator)
{
    /* A rank that is refused may be given the repeat of a batch that a later one is dealt. */
    for (size_t before = SIZE_MAX; simulator->hungry_count < before;) {
        before = simulator->hungry_count;
        simulator->hungry_count = 0;
        for (size_t i = 0; i < before; i++) {
            unsigned id = simulator->hungry[i];
            struct imaginary_rank *rank = &simulator->ranks[id];
            if (!schedule_deal(simulator->schedule, id, &rank->next)) {
                simulator->hungry[simulator->hungry_count++] = id;
                continue;
            }
            rank->next_arrives = simulator->now + LATENCY;
            if (rank->current.count == 0)
                start_next(simulator, id);
        }
    }
}

static void ask(struct simulator *simulator, unsigned id)
{
    simulator->ranks[id].asked = true;
    simulator->hungry[simulator->hungry_count++] = id;
    count_message(simulator);
    heap_push(&simulator->events, simulator->ranks[id].finishes, id);
}

/* The expected share survives, evenly spread. */
static void report_screening(struct simulator *simulator, const struct batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        struct cost cost = cost_of(simulator->schedule->model, batch->exponents[i]);
        simulator->survivors_owed += cost.testing > 0 ? cost.survival : 0;
        bool survived = cost.testing > 0 && simulator->survivors_owed > 0;
        simulator->survivors_owed -= survived ? 1 : 0;
        schedule_screened(simulator->schedule, batch->exponents[i], survived);
    }
}

static void finish(struct simulator *simulator, unsigned id)
{
    struct imaginary_rank *rank = &simulator->ranks[id];
    if (rank->current.stage == STAGE_SCREENING)
        report_screening(simulator, &rank->current);
    free(rank->current.exponents);
    rank->current = (struct batch){0};
    simulator->busy_speed -= rank->speed;
    if (rank->next.count > 0)
        start_next(simulator, id);
    else
        count_message(simulator); /* a rank that runs dry reports at once */
}

struct simulation simulation_run(struct schedule *schedule, const double *speeds)
{
    unsigned ranks = schedule->ranks;
    struct simulator simulator = {
        .schedule = schedule,
        .ranks = memory_allocate(ranks, sizeof *simulator.ranks),
        .events = {.entries = memory_allocate(ranks, sizeof(struct heap_entry))},
        .hungry = memory_allocate(ranks, sizeof *simulator.hungry),
        .hungry_count = ranks,
    };
    for (unsigned id = 0; id < ranks; id++) {
        simulator.ranks[id].speed = speeds != NULL ? speeds[id] : 1;
        simulator.hungry[id] = id;
    }

    feed_the_hungry(&simulator);
    while (simulator.events.count > 0) {
        struct heap_entry event = heap_pop(&simulator.events);
        advance_to(&simulator, event.key);
        if (simulator.ranks[event.id].asked)
            finish(&simulator, event.id);
        else
            ask(&simulator, event.id);
        if (!schedule_is_drained(schedule))
            feed_the_hungry(&simulator);
    }

    simulator.result.wall_seconds = simulator.now;
    simulator.result.peak_messages += ranks / schedule_report_interval(ranks);
    free(simulator.ranks);
    free(simulator.events.entries);
    free(simulator.hungry);
    return simulator.result;
}
