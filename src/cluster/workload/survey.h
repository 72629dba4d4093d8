/* Surveys the existing tables, to find which of the numbers asked for are done and which need work.
 * It changes no file. */
#ifndef LLSWEEP_CLUSTER_WORKLOAD_SURVEY_H
#define LLSWEEP_CLUSTER_WORKLOAD_SURVEY_H

#include "cluster/workload/summary.h"
#include "table/array_file.h"
#include "table/table_list.h"

/* A proof that a number's next steps need, in another table's folder. */
struct distant_proof {
    uint32_t exponent;
    const char *table;
};

/* The record of a number that still needs work is put into the model's agenda. The caller calls
 * agenda_settle afterwards. */
struct survey {
    struct cost_model *model;
    const char *table; /* the run's own, or NULL */
    struct shard shard;

    uint32_t *exponents; /* ascending, with those of other shards */
    size_t count;
    uint8_t *marks;
    bool has_proofs;
    bool has_repeats; /* a run that was killed has left several rows of a number */

    /* These cover only the shard's own numbers. */
    struct summary summary;
    double earlier_seconds; /* what the rows already there would cost, by the model */
    struct distant_proof *distant_proofs;
    size_t distant_count, distant_capacity;
    struct text_pool names; /* of their tables */
};

/* The numbers asked for are those of the model's agenda. */
void survey_init(struct survey *survey, struct cost_model *model, struct shard shard,
                 const char *table);
void survey_clear(struct survey *survey);

/* A visitor for table_scan. If `has_repeats` is set afterwards, survey_join must follow. */
bool survey_take_row(void *context, struct record *record, struct failure *failure);

/* Begins again, from the joined rows of these tables. The first `needed` must be readable.
 * `folder` is as for sorter_open. */
bool survey_join(struct survey *survey, const struct table_list *tables, size_t needed,
                 const char *folder, struct failure *failure);

/* Whether the number is one of the shard's, and if so whether it needs no more work. */
bool survey_owns(const struct survey *survey, struct modulus number, bool *is_done);

/* Returns the progress of each shard, in an array that the caller frees. */
struct task_progress *survey_shards(const struct survey *survey);

/* Hands over the exponents of the shard that need work. After this, survey_owns and survey_shards
 * must not be called. */
uint32_t *survey_take_exponents(struct survey *survey, size_t *count);

#endif
