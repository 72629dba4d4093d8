/* Whether work fits in the memory of the ranks that might be given it, and on the disk. */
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

/* A rank is unfit if the largest of the ascending `exponents` cannot fit on it, or the largest few
 * cannot fit side by side on its node. If all are, this fails with STATUS_USAGE, naming the limit.
 * `unfit` may be NULL. */
bool capacity_check(const struct capacity *capacity, const uint32_t *exponents, size_t count,
                    struct unfit_ranks *unfit, struct failure *failure);

/* The same for --memory, if their searches cannot run in so little. */
bool capacity_check_searches(const struct capacity *capacity, const uint32_t *exponents,
                             size_t count, struct failure *failure);

/* The same for the bytes and the files of their proofs, beside the table. What an earlier run has
 * saved counts as room. */
bool capacity_check_disk(const struct capacity *capacity, const uint32_t *exponents, size_t count,
                         const char *table, struct failure *failure);

/* The median rank's share of memory. The root's own may be far from it, on a node to itself. */
size_t capacity_usual_share(const struct capacity *capacity);

#endif
