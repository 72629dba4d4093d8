#include "schedule/simulation.h"

#include "base/memory.h"
#include "schedule/heap.h"
#include "schedule/report_slots.h"

#include <math.h>
#include <stdlib.h>

/* Seconds from a request to the arrival of the batch. Most of it is the two ranks' sleeps. */
#define LATENCY 0.01

struct imaginary_rank {
    double own_speed;
    double speed; /* with its team */
    unsigned team_size;
    struct batch current; /* empty when idle */
    struct batch next;
    double next_arrives;
    double starts, finishes;
    /* The time of its next event. An event at another time is stale, because the team has changed
     * since. */
    double due;
    bool asked;          /* during the current batch */
    bool is_out_of_work; /* and has not told the root yet */
    bool is_silent;
    double owed; /* model seconds that it will never do */
    double busy_seconds;
};

enum happening {
    ASKS_OR_FINISHES,
    REPORTS_BEING_IDLE,
    FALLS_SILENT,
    TIMES_OUT,
};

/* Trial factoring or P-1 in parts. */
struct cut_search {
    uint32_t exponent;
    uint64_t awaited;
};

struct simulator {
    struct schedule *schedule;
    struct imaginary_rank *ranks;
    struct report_slots slots;
    struct teams teams;
    size_t room;        /* for events */
    struct heap events; /* by time; an id is `kind * ranks + rank` */
    double now;
    double timeout;
    double busy_speed; /* of all ranks that are at work */
    double survivors_owed[STEP_KIND_COUNT];
    struct exponent_map cut_searches;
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

static void expect(struct simulator *simulator, double time, enum happening kind, unsigned id)
{
    simulator->events.entries = memory_grow(simulator->events.entries, simulator->events.count,
                                            &simulator->room, sizeof(struct heap_entry));
    if (kind == ASKS_OR_FINISHES)
        simulator->ranks[id].due = time;
    heap_push(&simulator->events, time, kind * simulator->slots.ranks + id);
}

static void expect_progress(struct simulator *simulator, unsigned id)
{
    const struct imaginary_rank *rank = &simulator->ranks[id];
    double from = fmax(simulator->now, rank->starts);
    double wants_more = fmax(from, rank->finishes - simulator->slots.lead / rank->speed);
    expect(simulator,
           rank->asked ? fmax(from, rank->finishes)
                       : report_slots_next(&simulator->slots, id, wants_more),
           ASKS_OR_FINISHES, id);
}

/* Counts `work` model seconds as done from `starts` on, at the rank's speed. A `sign` of -1 undoes
 * that. */
static void book(struct simulator *simulator, struct imaginary_rank *rank, double work, double sign)
{
    rank->finishes = rank->starts + work / rank->speed;
    rank->busy_seconds += sign * rank->team_size * work / rank->speed;
    simulator->busy_speed += sign * rank->speed;
    schedule_credit(simulator->schedule, sign * (simulator->now - rank->starts) * rank->speed);
}

static void start_next(struct simulator *simulator, unsigned id)
{
    struct imaginary_rank *rank = &simulator->ranks[id];
    rank->current = rank->next;
    rank->next = (struct batch){0};
    rank->asked = false;
    rank->starts = fmax(simulator->now, rank->next_arrives);
    book(simulator, rank, rank->current.seconds, 1);
    expect_progress(simulator, id);
}

static double seconds_left(void *context, unsigned id)
{
    const struct simulator *simulator = context;
    const struct imaginary_rank *rank = &simulator->ranks[id];
    return (rank->finishes - fmax(simulator->now, rank->starts)) * rank->speed;
}

static void change_team(struct simulator *simulator, unsigned id)
{
    struct imaginary_rank *rank = &simulator->ranks[id];
    bool running = rank->current.count > 0 && !rank->is_silent;
    double work = seconds_left(simulator, id); /* below 0 while it waits for its slot */
    rank->starts = fmax(simulator->now, rank->starts);
    if (running)
        book(simulator, rank, work, -1);
    rank->speed = rank->own_speed * simulator->teams.ranks[id].speed;
    rank->team_size = simulator->teams.ranks[id].size;
    if (running) {
        book(simulator, rank, work, 1);
        expect_progress(simulator, id);
    }
}

static void deal_batches(struct simulator *simulator)
{
    unsigned id;
    struct batch batch;
    while (schedule_deal(simulator->schedule, &id, &batch)) {
        struct imaginary_rank *rank = &simulator->ranks[id];
        rank->next = batch;
        rank->next_arrives = simulator->now + LATENCY;
        if (rank->current.count == 0 && !rank->is_silent)
            start_next(simulator, id);
    }
    while (teams_next_change(&simulator->teams, &id))
        change_team(simulator, id);
}

static void ask(struct simulator *simulator, unsigned id)
{
    simulator->ranks[id].asked = true;
    schedule_request(simulator->schedule, id);
    count_message(simulator);
    expect_progress(simulator, id);
}

/* No search is really run. Instead, the expected fraction of each kind finds a factor, spread
 * evenly over the numbers. */
static void end_step(struct simulator *simulator, uint32_t exponent, const struct step *step)
{
    struct schedule *schedule = simulator->schedule;
    struct agenda *agenda = &schedule->model->agenda;
    struct steps steps;
    agenda_steps(agenda, exponent, &steps);
    double *owed = &simulator->survivors_owed[step->kind];
    *owed += steps.count > 1 ? cost_of_step(schedule->model, exponent, step).survival : 0;
    schedule_step_done(schedule, step->kind);
    if (steps.count <= 1 || *owed <= 0) {
        agenda_close(agenda, exponent);
        return;
    }
    *owed -= 1;
    struct step taken = *step;
    if (step->kind == STEP_CURVES && step->searching.search.first == 0)
        search_begin_at(&taken.searching.search, ECM_LEAST_RANDOM_SIGMA);
    agenda_learn(agenda, &taken,
                 &(struct outcome){cost_number(schedule->model, exponent), VERDICT_COMPOSITE,
                                   step->method, .has_residue = true});
    schedule_add(schedule, exponent);
}

/* Returns as many curves as the search is expected to run before it stops. */
static struct part_range expected_curves(struct cost_model *model, uint32_t exponent,
                                         const struct step *step)
{
    uint64_t lanes = search_count(&step->searching.search);
    double vectors = cost_of_step(model, exponent, step).seconds /
                     cost_of_curves(model, exponent, &step->searching.search, &lanes);
    return (struct part_range){1, (uint64_t)fmax(round(vectors * (double)lanes), 1)};
}

/* The next step waits for the parts of trial factoring and P-1, but not for curves. */
static void take_up(void *context, uint32_t exponent, unsigned parts)
{
    struct simulator *simulator = context;
    struct cost_model *model = simulator->schedule->model;
    struct step step = agenda_next_step(&model->agenda, exponent);
    if (parts > 0) {
        step.searching.parts = parts;
        struct part_range all = parts_of_search(&step.searching, !model->lacks_checkpoints);
        struct cut_search *cut = exponent_map_get(&simulator->cut_searches, exponent, sizeof *cut);
        cut->awaited = parts_count(all);
        schedule_parts(simulator->schedule, exponent, &step, all);
        return;
    }
    if (step.kind == STEP_CURVES) {
        schedule_parts(simulator->schedule, exponent, &step,
                       expected_curves(model, exponent, &step));
    }
    end_step(simulator, exponent, &step);
}

static void end_part(struct simulator *simulator, uint32_t exponent)
{
    struct cut_search *cut = exponent_map_find(&simulator->cut_searches, exponent);
    if (--cut->awaited > 0)
        return;
    free(exponent_map_take(&simulator->cut_searches, exponent));
    struct step whole = agenda_next_step(&simulator->schedule->model->agenda, exponent);
    end_step(simulator, exponent, &whole);
}

static void finish(struct simulator *simulator, unsigned id)
{
    struct imaginary_rank *rank = &simulator->ranks[id];
    const struct batch *batch = &rank->current;
    for (size_t i = 0; i < batch->count; i++) {
        schedule_ended(simulator->schedule, id, batch->exponents[i]);
        if (batch->step.searching.parts > 0) {
            end_part(simulator, batch->exponents[i]);
        } else if (batch->step.kind != STEP_CURVES && batch->attempt == batch->step.repeats) {
            end_step(simulator, batch->exponents[i], &batch->step);
        }
    }
    simulator->result.wall_seconds = simulator->now;
    free(rank->current.exponents);
    rank->current = (struct batch){0};
    rank->due = NAN;
    simulator->busy_speed -= rank->speed;
    /* It has been counted as busy for any time that it waited for its slot. */
    schedule_credit(simulator->schedule, (rank->finishes - simulator->now) * rank->speed);
    if (rank->next.count > 0) {
        start_next(simulator, id);
    } else if (!rank->is_out_of_work && rank->finishes == simulator->now) {
        rank->is_out_of_work = true;
        expect(simulator, report_slots_next(&simulator->slots, id, simulator->now),
               REPORTS_BEING_IDLE, id);
    }
}

static void fall_silent(struct simulator *simulator, unsigned id)
{
    struct imaginary_rank *rank = &simulator->ranks[id];
    rank->is_silent = true;
    if (rank->current.count > 0) {
        simulator->busy_speed -= rank->speed;
        rank->owed = (rank->finishes - simulator->now) * rank->speed;
    }
    expect(simulator, simulator->now + simulator->timeout, TIMES_OUT, id);
}

static void time_out(struct simulator *simulator, unsigned id)
{
    struct imaginary_rank *rank = &simulator->ranks[id];
    schedule_withdraw(simulator->schedule, id);
    schedule_credit(simulator->schedule, rank->owed + rank->next.seconds);
    free(rank->current.exponents);
    free(rank->next.exponents);
}

static void happen(struct simulator *simulator, struct heap_entry event)
{
    unsigned id = event.id % simulator->slots.ranks;
    enum happening kind = event.id / simulator->slots.ranks;
    struct imaginary_rank *rank = &simulator->ranks[id];
    advance_to(simulator, event.key);
    if (rank->is_silent) {
        if (kind == TIMES_OUT)
            time_out(simulator, id);
    } else if (kind == FALLS_SILENT) {
        fall_silent(simulator, id);
    } else if (kind == REPORTS_BEING_IDLE) {
        rank->is_out_of_work = false;
        simulator->result.wall_seconds = simulator->now;
        count_message(simulator);
    } else if (event.key != rank->due) {
        return;
    } else if (rank->asked) {
        finish(simulator, id);
    } else {
        ask(simulator, id);
    }
}

static void allow_teams(struct simulator *simulator, unsigned ranks_per_node)
{
    struct schedule *schedule = simulator->schedule;
    struct team_site *sites = memory_allocate(schedule->ranks, sizeof *sites);
    for (unsigned id = 0; id < schedule->ranks; id++)
        sites[id].node = id / ranks_per_node;
    simulator->teams =
        (struct teams){&schedule->model->request, seconds_left, .context = simulator};
    teams_init(&simulator->teams, sites, schedule->ranks);
    schedule_use_teams(schedule, &simulator->teams);
    free(sites);
}

struct simulation simulation_run(struct schedule *schedule, const struct imaginary_cluster *cluster)
{
    unsigned ranks = schedule->ranks;
    struct simulator simulator = {
        .schedule = schedule,
        .slots = report_slots_for(ranks),
        .ranks = memory_allocate(ranks, sizeof *simulator.ranks),
    };
    schedule->take_up = take_up;
    schedule->context = &simulator;
    simulator.timeout = report_slots_timeout(&simulator.slots, cluster->rank_timeout);
    if (cluster->ranks_per_node > 1)
        allow_teams(&simulator, cluster->ranks_per_node);
    for (unsigned id = 0; id < ranks; id++) {
        double speed = cluster->speeds != NULL ? cluster->speeds[id] : 1;
        simulator.ranks[id] = (struct imaginary_rank){speed, speed, .team_size = 1};
        if (cluster->silent_from != NULL && isfinite(cluster->silent_from[id]))
            expect(&simulator, cluster->silent_from[id], FALLS_SILENT, id);
    }

    deal_batches(&simulator);
    while (simulator.events.count > 0) {
        happen(&simulator, heap_pop(&simulator.events));
        deal_batches(&simulator);
    }

    for (struct imaginary_rank *rank = simulator.ranks; rank < simulator.ranks + ranks; rank++)
        simulator.result.busy_seconds += rank->is_silent ? 0 : rank->busy_seconds;
    simulator.result.peak_messages += ranks / simulator.slots.routine;
    schedule->teams = NULL;
    schedule->context = NULL;
    teams_clear(&simulator.teams);
    exponent_map_clear(&simulator.cut_searches, free);
    free(simulator.ranks);
    free(simulator.events.entries);
    return simulator.result;
}
