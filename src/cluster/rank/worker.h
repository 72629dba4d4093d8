/* The main thread of every rank. It hands the root's orders to the computing thread, and sends that
 * thread's news to the root.
 *
 *                 STOP, a signal, or a silent root            last report            END
 *     working  ----------------------------------->  saving  ------------>  waiting  --->  ended
 *
 * If the root stays silent, the first rank to notice ends the whole run. */
#ifndef LLSWEEP_CLUSTER_RANK_WORKER_H
#define LLSWEEP_CLUSTER_RANK_WORKER_H

#include "cluster/rank/executor.h"
#include "schedule/report_slots.h"

struct worker {
    struct world *world;
    const struct rank_job *job;
    struct report_slots slots;
    struct mailbox mailbox;
    struct executor executor;
    const char *root_host;
    double timeout;
    double began; /* by clock_seconds; the other times count from then */
    double slot_at;
    double routine_at;
    double eager_until; /* until then it polls often, since it expects an answer */
    double turned_at;
    double woke_at; /* when the rank last woke from being frozen */
    double heard_root_at;
    double busy_before; /* clock_busy_seconds at the last report */
    bool signalled;
    bool orphaned; /* the root has fallen silent */
    bool reported_last;
    enum status status; /* once the run has ended */
};

void worker_init(struct worker *worker, struct world *world, const struct rank_job *job,
                 const char *root_host);
void worker_clear(struct worker *worker);

/* Does what there is to do, without waiting. False when the root has ended the run. */
bool worker_turn(struct worker *worker);

/* Sleeps until the next turn, but for no longer than `seconds`. */
void worker_rest(struct worker *worker, double seconds);

#endif
