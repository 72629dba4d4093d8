/* Guesses whether lines of several numbers, with no header, are a table with one column of
 * exponents, or a plain list in which every number is an exponent. A wrong guess would test the
 * wrong numbers, so the answer may also be "unclear". docs/lists.md has the rules. */
#ifndef LLSWEEP_INPUT_GRID_H
#define LLSWEEP_INPUT_GRID_H

#include "text/csv.h"

#define GRID_ROWS 64
#define GRID_COLUMNS 32

enum grid_kind {
    GRID_TEXT,
    GRID_NUMBER,
    GRID_LISTED, /* a range or a part of one, which a plain list may also have */
};

struct grid_row {
    size_t width;
    enum grid_kind kinds[GRID_COLUMNS];
    uint64_t values[GRID_COLUMNS]; /* 0 unless a number */
};

/* The first rows and columns of a file. All zeros is an empty grid. */
struct grid {
    size_t count;
    bool has_lone_cells; /* some lines had only one cell, and are not among the rows */
    struct grid_row rows[GRID_ROWS];
};

enum grid_shape {
    GRID_PLAIN,
    GRID_TABLE,
    GRID_UNCLEAR, /* not a plain list, but no column is clearly that of the exponents */
};

struct grid_guess {
    enum grid_shape shape;
    size_t column;          /* for a table, the column of exponents, counted from 0 */
    bool has_mixed_columns; /* one column is all primes, and another is at least half composites */
    bool all_prime;
    bool has_words; /* a column holds text that a plain list cannot have */
};

/* Adds a row, and overwrites its cells. `plain` says whether the line would also be valid in a
 * plain list. */
void grid_add(struct grid *grid, struct csv_record *record, bool plain);

/* How many rows have a number, or a prime, in that column. */
size_t grid_numbers(const struct grid *grid, size_t column);
size_t grid_primes(const struct grid *grid, size_t column);

/* Whether this column's numbers are much larger or smaller than those of every other column, in a
 * way that a sorted list would not explain. */
bool grid_differs_in_size(const struct grid *grid, size_t column);

struct grid_guess grid_judge(const struct grid *grid);

#endif
