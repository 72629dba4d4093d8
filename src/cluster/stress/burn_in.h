/* One core's part in `stress`: squaring under the Gerbicz check, at three sizes in turn. */
#ifndef LLSWEEP_CLUSTER_STRESS_BURN_IN_H
#define LLSWEEP_CLUSTER_STRESS_BURN_IN_H

#include "cluster/rank/mailbox.h"

/* Where the data of a size live. */
enum burn_in_size {
    BURN_IN_L2,
    BURN_IN_L3,
    BURN_IN_MEMORY,
    BURN_IN_SIZES,
};

struct burn_in_result {
    uint64_t squarings; /* that have passed the check */
    uint64_t errors;

    /* Squarings weighted by p log p, since the sizes differ from node to node. */
    double work[BURN_IN_SIZES];
    double seconds[BURN_IN_SIZES];
    uint32_t exponents[BURN_IN_SIZES]; /* the largest of each size */
};

/* What one squaring counts for in `work`. */
double burn_in_weight(uint32_t exponent);

/* Runs until it is stopped, in turns that suit a burn-in of so many seconds. It posts an OUTCOME
 * for each run that passes, with its size as the `pass` and the time of its squarings as the
 * `seconds`, an INTERIM likewise for the run that is cut short, and a MISTAKE for each error. */
void burn_in_run(const struct engine_request *request, double seconds, struct mailbox *mailbox);

#endif
