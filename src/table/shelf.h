/* Stores records until the sweep gets to their numbers. A table may have millions, so they are
 * stored as the text of their rows, and all but the latest go to a temporary file. */
#ifndef LLSWEEP_TABLE_SHELF_H
#define LLSWEEP_TABLE_SHELF_H

#include "row/row.h"

#include <stdio.h>

/* All zeros is an empty shelf. */
struct shelf {
    FILE *file;
    uint64_t file_bytes;
    bool is_full;       /* the file cannot grow, so further rows stay in memory */
    struct buffer tail; /* the rows that are not yet in the file */
    struct buffer line;
    struct csv_record cells;
};

/* Where a record is on the shelf. */
struct shelved {
    uint32_t exponent;
    uint32_t length : 30;
    uint32_t proof_file : 2;
    uint64_t offset;
};

void shelf_clear(struct shelf *shelf);
struct shelved shelf_put(struct shelf *shelf, const struct record *record);

/* Reads a stored record into `record`. If the file cannot be read, `record` is unchanged, and so
 * the sweep does that number's work again. */
void shelf_get(struct shelf *shelf, const struct shelved *place, struct record *record);

#endif
