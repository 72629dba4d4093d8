/* Under FAULT_CROWD, the thread that runs a trial of teams has a clock that only its own squarings
 * and sleeps move. What the trial measures then depends neither on the core nor on its load. */
#include "base/clock.h"
#include "cluster/team_trial_run.h"
#include "faulty_ring.h"

#include <stdatomic.h>

__typeof__(team_trial_run) true_team_trial_run __asm__("__real_team_trial_run");
__typeof__(team_trial_run) watched_team_trial_run __asm__("__wrap_team_trial_run");
double true_clock_seconds(void) __asm__("__real_clock_seconds");
double trial_clock_seconds(void) __asm__("__wrap_clock_seconds");
void true_clock_sleep(double seconds) __asm__("__real_clock_sleep");
void trial_clock_sleep(double seconds) __asm__("__wrap_clock_sleep");

static _Atomic double trial_began; /* 0 outside a trial */
static _Thread_local double slept;

unsigned watched_team_trial_run(const struct world *world, const struct binding *binding,
                                const struct engine_request *request, struct schedule *schedule,
                                double seconds)
{
    trial_began = true_clock_seconds();
    unsigned nodes = true_team_trial_run(world, binding, request, schedule, seconds);
    trial_began = 0;
    return nodes;
}

static bool has_own_clock(void)
{
    return trial_began > 0 && fault_crowd().has_ring;
}

double trial_clock_seconds(void)
{
    return has_own_clock() ? trial_began + slept + fault_crowd().seconds : true_clock_seconds();
}

void trial_clock_sleep(double seconds)
{
    if (has_own_clock()) {
        slept += seconds;
    } else {
        true_clock_sleep(seconds);
    }
}
