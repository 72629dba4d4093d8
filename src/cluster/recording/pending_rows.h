/* What the root remembers of a number that is under way, beside its record. */
#ifndef LLSWEEP_CLUSTER_RECORDING_PENDING_ROWS_H
#define LLSWEEP_CLUSTER_RECORDING_PENDING_ROWS_H

#include "cluster/recording/ballot.h"
#include "cluster/recording/campaign.h"

/* Room for the root (for an earlier run's checkpoints), a rank for each search, and a rank for each
 * attempt. If more ranks have checkpoints, the root removes theirs. */
#define PENDING_MOST_CHECKPOINT_RANKS (3 + BALLOT_MOST_ATTEMPTS)

struct pending_row {
    uint32_t exponent;

    /* These describe the step under way. */
    struct campaign campaign;
    struct ballot ballot;
    /* The attempt whose proof is being checked; its exponent is 0 if there is none. */
    struct test_attempt proved;
    struct step proved_by;
    unsigned refutations;
    bool checks_old_proof; /* the step began as the check of a file that the table had */
    bool is_recheck;       /* it has its row, from a rank that has since been seen to err */

    bool has_leftovers; /* an earlier run has saved something of it */
    bool has_new_proof, has_new_factor;
    bool has_single_attempt; /* its result rests on one attempt and the Jacobi check alone */
    unsigned single_attempt_rank;
    unsigned
        checkpoint_ranks[PENDING_MOST_CHECKPOINT_RANKS]; /* ranks that have checkpoints of it */
    unsigned checkpoint_rank_count;
    struct pending_row *next; /* for the use of whoever has taken it out of the map */
};

/* Takes NULL too. */
void pending_row_free(void *entry);

void pending_row_note_checkpoint(struct pending_row *entry, unsigned rank);

#endif
