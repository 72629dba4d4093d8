/* What a rank does in `certify`: it checks one proof, and reports its finding as a line of the
 * output. */
#ifndef LLSWEEP_CLUSTER_CERTIFY_FINDING_H
#define LLSWEEP_CLUSTER_CERTIFY_FINDING_H

#include "base/memory_limit.h"
#include "cluster/certify/proof_list.h"
#include "cluster/rank/mailbox.h"
#include "cluster/rank/pulse.h"

#define FINDING_HEADER "file,number,valid,verdict,res64,power"

/* Set the first three fields and leave the rest zero. */
struct proof_checker {
    const struct engine_request *request;
    const struct memory_limit *memory;
    /* Until this time by the clock, it waits for a file that it cannot see yet. */
    double sees_all_at;

    struct pulse pulse;
    struct mailbox *mailbox;
    double fraction; /* of the check in hand, as far as it has been reported */
};

/* Adds a listed proof to the bytes that travel with its batch. */
void finding_pack_proof(const struct listed_proof *listed, struct buffer *bytes);

/* Checks the proof of a batch, and reports its progress as a fraction. Unless it is stopped, it
 * posts OUTCOME if the proof is valid, REFUTED if it is not, and ABANDONED if this rank cannot
 * tell. The event's text is the line's cells after `file`, a line feed, and the cause. */
void finding_make(void *context, struct mailbox *mailbox, const struct batch *batch);

#endif
