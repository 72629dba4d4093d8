/* What the root remembers of a number that is under way, beside its record. */
#ifndef LLSWEEP_CLUSTER_RECORDING_PENDING_ROWS_H
#define LLSWEEP_CLUSTER_RECORDING_PENDING_ROWS_H

#include "cluster/recording/ballot.h"
#include "cluster/recording/campaign.h"

/* The root, from an earlier job; a rank for each search; one for each run. Any further ones leave
 * their checkpoints to the root. */
#define PENDING_MOST_CHECKPOINT_RANKS (3 + BALLOT_MOST_ATTEMPTS)

struct pending_row {
    uint32_t exponent;

    /* Of the step in hand. */
    struct campaign campaign;
    struct ballot ballot;
    struct test_attempt proved; /* the run whose proof is being checked, if its exponent is not 0 */
    struct step proved_by;
    unsigned refutations;
    bool checks_old_proof; /* the step began as the check of a file that the table had */
    bool is_recheck;       /* it has its row, from a rank that has since been seen to err */

    bool has_leftovers; /* an earlier run has saved something of it */
    bool has_new_proof;
    bool has_single_attempt; /* that only the Jacobi check vouches for */
    unsigned single_attempt_rank;
    unsigned checkpoint_ranks[PENDING_MOST_CHECKPOINT_RANKS]; /* ranks that have checkpoints of it */
    unsigned checkpoint_rank_count;
    struct pending_row *next; /* for the use of whoever has taken it out of the map */
};

/* Takes NULL too. */
void pending_row_free(void *entry);

void pending_row_note_checkpoint(struct pending_row *entry, unsigned rank);

#endif
