/* The one reader of result tables: streaming, and tolerant of how they were saved. */
#ifndef LLSWEEP_TABLE_TABLE_READER_H
#define LLSWEEP_TABLE_TABLE_READER_H

#include "row/row.h"
#include "text/header.h"

/* Calls `visit` with each row's record, in the file's order; it lasts only as long as the call. A
 * number may come twice in the table of an unfinished sweep. A torn last line is skipped with a
 * note. Each damaged line is named on stderr, and fails the call with STATUS_FAILED once all good
 * rows have been visited. A file that cannot be opened or is no table fails with STATUS_USAGE. */
bool table_read(const char *path, void (*visit)(void *context, const struct record *record),
                void *context, struct failure *failure);

/* The same step by step, for those who need more than the rows. */

enum table_reading {
    READ_ANY_SIZE = 1, /* a sweep's own table may outgrow the limit on input files */
    READ_QUIETLY = 2,  /* damage is counted, but not named again */
};

struct table_reader {
    struct lines lines;
    struct csv_record header;
    struct header map; /* its fields are our columns */

    /* The row in hand. */
    struct row row;
    struct record record;
    struct csv_record fields;  /* its cells in the file's order */
    char *cells[COLUMN_COUNT]; /* and in ours */

    /* What has been met so far. */
    uint64_t damaged_lines;
    bool has_spoilt_cells;
    uint64_t torn_line; /* the number of a last line that was cut short, or 0 */
    uint64_t good_end;  /* where the text of the last row ends, if the table is as we write it */

    enum column own_columns; /* of a native table: fewer than ours, if an earlier release made it */
    size_t least_width;      /* the cells that a row needs, to reach the last of our columns */
    uint64_t last_damaged_line;
    unsigned reading;
    bool rearranged;
    bool reordered;
    bool has_seen_row; /* only then is it sure which columns are ours */
    char blank[1];     /* stands in for missing columns */
};

/* Call table_reader_close after a failure too. */
bool table_reader_open(struct table_reader *reader, const char *path, unsigned reading,
                       struct failure *failure);
void table_reader_close(struct table_reader *reader);

/* False at the end, and after a failure, which sets `lines.failed`. */
bool table_reader_next(struct table_reader *reader);

/* After the last row: notes a torn line, and fails if any was damaged or could not be read. */
bool table_reader_conclude(const struct table_reader *reader);

/* Whether our rows could be appended as they are: it has our encoding and separator, our columns
 * before any others, and no titles or comments. */
bool table_reader_is_native(const struct table_reader *reader);

/* For a header whose first fields are our columns. Refuses the file if it repeats a column before
 * `unique`, or lacks one of those from `first_needed` to `last_needed`. */
bool table_check_header(const struct header *header, struct lines *lines, uint64_t line,
                        enum column unique, enum column first_needed, enum column last_needed);

#endif
