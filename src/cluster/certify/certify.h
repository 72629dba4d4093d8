/* The command `llsweep certify`: the root lists the proofs, and the ranks check them. */
#ifndef LLSWEEP_CLUSTER_CERTIFY_CERTIFY_H
#define LLSWEEP_CLUSTER_CERTIFY_CERTIFY_H

#include "arith/plan.h"
#include "base/progress.h"
#include "cluster/mpi/world.h"

struct certify_settings {
    const char *const *paths;
    size_t path_count;
    struct engine_request request;
    double rank_timeout;
    bool pin;
    enum progress_style progress;
};

enum status certify_run(struct world *world, const struct certify_settings *settings);

#endif
