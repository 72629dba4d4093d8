#include "table/table.h"

#include "base/clock.h"
#include "base/count.h"
#include "base/memory.h"
#include "base/note.h"
#include "record/facts.h"
#include "table/table_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define SYNC_SECONDS 2.0

struct table {
    bool on_disk;
    struct collation printed; /* collects the rows if the table is not on disk */
    struct table_file file;

    /* What table_scan found, for table_begin. */
    bool is_new, is_scanned;
    bool native;
    enum column own_columns;
    bool lacks_columns;
    bool may_be_padded;      /* adding empty cells to each line would supply the missing columns */
    bool has_stale_verdicts; /* release 2 left a number with a given factor `undecided` */
    bool guessed_encoding;
    bool ends_whole;
    uint64_t damaged_lines;
    uint64_t torn_line;
    uint64_t good_end;

    size_t extra_columns;
    uint64_t rows;
    uint64_t last_order;
    bool sorted;

    struct buffer queue;
    struct failure refusal; /* why a row could not be queued */
    bool unsynced;
    double sync_due;
};

static void count_row(struct table *table, const struct record *record)
{
    uint64_t order = row_order(record->number);
    table->sorted &= table->rows++ == 0 || order > table->last_order;
    table->last_order = order;
}

struct table *table_open(const char *path, struct failure *failure)
{
    struct table *table = memory_allocate(1, sizeof *table);
    table->sorted = true;
    table->on_disk = path != NULL && strcmp(path, "-") != 0;
    if (!table->on_disk) {
        collation_init(&table->printed, NULL);
    } else if (table_file_open(&table->file, path, failure)) {
        table->is_new = table_file_is_new(&table->file);
    } else {
        table_close(table);
        return NULL;
    }
    return table;
}

bool table_is_new(const struct table *table)
{
    return table->is_new;
}

bool table_scan(struct table *table, table_visitor *visit, void *context, struct failure *failure)
{
    if (!table->on_disk || table->is_new)
        return true;
    struct table_reader reader;
    bool good = table_reader_open(&reader, table->file.name,
                                  READ_ANY_SIZE | (table->is_scanned ? READ_QUIETLY : 0), failure);
    table->is_scanned = true;
    table->rows = 0;
    while (good && table_reader_next(&reader)) {
        count_row(table, &reader.record);
        table->has_stale_verdicts |= reader.row.outcome.verdict != record_verdict(&reader.record);
        good = visit(context, &reader.record, failure) ||
               lines_refuse(&reader.lines, reader.fields.line, "%s", failure->message);
    }
    good = good && !reader.lines.failed;
    table->native = table_reader_is_native(&reader);
    table->lacks_columns = reader.own_columns < COLUMN_COUNT;
    table->may_be_padded = table->lacks_columns && reader.own_columns >= COLUMN_SEARCHES &&
                           reader.header.count == reader.own_columns &&
                           reader.lines.number == table->rows + 1;
    table->own_columns = reader.own_columns;
    table->guessed_encoding = reader.lines.guessed;
    table->ends_whole = reader.lines.end == LINE_END_NEWLINE;
    table->damaged_lines = reader.damaged_lines;
    table->torn_line = reader.torn_line;
    table->good_end = reader.good_end;
    table->extra_columns = table->native ? reader.header.count - reader.own_columns : 0;
    table_reader_close(&reader);
    if (!good && failure->status == STATUS_USAGE)
        fail(failure, STATUS_USAGE, "%s; choose another output", failure->message);
    return good;
}

static bool rewrite(struct table *table, bool keep_old, struct failure *failure)
{
    struct collation collation;
    struct table_reader reader;
    collation_init(&collation, path_folder(table->file.path.text).text);
    if (table_reader_open(&reader, table->file.name, READ_ANY_SIZE | READ_QUIETLY, failure))
        collation_add_table(&collation, &reader);
    /* Someone may have edited or damaged the file during the run, so keep a copy if it looks that
     * way. */
    keep_old |= reader.damaged_lines > 0 || !table_reader_is_native(&reader);
    bool rewritten =
        !reader.lines.failed && table_file_replace(&table->file, &collation, keep_old, failure);
    if (rewritten) {
        table->extra_columns = collation.extra_count;
        table->rows = collation.rows;
        table->sorted = true;
        table->last_order = UINT64_MAX;
    }
    table_reader_close(&reader);
    collation_clear(&collation);
    return rewritten;
}

/* Brings an older release's table up to the current columns by adding empty cells to each line.
 * That is much faster than a rewrite, which is left for the end of the run. */
static bool pad(struct table *table, struct failure *failure)
{
    struct collation collation;
    struct lines lines;
    collation_init(&collation, path_folder(table->file.path.text).text);
    if (lines_open(&lines, table->file.name, false, failure) && lines_next(&lines)) {
        while (lines_next(&lines))
            collation_add_line(&collation, &lines, table->own_columns);
    }
    bool padded = !lines.failed && table_file_replace(&table->file, &collation, false, failure);
    table->sorted = false;
    lines_close(&lines);
    collation_clear(&collation);
    return padded;
}

/* Truncates the file to `size`, appends what is queued and a line end, and syncs. */
static bool truncate_and_end_line(struct table *table, off_t size, struct failure *failure)
{
    buffer_add_char(&table->queue, '\n');
    return table_file_truncate(&table->file, size, failure) && table_sync(table, failure) &&
           (folder_sync(path_folder(table->file.path.text).text) ||
            file_failure(failure, "sync the folder of", table->file.name));
}

bool table_begin(struct table *table, bool will_grow, struct failure *failure)
{
    const char *name = table->file.name;
    if (!table->on_disk)
        return true;
    if (table->is_new) {
        row_format_header(&table->queue);
        return truncate_and_end_line(table, 0, failure);
    }
    if (table->torn_line != 0) {
        note("%s, line %" PRIu64 ": dropped a torn last line; what is missing will be recomputed",
             name, table->torn_line);
    }
    if (table->damaged_lines > 0) {
        note("%s: leaving out %" PRIu64 " damaged line%s; what is missing will be recomputed", name,
             table->damaged_lines, count_plural(table->damaged_lines));
    } else if (!table->native) {
        note("%s was saved by another program: rewriting it in llsweep's form, with all its rows "
             "and columns%s",
             name, table->guessed_encoding ? ", and taking its text for Windows-1252" : "");
    }
    if (table->damaged_lines > 0 || !table->native)
        return rewrite(table, true, failure);
    if (table->may_be_padded && will_grow)
        return pad(table, failure);
    if (table->has_stale_verdicts || (table->lacks_columns && will_grow))
        return rewrite(table, false, failure);
    return table->ends_whole || truncate_and_end_line(table, (off_t)table->good_end, failure);
}

void table_append(struct table *table, const struct record *record)
{
    struct buffer *queue = &table->queue;
    if (!table->on_disk) {
        collation_add_record(&table->printed, record);
        return;
    }
    size_t start = queue->length;
    row_format(record, NULL, queue);
    for (size_t i = 0; i < table->extra_columns; i++)
        buffer_add_char(queue, ',');
    if (row_fits(queue->text + start, queue->length - start, &table->refusal)) {
        buffer_add_char(queue, '\n');
        count_row(table, record);
    } else {
        queue->length = start;
    }
}

static bool write_queue(struct table *table, struct failure *failure)
{
    if (table->queue.length == 0)
        return true;
    if (!table->unsynced)
        table->sync_due = clock_seconds() + SYNC_SECONDS;
    table->unsynced = true;
    bool written = table_file_append(&table->file, &table->queue, failure);
    buffer_reset(&table->queue);
    return written;
}

bool table_flush(struct table *table, struct failure *failure)
{
    if (table->refusal.status != STATUS_DONE ||
        (table->unsynced && clock_seconds() >= table->sync_due))
        return table_sync(table, failure);
    return write_queue(table, failure);
}

bool table_sync(struct table *table, struct failure *failure)
{
    if (table->on_disk && !(write_queue(table, failure) && table_file_sync(&table->file, failure)))
        return false;
    table->unsynced = false;
    if (table->refusal.status != STATUS_DONE)
        *failure = table->refusal;
    return table->refusal.status == STATUS_DONE;
}

void table_publish(struct table *table, const struct sweep_progress *progress)
{
    if (!table->on_disk)
        return;
    struct progress_file published = {*progress, table->rows, .written = time(NULL)};
    if (progress->left > 0) {
        progress_file_write(table->file.name, &published);
    } else {
        progress_file_remove(table->file.name);
    }
}

bool table_sort(struct table *table, struct failure *failure)
{
    if (!table->on_disk)
        return collation_write(&table->printed, fileno(stdout), "to standard output", failure);
    return table_sync(table, failure) && (table->sorted || rewrite(table, false, failure));
}

void table_close(struct table *table)
{
    if (table == NULL)
        return;
    if (table->on_disk) {
        struct failure ignored; /* only a run that has already failed leaves rows unsynced */
        if (table->unsynced || table->queue.length > 0)
            table_sync(table, &ignored);
        table_file_close(&table->file);
    } else {
        collation_clear(&table->printed);
    }
    buffer_clear(&table->queue);
    free(table);
}
