/* The other tables of the same sweep: for a task of a job array, the array's output and all its
 * shards; for a plain job, any shards that an array has left of its output.
 *
 * Both take up their checkpoints, but only a task counts their rows. A plain job's table must have
 * every row itself, and one that the user has deleted there must be computed again. */
#ifndef LLSWEEP_CLUSTER_WORKLOAD_RELATED_TABLES_H
#define LLSWEEP_CLUSTER_WORKLOAD_RELATED_TABLES_H

#include "cluster/protocol/sweep_settings.h"
#include "table/array_file.h"
#include "table/table_list.h"

struct related_tables {
    struct path whole; /* the output of the array, or of the plain job */
    struct shard shard;

    struct table_list sources; /* whose rows count, with the run's own table */
    size_t needed;             /* how many of the first must be readable */
    bool has_other_rows;

    struct table_list with_checkpoints; /* whose checkpoints may be taken */
    bool has_other_job;            /* another job is running on one of the kin */

    struct array_file array; /* a task's caller fills in `tasks` */
};

/* For a run that has an output, which `is_new` if it has no header yet. */
void related_tables_find(struct related_tables *related, const struct sweep_settings *settings, bool is_new);
void related_tables_clear(struct related_tables *related);

/* Once the run is sure to begin: tells `status` whether the sweep is now an array. */
void related_tables_announce(const struct related_tables *related, bool has_work);

#endif
