/* Seconds between looks at the clock. The ranks of a node change turns by their common clock, so
 * they need no messages during a team trial. */
#include "cluster/team_trial_run.h"

#include "base/clock.h"
#include "base/memory.h"
#include "cluster/node/loan.h"
#include "cluster/node/stop.h"
#include "engine/engine.h"

#include <stdlib.h>

#define NAP 0.002

/* What the ranks of a node tell each other. */
struct neighbour {
    unsigned cache;
    int cpu;
    double now;
};

struct team_trial_runner {
    const struct binding *binding;
    struct engine_request request;
    struct loan loan;
    struct team_trials team_trials;
    struct team_trial_rates rates;

    /* The cores of the node's ranks that can join teams, in the order of their blocks. */
    uint32_t *cpus;
    unsigned count, place;
    double due; /* when the present turn ends */
};

static void line_up(struct team_trial_runner *runner, const struct world *world)
{
    const struct rank_info *info = &runner->binding->info;
    struct neighbour own = {info->cache, info->lent_cpu, clock_seconds()};
    unsigned count, index;
    struct neighbour *all = world_share_on_node(world, &own, sizeof own, &count, &index);
    runner->cpus = memory_allocate(count, sizeof *runner->cpus);
    for (unsigned i = 0; i < count; i++) {
        runner->due = all[i].now > runner->due ? all[i].now : runner->due;
        if (all[i].cpu < 0)
            continue;
        unsigned place = 0;
        for (unsigned j = 0; j < count; j++) {
            place += all[j].cpu >= 0 &&
                     (all[j].cache < all[i].cache || (all[j].cache == all[i].cache && j < i));
        }
        runner->cpus[place] = (uint32_t)all[i].cpu;
        runner->place = i == index ? place : runner->place;
        runner->count++;
    }
    free(all);
}

static bool has_time(const struct team_trial_runner *runner)
{
    return clock_seconds() < runner->due && stop_signal() == 0;
}

static void rest(const struct team_trial_runner *runner)
{
    while (has_time(runner))
        clock_sleep(NAP);
}

static void borrow_block(struct team_trial_runner *runner, unsigned size)
{
    uint32_t *cpus = memory_allocate(size, sizeof *cpus);
    unsigned count = 0;
    for (; count + 1 < size && runner->place + count + 1 < runner->count; count++)
        cpus[count] = runner->cpus[runner->place + count + 1];
    loan_set(&runner->loan, cpus, count);
}

/* The first squaring forms the team and fills the cache, and is not timed. */
static double time_turn(const struct team_trial_runner *runner, struct ring *ring, unsigned lanes)
{
    if (!has_time(runner))
        return 0;
    ring_square(ring, 0, 1, 0);
    double began = clock_seconds(), squarings = 0;
    do {
        ring_square(ring, 0, 4, 0);
        squarings += 4 * lanes;
    } while (has_time(runner));
    return squarings / (clock_seconds() - began);
}

/* Single ranks square as a sweep would, in lanes if those pay. A block squares one number. */
static void run_team_trial(struct team_trial_runner *runner, unsigned index)
{
    const struct team_trial *team_trial = &runner->team_trials.at[index];
    struct modulus numbers[ENGINE_MAX_LANES];
    for (unsigned lane = 0; lane < ENGINE_MAX_LANES; lane++)
        numbers[lane] = team_trial->number;
    struct engine_plan usual =
        engine_choose_alike(&runner->request, team_trial->number, ENGINE_MAX_LANES);
    struct engine_plan single = engine_choose(&runner->request, numbers, 1);
    struct ring *usual_ring = ring_open(&usual, numbers, 1);
    struct ring *single_ring = usual.lanes > 1 ? ring_open(&single, numbers, 1) : usual_ring;
    runner->due += team_trial->opening_seconds;
    rest(runner);

    for (unsigned turns_done = 0; turns_done < TEAM_TRIAL_ROUNDS * team_trial->turns;
         turns_done++) {
        unsigned turn = turns_done % team_trial->turns, size = 1U << turn;
        runner->due += team_trial->turn_seconds;
        if (runner->place % size == 0) {
            borrow_block(runner, size);
            runner->rates.at[index][turns_done / team_trial->turns][turn] =
                turn == 0 ? time_turn(runner, usual_ring, usual.lanes)
                          : time_turn(runner, single_ring, 1);
        }
        rest(runner);
    }
    if (single_ring != usual_ring)
        ring_close(single_ring);
    ring_close(usual_ring);
}

/* A rank that runs out of memory has no rates. */
static void *run_team_trials(void *context)
{
    struct team_trial_runner *runner = context;
    struct memory_escape escape = {.lacking = 0};
    binding_apply(runner->binding, 0);
    if (setjmp(escape.place) == 0) {
        memory_set_escape(&escape);
        for (unsigned i = 0; i < MOST_TEAM_TRIALS && runner->team_trials.at[i].turns > 0; i++)
            run_team_trial(runner, i);
        memory_set_escape(NULL);
    }
    return NULL;
}

unsigned team_trial_run(const struct world *world, const struct binding *binding,
                        const struct engine_request *request, struct schedule *schedule,
                        double seconds)
{
    struct team_trial_runner runner = {.binding = binding, .request = *request};
    if (schedule != NULL)
        runner.team_trials = team_trials_choose(schedule, seconds);
    world_broadcast(world, &runner.team_trials, sizeof runner.team_trials);
    if (runner.team_trials.at[0].turns == 0)
        return 0;

    world_allow(world, 2 * team_trials_seconds(&runner.team_trials));
    line_up(&runner, world);
    loan_init(&runner.loan, binding, &runner.request);
    pthread_t thread; /* so that the main one stays unpinned */
    if (binding->info.lent_cpu >= 0 && pthread_create(&thread, NULL, run_team_trials, &runner) == 0)
        pthread_join(thread, NULL);
    loan_clear(&runner.loan);
    free(runner.cpus);

    struct team_trial_rates *rates = world_gather(world, &runner.rates, sizeof runner.rates);
    unsigned nodes =
        schedule != NULL ? team_trials_judge(&runner.team_trials, rates, schedule->teams) : 0;
    free(rates);
    world_agree(world, NULL); /* to begin together */
    return nodes;
}
