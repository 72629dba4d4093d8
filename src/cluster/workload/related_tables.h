/* Finds the other tables of the same sweep. For a task of a job array, they are the array's output
 * and all its shards. For a plain job, they are any shards that an array has left beside its
 * output.
 *
 * Both kinds of job take over checkpoints from those tables, but only a task counts their rows as
 * done. A plain job's table must have every row itself, and a row that the user has deleted from it
 * must be computed again. */
#ifndef LLSWEEP_CLUSTER_WORKLOAD_RELATED_TABLES_H
#define LLSWEEP_CLUSTER_WORKLOAD_RELATED_TABLES_H

#include "cluster/protocol/sweep_settings.h"
#include "table/array_file.h"
#include "table/table_list.h"

struct related_tables {
    struct path whole; /* the output of the array, or of the plain job */
    struct shard shard;

    struct table_list sources; /* the tables whose rows count as done, including the run's own */
    size_t needed;             /* the first so many sources must be readable */
    bool has_other_rows;

    struct table_list with_checkpoints; /* the tables whose checkpoints may be taken over */
    bool has_other_job;                 /* another job is writing one of the tables */

    struct array_file array; /* for a task, the caller fills in `tasks` */
};

/* Only for a run that has an output. `is_new` says that the output has no header yet. */
void related_tables_find(struct related_tables *related, const struct sweep_settings *settings,
                         bool is_new);
void related_tables_clear(struct related_tables *related);

/* Call this once the run is sure to begin. It records, for `status`, whether the sweep is now a job
 * array. */
void related_tables_announce(const struct related_tables *related, bool has_work);

#endif
