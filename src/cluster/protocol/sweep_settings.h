/* The options of a sweep, once they have been checked. Every rank has its own copy, but only the
 * root reads the SETs and files that they name. */
#ifndef LLSWEEP_CLUSTER_PROTOCOL_SWEEP_SETTINGS_H
#define LLSWEEP_CLUSTER_PROTOCOL_SWEEP_SETTINGS_H

#include "base/progress.h"
#include "input/work_list.h"
#include "schedule/schedule.h"
#include "schedule/shard.h"

struct sweep_settings {
    struct goal goal;
    struct work_request work;
    const char *output;    /* NULL for standard output, and then there are no checkpoints */
    const char *workspace; /* the path beside which proofs are kept; see cluster/workspace.h */

    struct engine_request request;
    bool teams;       /* no --threads was given, so ranks share their cores as needed */
    bool all_threads; /* --threads all, so getting fewer is no cause for a warning */

    struct shard shard;
    bool in_array; /* the output is a shard of a job array; see table/table_list.h */
    enum order order;
    double began;   /* by clock_seconds, like the next */
    double stop_at; /* infinite without a time limit */
    double checkpoint_every;
    double rank_timeout;
    bool pin;
    enum progress_style progress;

    char *const *words; /* as they were given, from the command's name on */
    int word_count;
};

#endif
