/* Decides whether the result of a test can be believed, and asks for more work until it can.
 *
 *     an attempt --> a ballot, if it is a double-check, comes from --> the check of its proof,
 *        ends        a rank that has erred, or contradicts the record      if it is to be certified
 *         ^                      |                                           |            |
 *         +---- another attempt -+-------------------------------------------+ fails      v
 *                                                                                 ledger_accept
 *
 * After three attempts that differ, or three proofs that fail, the number gets no row. A proof that
 * cannot be read does not count as failed, so its test keeps all that it has saved. */
#ifndef LLSWEEP_CLUSTER_RECORDING_JUDGING_H
#define LLSWEEP_CLUSTER_RECORDING_JUDGING_H

#include "cluster/protocol/message.h"
#include "cluster/recording/ledger.h"

/* For the event with which a rank ends a STEP_TEST or a STEP_CERTIFY of a number. */
void judging_hear(struct ledger *ledger, unsigned rank, const struct event *event);

#endif
