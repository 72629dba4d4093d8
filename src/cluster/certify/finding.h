/* A rank's part in `certify`: the check of one claim, and its line of the output. */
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
    double sees_all_at; /* by the clock: until then, it waits for a file that it cannot see */

    struct pulse pulse;
    struct mailbox *mailbox;
    double fraction; /* of the check in hand, as far as it has been reported */
};

/* Adds a claim to the bytes that travel with its batch. */
void finding_pack_proof(const struct listed_proof *listed, struct buffer *bytes);

/* Checks the claim of a batch, reporting its progress as a fraction. Unless it is stopped, it posts
 * OUTCOME if the claim is valid, REFUTED if it is not, and ABANDONED if this rank cannot tell. The
 * text is the line's cells after `file`, then a line feed, and then the cause. */
void finding_make(void *context, struct mailbox *mailbox, const struct batch *batch);

#endif
