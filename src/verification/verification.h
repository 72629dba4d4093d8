/* Does the work of `llsweep verify`: checks that a table is right and complete, and names each
 * problem on stderr. */
#ifndef LLSWEEP_VERIFICATION_VERIFICATION_H
#define LLSWEEP_VERIFICATION_VERIFICATION_H

#include "verification/comparison.h"

#include <stddef.h>
#include <stdint.h>

struct verification {
    const char *table;
    const char *const *against; /* other tables or published results */
    size_t against_count;
    struct column_names names;
    const char *const *covers; /* SETs of exponents, or of indices for a Fermat table */
    size_t cover_count;
    bool decided;       /* every number must have a verdict */
    uint64_t recompute; /* how many random rows to test again */
    uint64_t seed;

    /* Counts that verification_run fills in. */
    uint64_t rows;
    uint64_t primes;
    uint64_t undecided;
    uint64_t factors;
    uint64_t proofs, proofs_absent;
    uint64_t covered;
    struct comparison_counts comparison;
    uint64_t recomputed;
    uint64_t problems;
};

/* Returns false if the checks could not be run. Otherwise `problems` says how many of them
 * failed. */
bool verification_run(struct verification *verification, struct failure *failure);

#endif
