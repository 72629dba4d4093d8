#include "cluster/recording/run_entry.h"

#include "base/clock.h"
#include "base/note.h"
#include "provenance/version.h"
#include "text/timestamp.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_INTERVAL 2.0

static void describe_ranks(struct run_entry *entry, const struct rank_info *infos, unsigned ranks)
{
    run_set(&entry->run, RUN_RANKS, "%u", ranks);
    for (unsigned rank = 0; rank < ranks; rank++) {
        entry->cores += infos[rank].threads > 1 ? infos[rank].threads : 1;
        if (rank == 0 || strcmp(infos[rank].host, infos[rank - 1].host) != 0)
            run_add_new_item(&entry->run, RUN_HOSTS, infos[rank].host);
        run_add_new_item(&entry->run, RUN_PROCESSORS, infos[rank].processor);
        run_add_new_item(&entry->run, RUN_ISAS, isa_name(infos[rank].isa));
    }
}

/* As squeue and sacct show it. */
static void name_slurm_job(struct run *run)
{
    const char *job = getenv("SLURM_JOB_ID"), *array = getenv("SLURM_ARRAY_JOB_ID"),
               *task = getenv("SLURM_ARRAY_TASK_ID");
    if (array != NULL && task != NULL) {
        run_set(run, RUN_SLURM_JOB, "%.24s_%.24s", array, task);
    } else if (job != NULL) {
        run_set(run, RUN_SLURM_JOB, "%.24s", job);
    }
}

void run_entry_init(struct run_entry *entry, const struct sweep_settings *settings,
                    const struct workload *workload, const struct rank_info *rank_infos,
                    unsigned ranks)
{
    *entry = (struct run_entry){run_name_make(), .workload = workload, .began = settings->began};
    struct run *run = &entry->run;
    run_set(run, RUN_NAME, "%s", entry->name.text);
    run_set(run, RUN_VERSION, LLSWEEP_VERSION);
    run_set(run, RUN_COMMIT, "%s", version_commit);
    run_add_item(run, RUN_COMMAND, "llsweep");
    for (int i = 0; i < settings->word_count; i++)
        run_add_item(run, RUN_COMMAND, settings->words[i]);
    struct buffer set = {0};
    set_format(&workload->model.agenda.work.set, &set);
    run_set(run, RUN_SET, "%s", set.text);
    buffer_clear(&set);
    describe_ranks(entry, rank_infos, ranks);
    name_slurm_job(run);
    double start = clock_date() - (clock_seconds() - entry->began);
    run_set(run, RUN_START, "%s", timestamp_format((int64_t)start).text);
}

void run_entry_clear(struct run_entry *entry)
{
    run_clear(&entry->run);
}

static void store(struct run_entry *entry, const char *outcome)
{
    struct run *run = &entry->run;
    double seconds = clock_seconds() - entry->began, core_seconds = seconds * entry->cores;
    run_set(run, RUN_END, "%s", timestamp_format((int64_t)clock_date()).text);
    run_set(run, RUN_OUTCOME, "%s", outcome);
    run_set(run, RUN_ROWS, "%" PRIu64, entry->workload->summary.written);
    run_set(run, RUN_CORE_SECONDS, "%.3f", core_seconds);
    run_set(run, RUN_BUSY, "%.3f", fmin(entry->busy_seconds / core_seconds, 1));

    struct run_log log = {0};
    struct failure failure;
    run_log_add(&log, run);
    if (!run_log_store(&log, entry->workload->output, &failure) && !entry->has_warned) {
        note("warning: this run goes unrecorded: %s", failure.message);
        entry->has_warned = true;
    }
    run_log_clear(&log);
    entry->due_at = clock_seconds() + fmin(FIRST_INTERVAL + seconds / 4, RUN_LOG_INTERVAL);
}

void run_entry_refresh(struct run_entry *entry)
{
    if (entry->workload->output != NULL && clock_seconds() >= entry->due_at)
        store(entry, RUN_UNFINISHED);
}

void run_entry_conclude(struct run_entry *entry, enum status status)
{
    const char *outcome = status == STATUS_STOPPED ? "stopped" : "failed";
    if (entry->due_at > 0)
        store(entry, status == STATUS_DONE ? "done" : outcome);
}
