/* The root's end of the events: it passes results on, and tells the user of the rest. */
#ifndef LLSWEEP_CLUSTER_RECORDING_RECORDER_H
#define LLSWEEP_CLUSTER_RECORDING_RECORDER_H

#include "cluster/protocol/message.h"
#include "cluster/recording/ledger.h"

/* Before the first deal, for a ledger of which the first four fields are set. */
void recorder_begin(struct ledger *ledger);

/* Gives a batch the known factors of its numbers, which then lie in `texts`. If it was taken from
 * another rank, the root answers for the checkpoints that may have been left there. */
void recorder_prepare_batch(struct ledger *ledger, struct batch *batch, struct buffer *texts);

/* Before a rank's work is taken back: the parts that were cancelled go to no other rank. */
void recorder_forgo_cancelled(struct ledger *ledger, unsigned rank);

/* Any event but a failure. Rows are queued in the table. */
void recorder_handle(struct ledger *ledger, unsigned rank, const struct event *event);

#endif
