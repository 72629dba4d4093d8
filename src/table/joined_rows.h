/* Reads any number of tables as if they were one, giving one record for each number in ascending
 * order. Memory use does not grow with the tables. */
#ifndef LLSWEEP_TABLE_JOINED_ROWS_H
#define LLSWEEP_TABLE_JOINED_ROWS_H

#include "table/sorter.h"
#include "table/table_list.h"
#include "table/table_reader.h"

struct joined_rows {
    /* Set by joined_rows_next: the record, and the paths of the tables that have a row for it. */
    struct record record;
    char **sources;
    size_t source_count, source_capacity;

    struct table_list tables;
    struct sorter *sorter;
    struct tag next_tag;
    const char *next_line;
    bool has_begun;
    struct record next;
    struct csv_record cells;
};

/* Temporary files go into `folder`, or into TMPDIR if that is NULL. */
void joined_rows_init(struct joined_rows *rows, const char *folder);
void joined_rows_clear(struct joined_rows *rows);

/* Adds all the rows that the reader has left, and returns how many. */
uint64_t joined_rows_add(struct joined_rows *rows, struct table_reader *reader);

/* Moves on to the next number. If two rows contradict each other, the earlier one is used, unless
 * the later overrules it (see record_overrule). Returns false at the end or on a failure;
 * sorter_check tells which. */
bool joined_rows_next(struct joined_rows *rows);

#endif
