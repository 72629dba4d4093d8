#include "table/overview.h"

#include "base/memory.h"
#include "table/array_file.h"
#include "table/joined_rows.h"
#include "table/table_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* What is known about one table, and about the run that is writing it or last wrote it. */
struct table_state {
    bool running;
    bool has_progress;
    struct progress_file file;
    uint64_t rows;
};

static struct table_state read_state(const char *table)
{
    struct table_state state = {.running = table_file_is_in_use(table)};
    state.has_progress = progress_file_read(table, &state.file);
    return state;
}

/* Rows */

/* Finishes reading one table. If its job is running, an empty file or half a last line is no fault,
 * because the job may be writing it right now. */
static bool conclude(struct overview *overview, struct table_reader *reader, bool running)
{
    if (running) {
        reader->lines.failed &= reader->lines.number > 0;
        reader->torn_line = 0;
    }
    overview->has_rows &= !reader->lines.failed;
    bool sound = table_reader_conclude(reader);
    table_reader_close(reader);
    return sound;
}

/* The fast path: a finished table is already sorted, so its rows go straight to the visitor.
 * Returns false if the table is out of order, or has damage, which read_joined then reports. */
static bool read_in_order(const char *table, struct table_state *state,
                          const struct row_visitor *visitor)
{
    struct table_reader reader;
    struct failure ignored;
    bool in_order = table_reader_open(&reader, table, visitor->reading | READ_QUIETLY, &ignored);
    for (uint64_t last = 0; in_order && table_reader_next(&reader); state->rows++) {
        in_order = row_order(reader.record.number) > last;
        last = row_order(reader.record.number);
        visitor->visit(visitor->context, &reader.record);
    }
    in_order = in_order && !reader.lines.failed && reader.damaged_lines == 0 &&
               reader.torn_line == 0 && !reader.has_spoilt_cells;
    table_reader_close(&reader);
    if (!in_order)
        visitor->forget(visitor->context);
    return in_order;
}

static bool read_joined(struct overview *overview, struct table_state *states,
                        const struct row_visitor *visitor, struct failure *failure)
{
    struct joined_rows rows;
    joined_rows_init(&rows, NULL);
    bool sound = true;
    for (size_t i = 0; overview->has_rows && i < overview->tables.count; i++) {
        struct table_reader reader;
        struct failure cause;
        bool opened =
            table_reader_open(&reader, overview->tables.paths[i], visitor->reading, &cause);
        states[i].rows = opened ? joined_rows_add(&rows, &reader) : 0;
        if (!conclude(overview, &reader, states[i].running)) {
            *failure = cause;
            sound = false;
        }
    }
    while (overview->has_rows && joined_rows_next(&rows))
        visitor->visit(visitor->context, &rows.record);
    overview->has_rows = overview->has_rows && sorter_check(rows.sorter, failure);
    joined_rows_clear(&rows);
    return sound && overview->has_rows;
}

/* Progress */

/* The progress file lags the table by some seconds, also when the run was killed. So the rows that
 * were added since it was written count as done. */
static struct sweep_progress current_progress(const struct table_state *state)
{
    struct sweep_progress progress = state->file.progress;
    uint64_t since = state->rows > state->file.rows ? state->rows - state->file.rows : 0;
    progress.left = progress.left > since ? progress.left - since : 0;
    progress.running = state->running;
    if (!state->running)
        progress.tests = (struct long_tests){0};
    return progress;
}

static bool has_changed_since(const char *path, double moment)
{
    struct stat status;
    return stat(path, &status) == 0 &&
           (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec >= moment;
}

/* Uses the task's own progress file or table if that is newer than the array's file. An older one
 * may be left over from an earlier array. `state` is NULL if the task has no table yet. */
static struct sweep_progress progress_of_task(const struct array_file *array, unsigned index,
                                              const char *table, const struct table_state *state)
{
    const struct task_progress *surveyed = &array->tasks[index];
    struct sweep_progress progress = {surveyed->total, surveyed->left, surveyed->fraction,
                                      .seconds_left = -1,
                                      .running = state != NULL && state->running};
    if (state == NULL)
        return progress;
    if (state->has_progress) {
        bool is_current = progress_file_is_live(&state->file) ||
                          has_changed_since(path_beside(table, ".progress").text, array->surveyed);
        return is_current ? current_progress(state) : progress;
    }
    if (has_changed_since(table, array->surveyed) && state->rows > 0) {
        progress.left = 0;
        progress.fraction = 1;
    }
    return progress;
}

static void add_task(struct overview *overview, const struct sweep_progress *task)
{
    struct sweep_progress *sum = &overview->progress;
    sum->total += task->total;
    sum->left += task->left;
    sum->fraction += task->fraction / overview->tasks; /* shards are of equal cost */
    overview->finished_tasks += task->left == 0;
    if (task->left == 0)
        return;
    overview->running_tasks += task->running;
    sum->ranks += task->running ? task->ranks : 0;
    bool is_known = task->running && task->seconds_left >= 0 && sum->seconds_left >= 0;
    sum->seconds_left = is_known ? fmax(sum->seconds_left, task->seconds_left) : -1;
    sum->tests.others += task->tests.others;
    for (unsigned i = 0; i < task->tests.named_count; i++)
        long_tests_add(&sum->tests, &task->tests.named[i].progress, task->tests.named[i].host);
}

static void add_up_tasks(struct overview *overview, const char *whole,
                         const struct array_file *array, const struct table_state *states)
{
    overview->tasks = array->parts;
    overview->as_of = (int64_t)array->surveyed;
    for (unsigned index = 0; index < array->parts; index++) {
        struct path path = shard_path(whole, index, array->parts);
        const struct table_state *state = NULL;
        for (size_t i = 0; state == NULL && i < overview->tables.count; i++)
            state = strcmp(overview->tables.paths[i], path.text) == 0 ? &states[i] : NULL;
        struct sweep_progress task = progress_of_task(array, index, path.text, state);
        add_task(overview, &task);
        if (state != NULL && state->has_progress && state->file.written > overview->as_of)
            overview->as_of = state->file.written;
    }
}

/* The sweep as a whole */

/* Decides whether `table` is the output of a job array that is not yet merged. The job script of
 * release 2 does not write the array's file, so shards also count as an array if one of them is in
 * use or the output does not exist yet. */
static void list_tables(struct overview *overview, const char *table, bool has_array_file)
{
    struct table_list *tables = &overview->tables;
    table_list_add_if_there(tables, table);
    size_t first_shard = tables->count;
    table_list_add_shards(tables, table);
    overview->is_array = has_array_file || (first_shard == 0 && tables->count > 0);
    for (size_t i = first_shard; !overview->is_array && i < tables->count; i++)
        overview->is_array = table_file_is_in_use(tables->paths[i]);
    if (!overview->is_array) {
        table_list_clear(tables);
        table_list_add(tables, table);
    }
}

bool overview_read(struct overview *overview, const char *table, const struct row_visitor *visitor,
                   struct failure *failure)
{
    *overview = (struct overview){.has_rows = true};
    struct array_file array;
    list_tables(overview, table, array_file_read(table, &array));
    struct table_state *states = memory_allocate(overview->tables.count + 1, sizeof *states);
    bool running = false;
    for (size_t i = 0; i < overview->tables.count; i++) {
        states[i] = read_state(overview->tables.paths[i]);
        running |= states[i].running;
    }
    struct stat status; /* a pipe cannot be read twice */
    bool sound = (!overview->is_array && stat(table, &status) == 0 && S_ISREG(status.st_mode) &&
                  read_in_order(table, states, visitor)) ||
                 read_joined(overview, states, visitor, failure);

    overview->has_progress = overview->is_array ? array.parts > 0 : states->has_progress;
    if (overview->is_array) {
        add_up_tasks(overview, table, &array, states);
    } else if (overview->has_progress) {
        overview->progress = current_progress(states);
        overview->as_of = states->file.written;
    }
    overview->progress.running = running;
    free(states);
    free(array.tasks);
    return sound;
}

void overview_clear(struct overview *overview)
{
    table_list_clear(&overview->tables);
}
