/* Runs a sweep, from the ranks' first meeting to the summary. This is the root's half of the job
 * (root/job.h): it connects the workload, the schedule, the recorder and the table to the root's
 * loop. sweep_rank.h is the half that computes.
 *
 *                  root                                     every rank, the root too
 *     workload -> schedule -> coordinator  -- orders -->  worker -> mailbox -> executor (pinned)
 *     table    <- recorder <-              <- reports --         <-         <- */
#ifndef LLSWEEP_CLUSTER_SWEEP_H
#define LLSWEEP_CLUSTER_SWEEP_H

#include "cluster/mpi/world.h"
#include "cluster/protocol/sweep_settings.h"

/* Every rank calls this together, and all return the same status. */
enum status sweep_run(struct world *world, const struct sweep_settings *given);

#endif
