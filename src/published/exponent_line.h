/* Reads two kinds of line that start with an exponent and need no header: those of mersenne.org's
 * text report on one exponent, and pairs of an exponent and a factor. */
#ifndef LLSWEEP_PUBLISHED_EXPONENT_LINE_H
#define LLSWEEP_PUBLISHED_EXPONENT_LINE_H

#include "base/failure.h"
#include "published/claim.h"
#include "text/csv.h"

/* What is remembered from line to line. Initialize it to all zeros. */
struct exponent_lines {
    struct csv_record cells;
    uint64_t factored; /* the last exponent whose factors were listed */
    struct buffer factors;
    size_t factor_count;
};

void exponent_lines_clear(struct exponent_lines *lines);

/* In both functions, `line` must have been through text_plain, and the claim points into
 * `lines`. */

enum reading exponent_line_read_status(struct exponent_lines *lines, const char *line,
                                       struct claim *claim, struct failure *failure);

/* Reads an exponent and a second number. Only division can show that the second is a factor, and
 * claim_finish does that. */
bool exponent_line_read_pair(struct exponent_lines *lines, const char *line, struct claim *claim);

#endif
