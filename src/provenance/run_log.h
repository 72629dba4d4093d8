/* TABLE.runs, which has a line for each run that worked on a table. It is for people, so nothing
 * that is computed depends on it, and trouble with it is only ever a warning. */
#ifndef LLSWEEP_PROVENANCE_RUN_LOG_H
#define LLSWEEP_PROVENANCE_RUN_LOG_H

#include "base/failure.h"
#include "provenance/run.h"
#include "provenance/run_name.h"

/* A run's line is written again after at most so many seconds, so that of a killed run has an `end`
 * which is at most that early. */
#define RUN_LOG_INTERVAL 60

/* Lines are kept as they were read, with any members that a person or a later release added. */
struct logged_run {
    struct run run; /* blank if the line is not understood */
    int64_t start, end;
    char *line;
    size_t serial; /* the order of adding */
};

/* Whether it is neither a run nor a comment. */
bool logged_run_is_damaged(const struct logged_run *item);

/* All zeros is an empty log. */
struct run_log {
    struct logged_run *items;
    size_t count, capacity;
};

void run_log_clear(struct run_log *log);

/* Adds the lines of a table's file, if it has one. */
bool run_log_read(struct run_log *log, const char *table, struct failure *failure);

/* The same for several tables, with a warning for each file or line that cannot be read. Then
 * settles. */
void run_log_gather(struct run_log *log, const char *const *tables, size_t count);

void run_log_add(struct run_log *log, const struct run *run);

/* Sorts the runs by their start, and keeps only the latest line of each. */
void run_log_settle(struct run_log *log);

/* Adds a log's runs to the table's file, which is replaced whole. The caller holds the table. */
bool run_log_store(const struct run_log *log, const char *table, struct failure *failure);

/* The version that made a result at the time `made`, in a row that names the run `last` or else
 * NULL. It is "" if there is no telling. The log is settled. */
struct run_name run_log_version_at(const struct run_log *log, const char *last, int64_t made);

#endif
