/* The command `llsweep stress`: all ranks run a burn-in at once, and the root reports which made
 * errors or were slow. */
#ifndef LLSWEEP_CLUSTER_STRESS_STRESS_H
#define LLSWEEP_CLUSTER_STRESS_STRESS_H

#include "arith/plan.h"
#include "base/progress.h"
#include "cluster/mpi/world.h"

struct stress_settings {
    struct engine_request request;
    double seconds;
    double rank_timeout; /* how long the root waits for the results */
    bool pin;
    enum progress_style progress;
};

/* Every rank calls this together, and all return the same status. */
enum status stress_run(struct world *world, const struct stress_settings *settings);

#endif
