/* Handles the events that ranks report in a sweep. Results go to the ledger, by way of judging.h or
 * campaign.h, and warnings go to the user. */
#ifndef LLSWEEP_CLUSTER_RECORDING_RECORDER_H
#define LLSWEEP_CLUSTER_RECORDING_RECORDER_H

#include "cluster/protocol/message.h"
#include "cluster/recording/ledger.h"

/* Call this before the first deal. The first four fields of the ledger must be set. */
void recorder_begin(struct ledger *ledger);

/* Gives a batch the known factors of its numbers, which are stored in `texts`. If the batch was
 * taken from another rank, the root becomes responsible for removing any checkpoints that rank
 * left. */
void recorder_prepare_batch(struct ledger *ledger, struct batch *batch, struct buffer *texts);

/* Call this before a rank's work is taken back, so that its cancelled parts go to no other rank. */
void recorder_forgo_cancelled(struct ledger *ledger, unsigned rank);

/* Handles any event except a failure. New rows are queued in the table, and not yet written. */
void recorder_handle(struct ledger *ledger, unsigned rank, const struct event *event);

#endif
