/* One batch on the computing thread: the supervisor of its tests and searches. */
#ifndef LLSWEEP_CLUSTER_RANK_TASK_H
#define LLSWEEP_CLUSTER_RANK_TASK_H

#include "cluster/protocol/sweep_settings.h"
#include "cluster/rank/mailbox.h"
#include "cluster/rank/pulse.h"

/* What all the batches of a rank have in common. */
struct task_context {
    const struct sweep_settings *settings;
    const struct engine_request *request;
    struct mailbox *mailbox;
    double lead; /* the next batch is asked for when so many seconds of this one are left */
    unsigned rank;

    struct pulse pulse;
    bool has_probed;                                  /* the folder of the checkpoints */
    bool has_sought_stage_ones, has_found_stage_ones; /* their folder */
};

/* Posts an event for every number, and asks for the next batch once, unless it is stopped. */
void task_run(struct task_context *context, const struct batch *batch);

#endif
