#include "table/table_reader.h"

#include "base/count.h"
#include "base/note.h"
#include "provenance/run_name.h"
#include "text/text.h"

#include <inttypes.h>
#include <string.h>

#define MOST_LINES_NAMED 100

static size_t column_named(const char *cell, const void *context)
{
    (void)context;
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        if (csv_names(cell, columns[column].name))
            return column;
    }
    return NO_SUCH_COLUMN;
}

static bool recognise(struct header *header, const struct csv_record *cells)
{
    header_map(header, cells, column_named, NULL);
    int key_columns = header_has(header, COLUMN_EXPONENT) + header_has(header, COLUMN_VERDICT) +
                      header_has(header, COLUMN_RES64);
    return key_columns >= 2;
}

bool table_check_header(const struct header *header, struct lines *lines, uint64_t line,
                        enum column unique, enum column first_needed, enum column last_needed)
{
    for (enum column column = unique; column-- > 0;) {
        if (header->count[column] > 1)
            return lines_refuse(lines, line, "two columns are named %s", columns[column].name);
    }
    for (enum column column = first_needed; column <= last_needed; column++) {
        if (!header_has(header, column)) {
            return lines_refuse(lines, line, "not an llsweep table: no column is named %s",
                                columns[column].name);
        }
    }
    return true;
}

/* Whether the header has the column, and its cell in `row` is one that llsweep could have written.
 * `row` may be NULL. */
static bool looks_like_ours(const struct table_reader *reader, enum column column,
                            const struct csv_record *row)
{
    size_t position = reader->map.position[column];
    if (row == NULL || position == NO_SUCH_COLUMN)
        return position != NO_SUCH_COLUMN;
    return column_would_write(column, position < row->count ? text_trim(row->cells[position]) : "");
}

/* A user may have added a column to an old table under a name that a later release also uses. Each
 * release added its columns as a group, so a group counts as llsweep's only if most of its columns
 * look right. */
static enum column count_own_columns(const struct table_reader *reader,
                                     const struct csv_record *first_row)
{
    enum column own = COLUMN_THREADS;
    for (enum column end = own; own < COLUMN_COUNT; own = end) {
        unsigned mismatches = 0;
        for (; end < COLUMN_COUNT && columns[end].edition == columns[own].edition; end++)
            mismatches += !looks_like_ours(reader, end, first_row);
        if (2 * mismatches >= end - own)
            break;
    }
    return own;
}

static void locate_columns(struct table_reader *reader, const struct csv_record *first_row)
{
    reader->own_columns = count_own_columns(reader, first_row);
    reader->least_width = header_reach(&reader->map, reader->own_columns);
    reader->reordered = false;
    for (enum column column = 0; column < reader->own_columns; column++) {
        reader->reordered |= reader->map.position[column] != column ||
                             strcmp(reader->header.cells[column], columns[column].name) != 0;
    }
    for (enum column column = reader->own_columns; column < COLUMN_COUNT; column++)
        reader->map.position[column] = NO_SUCH_COLUMN;
}

static bool accept_header(struct table_reader *reader)
{
    struct lines *lines = &reader->lines;
    uint64_t line = lines->number;
    /* Only the names of release 1 must be unique, since a user's column may have a later name. */
    if (!header_read(&reader->map, lines, &reader->header) ||
        !table_check_header(&reader->map, lines, line, COLUMN_THREADS, COLUMN_NUMBER,
                            COLUMN_FACTOR))
        return false;
    locate_columns(reader, NULL);
    reader->rearranged |= reader->map.separator != ',';
    reader->good_end = lines->end_offset;
    reader->torn_line = lines->ends_in_nuls ? line : 0;
    return !lines->failed;
}

bool table_reader_open(struct table_reader *reader, const char *path, unsigned reading,
                       struct failure *failure)
{
    *reader = (struct table_reader){
        .map = {CSV_SEPARATORS, csv_split, recognise, .expects_order = true}, .reading = reading};
    struct lines *lines = &reader->lines;
    if (!lines_open(lines, path, !(reading & READ_ANY_SIZE), failure))
        return false;
    for (unsigned titles = 0; titles <= CSV_MAX_TITLE_LINES && lines_next(lines); titles++) {
        if (header_find(&reader->map, lines->line.text, &reader->header))
            return accept_header(reader);
        reader->rearranged = true;
    }
    return !lines->failed &&
           lines_refuse(lines, 0, "is not an llsweep table: %s",
                        lines->number == 0
                            ? "it is empty"
                            : "it has no header with the columns exponent, verdict and res64");
}

void table_reader_close(struct table_reader *reader)
{
    lines_close(&reader->lines);
    csv_clear(&reader->header);
    csv_clear(&reader->fields);
    record_clear(&reader->record);
}

static void count_damage(struct table_reader *reader, const char *cause)
{
    if (reader->last_damaged_line == reader->fields.line)
        return;
    reader->last_damaged_line = reader->fields.line;
    if (++reader->damaged_lines <= MOST_LINES_NAMED && !(reader->reading & READ_QUIETLY))
        note("%s, line %" PRIu64 ": %s", reader->lines.name, reader->fields.line, cause);
}

static bool parse_row(struct table_reader *reader, struct failure *cause)
{
    const struct csv_record *record = &reader->fields;
    if (record->unclosed)
        return fail(cause, STATUS_FAILED, "a quote is never closed");
    if (record->count < reader->least_width || csv_filled(record) > reader->header.count) {
        return fail(cause, STATUS_FAILED, "%zu cell%s where the header has %zu, from '%s' on",
                    record->count, count_plural(record->count), reader->header.count,
                    text_shown(record->cells[0]).text);
    }
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        reader->cells[column] = header_has(&reader->map, column)
                                    ? record->cells[reader->map.position[column]]
                                    : reader->blank;
    }
    if (!row_parse(reader->cells, &reader->row, cause) ||
        !record_from_row(&reader->record, &reader->row, cause))
        return false;

    enum column spoilt = 0;
    while (spoilt < COLUMN_COUNT &&
           (reader->row.spoilt[spoilt] == NULL || reader->row.spoilt[spoilt][0] == '\0'))
        spoilt++;
    if (spoilt != COLUMN_COUNT && !reader->has_spoilt_cells && !(reader->reading & READ_QUIETLY)) {
        note("%s, line %" PRIu64 ": %s '%s' is not understood; such cells count as unknown",
             reader->lines.name, record->line, columns[spoilt].name,
             text_shown(reader->cells[spoilt]).text);
    }
    reader->has_spoilt_cells |= spoilt != COLUMN_COUNT;
    return true;
}

/* Some editors drop the final line end, so a line without one is torn only if part of its content
 * is missing. */
static bool is_cut_short(const struct table_reader *reader)
{
    const struct csv_record *record = &reader->fields;
    if (record->unclosed || record->count < reader->least_width)
        return true;
    if (record->count > reader->least_width)
        return false;
    const char *last = record->cells[record->count - 1];
    if (reader->map.position[COLUMN_RUN] == record->count - 1)
        return run_name_is_cut_short(last);
    size_t length = strlen(last);
    bool is_flag = reader->map.position[COLUMN_DOUBLE_CHECKED] == record->count - 1 ||
                   reader->map.position[COLUMN_CERTIFIED] == record->count - 1;
    return is_flag && length < 3 && (strncmp(last, "yes", length) == 0 || strcmp(last, "n") == 0);
}

static bool starts_like_a_row(const struct csv_record *record)
{
    const char *first = record->cells[0];
    return (first[0] == 'M' || first[0] == 'F') && first[1 + strspn(first + 1, DIGITS)] == '\0';
}

/* A header appears among the rows when two tables were joined with cat. */
static bool repeats_header(const struct table_reader *reader)
{
    size_t position = reader->map.position[COLUMN_RES64];
    return position < reader->fields.count &&
           csv_names(reader->fields.cells[position], columns[COLUMN_RES64].name);
}

/* Handles a line that has no line end after it. Returns false if it cannot be a whole row. */
static bool check_unended_line(struct table_reader *reader)
{
    const struct lines *lines = &reader->lines;
    if (lines->end == LINE_END_NULS) {
        count_damage(reader, "NUL bytes, as a crash or a disk fault leaves");
        return !is_cut_short(reader);
    }
    bool torn = lines->number == reader->fields.line && starts_like_a_row(&reader->fields) &&
                is_cut_short(reader);
    if (torn || lines->ends_in_nuls)
        reader->torn_line = lines->number;
    return !torn;
}

/* Returns true if a good row starts at the current line. */
static bool take_line(struct table_reader *reader)
{
    struct lines *lines = &reader->lines;
    struct csv_record *record = &reader->fields;
    bool commented = text_is_comment(lines->line.text);
    csv_read(record, lines, reader->map.separator);
    bool blank = csv_filled(record) == 0 && !record->unclosed;
    if (!reader->has_seen_row && !blank && !commented && record->count >= COLUMN_THREADS &&
        (lines->end == LINE_END_NEWLINE || record->count == reader->header.count)) {
        reader->has_seen_row = true;
        locate_columns(reader, record);
    }
    if ((lines->end != LINE_END_NEWLINE && !check_unended_line(reader)) || blank)
        return false;

    /* A line that starts with # may still be a row, if the user has put a column of their own
     * first. */
    struct failure cause;
    if (parse_row(reader, &cause))
        return true;
    if (commented || repeats_header(reader)) {
        reader->rearranged = true;
    } else {
        count_damage(reader, cause.message);
    }
    return false;
}

bool table_reader_next(struct table_reader *reader)
{
    while (lines_next(&reader->lines)) {
        if (take_line(reader) && !reader->lines.failed) {
            reader->good_end = reader->lines.end_offset;
            reader->has_seen_row = true;
            return true;
        }
        lines_rewind(&reader->lines);
    }
    return false;
}

bool table_reader_conclude(const struct table_reader *reader)
{
    const struct lines *lines = &reader->lines;
    if (lines->failed)
        return false;
    if (reader->torn_line != 0)
        note("%s, line %" PRIu64 ": left out a torn last line", lines->name, reader->torn_line);
    return reader->damaged_lines == 0 ||
           fail(lines->failure, STATUS_FAILED,
                "%s has %" PRIu64
                " damaged line%s; running its sweep again recomputes what is lost",
                lines->name, reader->damaged_lines, count_plural(reader->damaged_lines));
}

bool table_reader_is_native(const struct table_reader *reader)
{
    return !reader->rearranged && !reader->reordered && !reader->lines.foreign;
}

bool table_read(const char *path, void (*visit)(void *context, const struct record *record),
                void *context, struct failure *failure)
{
    struct table_reader reader;
    if (table_reader_open(&reader, path, 0, failure)) {
        while (table_reader_next(&reader))
            visit(context, &reader.record);
    }
    bool good = table_reader_conclude(&reader);
    table_reader_close(&reader);
    return good;
}
