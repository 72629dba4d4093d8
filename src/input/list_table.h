/* Reads the exponents, and any known factors, from a `--from` file that has columns. */
#ifndef LLSWEEP_INPUT_LIST_TABLE_H
#define LLSWEEP_INPUT_LIST_TABLE_H

#include "input/given_factors.h"
#include "input/set.h"
#include "text/lines.h"

/* The argument of --column. At most one member is set. With neither, the column is found from the
 * file's contents. */
struct column_choice {
    const char *name;
    size_t number; /* from 1 */
};

struct table_layout {
    char separator; /* one of CSV_SEPARATORS, or CELLS_BLANKS */
    size_t width;
    size_t column;                    /* of the exponents, from 0 */
    size_t factor_column, factor_end; /* the columns of factors; an empty range if none */
    struct exponent_map *factors;     /* receives the factors; NULL if they are not wanted */
};

/* Both functions add the number of rows that they read to `*rows`. If they refuse the file, they
 * set `lines->failed`. */

/* Reads to the end of the file. The current line must be a header that exponent_column_in_csv
 * accepts. Known factors are read too, unless `factors` is NULL. */
void list_table_read_csv(struct lines *lines, struct column_choice choice, struct set *set,
                         struct exponent_map *factors, uint64_t *rows);

/* Reads rows, starting with the current line. Returns true if it stopped at the header of another
 * table, which is then the current line. */
bool list_table_read_rows(struct lines *lines, struct table_layout layout, struct set *set,
                          uint64_t *rows);

#endif
