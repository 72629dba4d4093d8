/* A rank's computing thread: it pins itself, and runs the batches of its mailbox until stopped. */
#ifndef LLSWEEP_CLUSTER_RANK_EXECUTOR_H
#define LLSWEEP_CLUSTER_RANK_EXECUTOR_H

#include "cluster/node/binding.h"
#include "cluster/rank/mailbox.h"
#include "cluster/rank/pulse.h"

/* The half of a job that runs on every rank. The root's half is in root/job.h. */
struct rank_job {
    void *context;

    /* Runs on the computing thread, and posts what comes of the batch. */
    void (*run)(void *context, struct mailbox *mailbox, const struct batch *batch);

    /* Gets FORGET and TEAM on the main thread. NULL if the job's root sends neither. */
    void (*obey)(void *context, const struct root_order *order);

    struct pulse *pulse; /* beaten by `run`; NULL if the root does not look for stalls */
    const struct binding *binding;
    double rank_timeout;
    double finish_seconds; /* how long the root may be silent while it ends the job */

    /* The exit status if the root falls silent, and what that means for the user. */
    enum status orphan_status;
    const char *orphan_advice;
};

struct executor {
    const struct rank_job *job;
    struct mailbox *mailbox;
    pthread_t thread;
    bool has_thread;
};

void executor_start(struct executor *executor, const struct rank_job *job, struct mailbox *mailbox);

/* Whether the thread has made progress since the last call. One with nothing to do counts as
 * progressing. */
bool executor_has_progressed(struct executor *executor);

/* Call this after the thread has posted its last news. */
void executor_join(struct executor *executor);

#endif
