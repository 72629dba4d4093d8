/* The root's books on the numbers under way: it gives each record the results of its steps, and
 * writes the row when no step is left. */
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
    const char *run; /* its name, for the rows */

    struct exponent_map pending;
    struct suspects suspects;
    struct pending_row *obsolete; /* numbers with a row and checkpoints, in a list */
    unsigned resumptions, cuts;   /* so far */
};

void ledger_clear(struct ledger *ledger);

/* The number's entry, which is new and blank if it had none, and its record. */
struct pending_row *ledger_entry(struct ledger *ledger, uint32_t exponent);
struct record *ledger_record(struct ledger *ledger, uint32_t exponent);

/* The number needs its checkpoints no more. */
void ledger_release(struct ledger *ledger, uint32_t exponent);

/* Adds what a run cost to its number's record. */
void ledger_charge(struct ledger *ledger, const struct outcome *outcome);

/* Ends a step with its outcome, which has been charged. The number goes on to its next step, or
 * gets its row. False, with nothing changed, if the record does not take the outcome. */
bool ledger_accept(struct ledger *ledger, unsigned rank, const struct step *step,
                   const struct outcome *outcome);

/* Ends a step that had nothing to learn. */
void ledger_go_on(struct ledger *ledger, uint32_t exponent, const struct step *step);

/* Ends a step whose outcome cannot be trusted. The number gets no row. */
void ledger_abandon(struct ledger *ledger, uint32_t exponent, const struct step *step);

/* A rank has been seen to err, so its rows so far get a second run. */
void ledger_suspect(struct ledger *ledger, unsigned rank);

#endif
