/* Reads and writes TABLE.progress. This file tells `llsweep status` how much work is left, which
 * the table itself cannot show. */
#ifndef LLSWEEP_TABLE_PROGRESS_FILE_H
#define LLSWEEP_TABLE_PROGRESS_FILE_H

#include "table/long_tests.h"

struct sweep_progress {
    uint64_t total;      /* numbers asked for, including those that earlier runs did */
    uint64_t left;       /* how many of those have no row yet */
    double fraction;     /* the share of the total cost that is done */
    double seconds_left; /* at this run's speed; negative if unknown */
    unsigned ranks;
    struct long_tests tests;
    bool running; /* if so, the file will be rewritten within seconds */
};

struct progress_file {
    struct sweep_progress progress;
    uint64_t rows;   /* how many rows the table had at that time */
    int64_t written; /* seconds since 1970 */
    int64_t pid;     /* of the root process, while it runs on `host` */
    char host[72];
};

/* `table` is the path of the result table. */
void progress_file_write(const char *table, const struct progress_file *file);
bool progress_file_read(const char *table, struct progress_file *file);
void progress_file_remove(const char *table);

/* Whether the file belongs to a run that was alive a moment ago. This stands in for the table's
 * lock on file systems where locks do not work between nodes. If the run was on this host, its
 * death is noticed at once. */
bool progress_file_is_live(const struct progress_file *file);

/* A surer form of that check, which waits some seconds to see whether the file is rewritten. */
bool progress_file_is_changing(const char *table);

#endif
