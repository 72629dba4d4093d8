/* What one core does in `stress`: it squares under the Gerbicz check, with numbers of three sizes
 * in turn, so that errors in its caches and memory show too. */
#ifndef LLSWEEP_CLUSTER_STRESS_BURN_IN_H
#define LLSWEEP_CLUSTER_STRESS_BURN_IN_H

#include "cluster/rank/mailbox.h"

/* The three sizes, named by where their data fit. */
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

/* Runs short tests until it is stopped, changing size often enough for a burn-in of so many
 * seconds. It posts a MISTAKE for each error, an OUTCOME for each test that ends well, and an
 * INTERIM for the test that the stop cuts short. The last two have `burn_in_size` set, and their
 * `seconds` count only the squarings. */
void burn_in_run(const struct engine_request *request, double seconds, struct mailbox *mailbox);

#endif
