/* The ledger is the root's account of the numbers under way. It adds the result of each step to the
 * number's record, and writes the row when no step is left. */
#ifndef LLSWEEP_CLUSTER_RECORDING_LEDGER_H
#define LLSWEEP_CLUSTER_RECORDING_LEDGER_H

#include "cluster/recording/pending_rows.h"
#include "cluster/recording/suspects.h"
#include "cluster/workload/workload.h"

/* Set the first five fields, leave the rest zero, and call suspects_init. */
struct ledger {
    struct workload *workload;
    struct schedule *schedule;
    struct progress *progress;
    const struct rank_info *rank_infos;
    const char *run; /* the name of this run, for the rows */

    struct exponent_map pending;
    struct suspects suspects;
    struct pending_row *obsolete; /* a list of the numbers whose checkpoints can be removed */
    unsigned resumptions, cuts;   /* counted, since only the first few are announced */
};

void ledger_clear(struct ledger *ledger);

/* Return the number's entry and its record. An entry that did not exist is made blank. */
struct pending_row *ledger_entry(struct ledger *ledger, uint32_t exponent);
struct record *ledger_record(struct ledger *ledger, uint32_t exponent);

/* Drops the number's entry, and has its checkpoints removed. */
void ledger_release(struct ledger *ledger, uint32_t exponent);

/* Adds what an outcome cost to its number's record. */
void ledger_charge(struct ledger *ledger, const struct outcome *outcome);

/* Ends a step with its outcome, which must have gone through ledger_charge. The number goes on to
 * its next step, or gets its row. Returns false, with nothing changed, if the outcome contradicts
 * the record. */
bool ledger_accept(struct ledger *ledger, unsigned rank, const struct step *step,
                   const struct outcome *outcome);

/* Ends a step that adds nothing to the record. */
void ledger_go_on(struct ledger *ledger, uint32_t exponent, const struct step *step);

/* Ends a step whose outcome cannot be trusted. The number gets no row. */
void ledger_abandon(struct ledger *ledger, uint32_t exponent, const struct step *step);

/* A rank has been seen to err, so its rows so far get a second attempt. See suspects.h. */
void ledger_suspect(struct ledger *ledger, unsigned rank);

#endif
