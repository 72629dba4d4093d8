/* Finds the column of exponents by its name, in a line that may be a header. In these functions,
 * `name` is the argument of --column, or NULL to look for the usual names. */
#ifndef LLSWEEP_INPUT_EXPONENT_COLUMN_H
#define LLSWEEP_INPUT_EXPONENT_COLUMN_H

#include "text/header.h"

struct exponent_column {
    size_t matches; /* how many columns have the best name found; 0 if not a header */
    size_t column;  /* the last of those columns, counted from 0 */
    size_t width;
    size_t factors; /* the column of factors, from 1; 0 if there is none */
    bool ends_in_factors;
    char separator;
    bool has_usual_names; /* most other cells are usual names of columns, such as rank or digits */
    bool may_be_prose;    /* the line may be a phrase, such as "exponent list" */
};

/* Looks in a line whose cells are divided by one of CSV_SEPARATORS. If it finds the name, `header`
 * is ready for header_read. */
struct exponent_column exponent_column_in_csv(struct header *header, const char *line,
                                              const char *name, struct csv_record *cells);

/* Looks in a comment or a title that stands above rows of `width` cells, divided by `separator`. It
 * tries several ways to split the text, and prefers one that also gives `width` cells. */
struct exponent_column exponent_column_above_rows(const char *text, const char *name,
                                                  char separator, size_t width);

/* Whether the line is a comment that is clearly a header, and so starts a new table. */
bool exponent_column_starts_table(const char *line);

#endif
