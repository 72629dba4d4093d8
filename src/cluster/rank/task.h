/* Runs one batch on the computing thread. It is the supervisor (computation/supervisor.h) of the
 * batch's tests and searches: it keeps their checkpoints, and posts their results as events. */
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
    bool has_probed; /* it has checked that checkpoints can be written */
    /* Whether it has looked for the folder of --keep-stage1, and found it. */
    bool has_sought_stage_ones, has_found_stage_ones;
};

/* Posts an event for every number, and asks for the next batch once, unless it is stopped. */
void task_run(struct task_context *context, const struct batch *batch);

#endif
