/* Reads the rows and the progress of a sweep that may still be running, for `status` and `report`.
 * Until the shards of a job array are merged, they are read together with its output table. Nothing
 * here changes a file or takes a lock, so the sweep is not disturbed. */
#ifndef LLSWEEP_TABLE_OVERVIEW_H
#define LLSWEEP_TABLE_OVERVIEW_H

#include "table/progress_file.h"
#include "table/table_list.h"
#include "table/table_reader.h"

struct overview {
    struct table_list tables; /* the output, if it is there yet, and any shards */
    bool is_array;
    bool has_rows; /* the rows could be read, even if some lines were damaged */

    /* For an array, the progress is the sum over its tasks. */
    bool has_progress;
    struct sweep_progress progress; /* its `running` is valid even without has_progress */
    int64_t as_of;
    unsigned tasks, running_tasks, finished_tasks;
};

struct row_visitor {
    void *context;
    void (*visit)(void *context, const struct record *record);

    /* Called if the table turns out to need sorting. The visitor must drop what it has seen,
     * because all rows will be shown again. */
    void (*forget)(void *context);

    unsigned reading; /* READ_ANY_SIZE, or 0 */
};

/* Shows the visitor one record for each number, in ascending order. It fails in the same ways as
 * table_read. Call overview_clear even after a failure. */
bool overview_read(struct overview *overview, const char *table, const struct row_visitor *visitor,
                   struct failure *failure);
void overview_clear(struct overview *overview);

#endif
