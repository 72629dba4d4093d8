/* Runs the real scheduling policy with imaginary ranks. `plan` uses it to forecast a sweep, and the
 * tests use it to try thousands of ranks. */
#ifndef LLSWEEP_SCHEDULE_SIMULATION_H
#define LLSWEEP_SCHEDULE_SIMULATION_H

#include "schedule/schedule.h"

/* All zeros describes ranks that are equally fast, never fail and never form teams. */
struct imaginary_cluster {
    const double *speeds; /* the model seconds of work that each rank does in a second */
    unsigned ranks_per_node;

    /* When each rank freezes for good; infinite for most. It leaves no checkpoint, which is the
     * worst case. */
    const double *silent_from;
    double rank_timeout;
};

struct simulation {
    double wall_seconds;
    double busy_seconds;  /* summed over the ranks that never fall silent */
    double peak_messages; /* the most that the root receives in one second */
};

/* Runs a new schedule to its end. Teams have the model's speeds, and no group is ever split. */
struct simulation simulation_run(struct schedule *schedule,
                                 const struct imaginary_cluster *cluster);

#endif
