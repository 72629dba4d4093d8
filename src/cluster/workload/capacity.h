/* Checks before a sweep begins that its work fits in the ranks' memory and on the disk, so that it
 * is refused at once and does not fail hours later. */
#ifndef LLSWEEP_CLUSTER_WORKLOAD_CAPACITY_H
#define LLSWEEP_CLUSTER_WORKLOAD_CAPACITY_H

#include "cluster/node/binding.h"
#include "schedule/cost_model.h"

struct capacity {
    struct cost_model *model;
    const struct rank_info *rank_infos;
    unsigned rank_count;
};

struct unfit_ranks {
    struct unfit_rank {
        unsigned rank;
        struct failure cause;
    } * items; /* the caller frees them */
    size_t count;
};

/* A rank is unfit if the largest of the ascending `exponents` cannot fit on it, or if the largest
 * few cannot fit on its node at the same time. If all ranks are unfit, this fails with STATUS_USAGE
 * and names the limit. `unfit` may be NULL. */
bool capacity_check(const struct capacity *capacity, const uint32_t *exponents, size_t count,
                    struct unfit_ranks *unfit, struct failure *failure);

/* Fails in the same way if a search of these numbers cannot run within --memory. */
bool capacity_check_searches(const struct capacity *capacity, const uint32_t *exponents,
                             size_t count, struct failure *failure);

/* Fails in the same way if their proofs need more bytes or files than are free beside the table.
 * What an earlier run has saved counts as free. */
bool capacity_check_disk(const struct capacity *capacity, const uint32_t *exponents, size_t count,
                         const char *table, struct failure *failure);

/* The median rank's share of memory. The root's own share may be far from typical, for example if
 * it has a node to itself. */
size_t capacity_usual_share(const struct capacity *capacity);

#endif
