/* A sweep as seen from outside, while it may be running: how far it is, and its rows. Until a job
 * array has been merged, the name of its output stands for all its shards too. Nothing here changes
 * a file or takes a lock. */
#ifndef LLSWEEP_TABLE_OVERVIEW_H
#define LLSWEEP_TABLE_OVERVIEW_H

#include "table/progress_file.h"
#include "table/table_list.h"
#include "table/table_reader.h"

struct overview {
    struct table_list tables; /* the output, if it is there yet, and any shards */
    bool is_array;
    bool has_rows; /* they could be read, even if some lines were damaged */

    /* The progress of an array is the sum of its tasks'. */
    bool has_progress;
    struct sweep_progress progress; /* `running` is always known */
    int64_t as_of;
    unsigned tasks, running_tasks, finished_tasks;
};

struct row_visitor {
    void *context;
    void (*visit)(void *context, const struct record *record);

    /* The rows that it has been shown were not in order, and will all be shown again. */
    void (*forget)(void *context);

    unsigned reading; /* READ_ANY_SIZE, or 0 */
};

/* Shows the visitor one record for each number, ascending. It fails as table_read does. Call
 * overview_clear after a failure too. */
bool overview_read(struct overview *overview, const char *table, const struct row_visitor *visitor,
                   struct failure *failure);
void overview_clear(struct overview *overview);

#endif
