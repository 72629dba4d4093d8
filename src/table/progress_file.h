/* TABLE.progress, which tells `llsweep status` what the table cannot: how much is left. */
#ifndef LLSWEEP_TABLE_PROGRESS_FILE_H
#define LLSWEEP_TABLE_PROGRESS_FILE_H

#include "table/long_tests.h"

struct sweep_progress {
    uint64_t total;      /* numbers asked for, with those of earlier runs */
    uint64_t left;       /* of them, those without a row */
    double fraction;     /* of the total's cost that is done */
    double seconds_left; /* at this run's speed; negative if unknown */
    unsigned ranks;
    struct long_tests tests;
    bool running; /* it will be published again within seconds */
};

struct progress_file {
    struct sweep_progress progress;
    uint64_t rows;   /* that the table had then */
    int64_t written; /* seconds since 1970 */
    int64_t pid;     /* of a running root, and its host */
    char host[72];
};

/* `table` is the path of the result table. */
void progress_file_write(const char *table, const struct progress_file *file);
bool progress_file_read(const char *table, struct progress_file *file);
void progress_file_remove(const char *table);

/* For file systems whose locks do not work or do not leave the node: whether the file is that of a
 * run which was alive a moment ago. A run on this host is known to be dead at once. */
bool progress_file_is_live(const struct progress_file *file);

/* The same for certain, by waiting some seconds for such a file to change. */
bool progress_file_is_changing(const char *table);

#endif
