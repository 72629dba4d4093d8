/* What a run has to do: the numbers asked for, less other shards and what the tables have. */
#ifndef LLSWEEP_CLUSTER_WORKLOAD_WORKLOAD_H
#define LLSWEEP_CLUSTER_WORKLOAD_WORKLOAD_H

#include "cluster/workload/capacity.h"
#include "cluster/workload/related_tables.h"
#include "cluster/workload/survey.h"
#include "table/table.h"

/* A number of this run for which an earlier run left checkpoints. */
struct leftover {
    uint32_t exponent;
    bool is_done;
    const char *table; /* the table that has the checkpoints, until workload_begin moves them */
};

struct workload {
    struct cost_model model; /* with the agenda */
    struct table *table;
    const char *output;    /* NULL if there is no table, and so no checkpoint */
    const char *workspace; /* as in the settings */
    struct unfit_ranks unfit;
    struct summary summary;
    struct related_tables related;
    struct survey survey;

    uint32_t *exponents; /* ascending; whoever takes them over sets this to NULL */
    size_t count;
    struct leftover *leftovers;
    size_t leftover_count, leftover_capacity;
};

/* Reads the input, locks the table and makes every check that can end in STATUS_USAGE. It changes
 * no file. Call workload_clear after a failure too. */
bool workload_init(struct workload *workload, const struct sweep_settings *settings,
                   const struct engine_request *request, const struct rank_info *rank_infos,
                   unsigned rank_count, struct failure *failure);

/* Call this when the work is about to start. It begins the table, and fetches the checkpoints and
 * proofs that related tables have for its numbers. */
bool workload_begin(struct workload *workload, struct failure *failure);

void workload_clear(struct workload *workload);

#endif
