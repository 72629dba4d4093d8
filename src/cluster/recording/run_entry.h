/* A sweep's own line in TABLE.runs, which the root writes when work begins and keeps up to date. */
#ifndef LLSWEEP_CLUSTER_RECORDING_RUN_ENTRY_H
#define LLSWEEP_CLUSTER_RECORDING_RUN_ENTRY_H

#include "cluster/workload/workload.h"
#include "provenance/run_log.h"

struct run_entry {
    struct run_name name;
    struct run run;
    const struct workload *workload;
    unsigned cores;
    double began;        /* by clock_seconds, like the next */
    double due_at;       /* 0 until it has been written */
    double busy_seconds; /* summed over all cores, from the ranks' reports */
    bool has_warned;
};

void run_entry_init(struct run_entry *entry, const struct sweep_settings *settings,
                    const struct workload *workload, const struct rank_info *rank_infos,
                    unsigned ranks);
void run_entry_clear(struct run_entry *entry);

/* To be called before any work is dealt, and on every turn from then on. */
void run_entry_refresh(struct run_entry *entry);

/* A run that never came to deal work leaves no line. */
void run_entry_conclude(struct run_entry *entry, enum status status);

#endif
