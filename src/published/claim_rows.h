/* Reads claims that are laid out as rows under a header. There are two kinds of such file: a list
 * of residues or factors, and a report from mersenne.org, which has other text around its rows. */
#ifndef LLSWEEP_PUBLISHED_CLAIM_ROWS_H
#define LLSWEEP_PUBLISHED_CLAIM_ROWS_H

#include "published/claim.h"
#include "published/title.h"
#include "table/table_reader.h"

/* The fields that a row may have: the columns of llsweep's tables, followed by these. */
enum {
    FIELD_STATUS = COLUMN_COUNT,
    FIELD_RESIDUE_TYPE,
    FIELD_BASE,
    FIELD_KNOWN_FACTORS,
    FIELD_COUNT,
};

/* The column names given with --column. If a file has no column of such a name, the usual names
 * apply to it. */
struct column_names {
    const char *of[COLUMN_DIGITS]; /* NULL for the usual names */
    bool was_met[COLUMN_DIGITS];
};

/* All zeros is the state before any title or header has been read. */
struct claim_rows {
    struct column_names *names; /* may be NULL */
    bool is_renamed[COLUMN_DIGITS];
    struct title title;
    struct header header; /* its separator is a blank if a web page was pasted without tabs */
    bool is_list; /* it has a column res64, so it is not a report, and every line must be a row */
    size_t least_width;   /* how many cells a row needs to reach the last field */
    size_t first_movable; /* the first cell that shifts if a user's name is split into cells */

    struct csv_record record;       /* the current row */
    char supplied[FIELD_COUNT][24]; /* text for the cells that the row lacks */
};

/* Returns whether the current line is a header. If so, it either adopts the header or refuses the
 * file. */
bool claim_rows_read_header(struct claim_rows *rows, struct lines *lines);

/* Whether the header has all the columns that a table must have. */
bool claim_rows_is_table(const struct claim_rows *rows);

/* Splits the current line into `record`, as CSV or at runs of blanks, as the header was split. */
void claim_rows_split(struct claim_rows *rows, struct lines *lines);

/* Reads `record` as a full row of an llsweep table, with all its tests and searches. Returns false
 * if it is not such a row, or the table is too old to have the column `cofactor`. The row points
 * into `rows`. */
bool claim_rows_read_row(struct claim_rows *rows, struct row *row, struct record *record);

/* Reads `record` as one claim, which points into `rows`. */
enum reading claim_rows_read(struct claim_rows *rows, struct claim *claim, struct failure *failure);

#endif
