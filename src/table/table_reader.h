/* Reads a table one row at a time. All commands read tables through this. It also accepts a table
 * that a spreadsheet or an editor has saved, with other separators or another order of columns. */
#ifndef LLSWEEP_TABLE_TABLE_READER_H
#define LLSWEEP_TABLE_TABLE_READER_H

#include "row/row.h"
#include "text/header.h"

/* Calls `visit` with the record of each row, in the order of the file. The record is valid only
 * during the call. In the table of an unfinished sweep, a number may appear twice.
 *
 * A last line that was cut short ("torn") is skipped with a note. Each damaged line is named on
 * stderr, and the call then fails with STATUS_FAILED after all good rows have been visited. A file
 * that cannot be opened, or is not a table, fails with STATUS_USAGE. */
bool table_read(const char *path, void (*visit)(void *context, const struct record *record),
                void *context, struct failure *failure);

/* The rest of this file does the same one row at a time, for callers that need more than the
 * records. */

enum table_reading {
    READ_ANY_SIZE = 1, /* a sweep's own table may outgrow the limit on input files */
    READ_QUIETLY = 2,  /* damage is counted, but not named again */
};

struct table_reader {
    struct lines lines;
    struct csv_record header;
    struct header map; /* where each of llsweep's columns is in the file */

    /* The current row. */
    struct row row;
    struct record record;
    struct csv_record fields;  /* its cells in the file's order */
    char *cells[COLUMN_COUNT]; /* the same cells in llsweep's order */

    /* What has been found so far. */
    uint64_t damaged_lines;
    bool has_spoilt_cells;
    uint64_t torn_line; /* the number of a last line that was cut short, or 0 */
    uint64_t good_end;  /* the file offset just after the last good row, if the table is native */

    /* how many of llsweep's columns it has; an older release wrote fewer */
    enum column own_columns;
    size_t least_width; /* how many cells a row needs to reach the last of those columns */
    uint64_t last_damaged_line;
    unsigned reading;
    bool rearranged;
    bool reordered;
    bool has_seen_row; /* the first row helps to tell llsweep's columns from the user's */
    char blank[1];     /* stands in for missing columns */
};

/* Call table_reader_close even after a failure. */
bool table_reader_open(struct table_reader *reader, const char *path, unsigned reading,
                       struct failure *failure);
void table_reader_close(struct table_reader *reader);

/* Returns false at the end of the file or on a failure. A failure sets `lines.failed`. */
bool table_reader_next(struct table_reader *reader);

/* Call this after the last row. It prints a note about a torn last line, and fails if any line was
 * damaged or could not be read. */
bool table_reader_conclude(const struct table_reader *reader);

/* Whether the file is in llsweep's own format, so that new rows can simply be appended. It must
 * have llsweep's encoding and separator, llsweep's columns before any others, and no titles or
 * comments. */
bool table_reader_is_native(const struct table_reader *reader);

/* Refuses the file if a column that comes before `unique` appears twice, or if one from
 * `first_needed` to `last_needed` is missing. The header's fields must be numbered as in enum
 * column. */
bool table_check_header(const struct header *header, struct lines *lines, uint64_t line,
                        enum column unique, enum column first_needed, enum column last_needed);

#endif
