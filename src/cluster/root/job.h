/* A job is a kind of work that the root's loop can run: a sweep, `certify` or `stress`. The loop
 * knows it only through the functions here. The other half of a job, which runs on every rank, is a
 * `struct rank_job`. */
#ifndef LLSWEEP_CLUSTER_ROOT_JOB_H
#define LLSWEEP_CLUSTER_ROOT_JOB_H

#include "cluster/protocol/message.h"

/* The work that a rank loses, and why. */
struct withdrawal {
    double seconds;      /* the work that it was dealt and will never do */
    bool recalled;       /* it has saved the work, as roster_recall asked */
    uint32_t distrusted; /* the item that roster_distrust has retired it for, or 0 */
};

struct root_job {
    /* These three are called on every turn until the ranks are told to stop. `stop_reason` returns
     * NULL to go on. `deal` hands out work with roster_deal. `show_progress` is called only when a
     * progress line is due. */
    const char *(*stop_reason)(void *context);
    void (*deal)(void *context);
    void (*show_progress)(void *context);

    /* These get each event of a working rank, other than a failure, and then its report. */
    void (*handle)(void *context, unsigned rank, const struct event *event);
    void (*hear)(void *context, unsigned rank, const struct report *report);

    /* Takes back the work of a rank. It is NULL if no rank can do another's work. Then no rank is
     * dismissed, and each has its whole timeout to answer the stop. */
    void (*take_back)(void *context, unsigned rank, struct withdrawal withdrawal);

    /* A rank whose work was taken back wants more. May be NULL. */
    void (*readmit)(void *context, unsigned rank);

    /* Called at the end of every turn, during a stop too. May be NULL. */
    void (*do_chores)(void *context);

    /* Called once, when no report is awaited any more. It returns the exit status of all ranks. */
    enum status (*finish)(void *context);
};

#endif
