/* The half of a sweep that every rank runs, the root included. It computes the batches that it is
 * dealt, borrows the cores that the root assigns to it, and removes checkpoints when told to. */
#ifndef LLSWEEP_CLUSTER_SWEEP_RANK_H
#define LLSWEEP_CLUSTER_SWEEP_RANK_H

#include "cluster/protocol/sweep_settings.h"
#include "cluster/root/coordinator.h"

/* Works until the root ends the run. Every rank calls this together, and all return the same
 * status. Only the root uses its coordinator. */
enum status sweep_rank_run(struct coordinator *coordinator, struct world *world,
                           const struct sweep_settings *settings, const struct binding *binding,
                           struct engine_request request);

#endif
