/* Looks ahead in a `--from` file to find its layout: whether it has a header, whether it has
 * columns, and which column holds the exponents. */
#ifndef LLSWEEP_INPUT_PREVIEW_H
#define LLSWEEP_INPUT_PREVIEW_H

#include "input/list_table.h"

struct preview {
    bool has_columns;
    bool guessed;   /* a person might read the file differently, so the user is told */
    bool has_title; /* there is a title above the rows, other than their header */
    uint64_t first_row;
    struct table_layout layout;
};

/* Each of these functions leaves the current line as it was. `name` is the argument of --column, or
 * NULL. */

bool preview_at_csv_header(struct lines *lines, const char *name);

/* Returns the line number of a CSV header that follows closely enough for the current line to be
 * its title, or 0 if there is none. */
uint64_t preview_find_csv_header(struct lines *lines, const char *name);

/* Finds the layout of a file that has no CSV header. It starts at the current line, which has been
 * through list_line_reduce. `comment` is an earlier comment that may be a header, or NULL. Refuses
 * the file if it is unclear where the exponents are. */
bool preview_take(struct lines *lines, const char *comment, struct column_choice choice,
                  struct preview *preview);

#endif
