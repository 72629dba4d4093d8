/* TABLE.shards/progress, which tells `llsweep status` what each task of a job array has to do, even
 * one that has not started. Each task writes it at its start, and the job script removes it once
 * the shards are merged. */
#ifndef LLSWEEP_TABLE_ARRAY_FILE_H
#define LLSWEEP_TABLE_ARRAY_FILE_H

#include <stdbool.h>
#include <stdint.h>

struct task_progress {
    uint64_t total, left; /* numbers */
    double fraction;      /* of the total's cost that is done */
};

struct array_file {
    double surveyed; /* when the tables began to be read, in seconds since 1970 */
    unsigned parts;
    struct task_progress *tasks; /* to be released with free */
};

/* `whole` is the array's output, and `index` the task that writes. */
void array_file_write(const char *whole, unsigned index, const struct array_file *file);

/* After false, `file` is all zeros. */
bool array_file_read(const char *whole, struct array_file *file);

void array_file_remove(const char *whole);

#endif
