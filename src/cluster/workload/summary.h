/* The counts behind the progress lines and the closing summary. */
#ifndef LLSWEEP_CLUSTER_WORKLOAD_SUMMARY_H
#define LLSWEEP_CLUSTER_WORKLOAD_SUMMARY_H

#include "cluster/protocol/sweep_settings.h"

struct summary {
    uint64_t total;       /* numbers asked for */
    uint64_t earlier;     /* of them, those that had a row before this run */
    uint64_t written;     /* those that got one in this run */
    uint64_t abandoned;   /* those that get none, because their test could not be trusted */
    uint64_t errors;      /* errors that were caught and mended in this run */
    uint64_t proofs;      /* of rows written in this run */
    uint64_t new_factors; /* numbers in which this run found one */

    /* These count earlier rows too. */
    uint64_t factored; /* by a search */
    uint64_t prime_cofactors;
    uint64_t invalid_starts;
    struct modulus *primes;
    size_t prime_count;
};

void summary_clear(struct summary *summary);

/* Counts what a row shows, such as a prime or a factor. The caller adds it to `earlier` or
 * `written`. */
void summary_add(struct summary *summary, const struct outcome *outcome);

/* Numbers that this run has yet to do. */
uint64_t summary_left(const struct summary *summary);

/* `stopped` completes "stopped ...", and is NULL for a run that has nothing left to do. */
void summary_print(const struct summary *summary, const struct sweep_settings *settings,
                   unsigned ranks, double seconds, const char *stopped);

#endif
