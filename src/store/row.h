/* One row of a result table. docs/formats.md describes the columns. */
#ifndef LLSWEEP_STORE_ROW_H
#define LLSWEEP_STORE_ROW_H

#include "base/buffer.h"
#include "factor/spec.h"
#include "primality/outcome.h"

struct row {
    struct outcome outcome;
    const char *host; /* borrowed; never NULL in a row that was read */
    int rank;         /* -1 if unknown */
    int cpu;          /* -1 if unknown or not pinned */
    int64_t finished; /* seconds since 1970; 0 if unknown */

    /* Needed only when a search found no factor and no test followed: the verdict is then
     * `undecided`, and the method `pm1` if that was tried, or else `trial`. */
    struct factor_depths searched;
    bool double_checked;
};

/* Appends the row to `line` as the table spells it, without a line end. */
void row_format(const struct row *row, struct buffer *line);

#endif
