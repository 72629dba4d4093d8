/* The rows of any number of tables as one record for each number, ascending, in bounded memory. */
#ifndef LLSWEEP_TABLE_JOINED_ROWS_H
#define LLSWEEP_TABLE_JOINED_ROWS_H

#include "table/sorter.h"
#include "table/table_list.h"
#include "table/table_reader.h"

struct joined_rows {
    /* What joined_rows_next has found: the record, and the tables that have a row of it. */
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

/* `folder` is as for sorter_open. */
void joined_rows_init(struct joined_rows *rows, const char *folder);
void joined_rows_clear(struct joined_rows *rows);

/* Adds all the rows that the reader has left, and returns how many. */
uint64_t joined_rows_add(struct joined_rows *rows, struct table_reader *reader);

/* Of two rows that contradict each other the earlier stands, unless the later overrules it. False
 * at the end, and after a failure, which sorter_check then tells. */
bool joined_rows_next(struct joined_rows *rows);

#endif
