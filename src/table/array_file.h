/* Reads and writes TABLE.shards/progress. This file tells `llsweep status` how much each task of a
 * job array has to do, even a task that has not started. Each task writes the whole file when it
 * starts, and the job script removes it once the shards are merged. */
#ifndef LLSWEEP_TABLE_ARRAY_FILE_H
#define LLSWEEP_TABLE_ARRAY_FILE_H

#include <stdbool.h>
#include <stdint.h>

struct task_progress {
    uint64_t total, left; /* counts of numbers */
    double fraction;      /* the share of the task's cost that is done */
};

struct array_file {
    double surveyed; /* when the writer began to read the tables, in seconds since 1970 */
    unsigned parts;
    struct task_progress *tasks; /* one for each shard; release the array with free */
};

/* `whole` is the path of the array's merged table, and `index` is the task that writes. */
void array_file_write(const char *whole, unsigned index, const struct array_file *file);

/* If this fails, `file` is all zeros. */
bool array_file_read(const char *whole, struct array_file *file);

void array_file_remove(const char *whole);

#endif
