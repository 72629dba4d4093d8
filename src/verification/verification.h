/* Whether a table is right and complete. Each problem is named on stderr. */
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
    const char *const *covers; /* SETs, of exponents or Fermat indices as the table has them */
    size_t cover_count;
    bool decided;       /* every number must have a verdict */
    uint64_t recompute; /* how many rows, drawn at random */
    uint64_t seed;

    /* What was checked. */
    uint64_t rows;
    uint64_t primes;
    uint64_t undecided;
    uint64_t factors;
    uint64_t proofs, proofs_absent;
    uint64_t covered;
    struct tally comparison;
    uint64_t recomputed;
    uint64_t problems;
};

/* False if the checks could not be made. Otherwise see `problems`. */
bool verification_run(struct verification *verification, struct failure *failure);

#endif
