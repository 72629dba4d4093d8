/* A table against another file of results. The claims of that file go through the sorter that has
 * the table's rows, and each meets its row as they come out. */
#ifndef LLSWEEP_VERIFICATION_COMPARISON_H
#define LLSWEEP_VERIFICATION_COMPARISON_H

#include "published/listing.h"
#include "row/row.h"
#include "table/sorter.h"
#include "verification/problems.h"

/* Counts of the other file's results. */
struct tally {
    uint64_t compared; /* that confirm or contradict a row */
    uint64_t residues;
    uint64_t partial_residues;
    uint64_t cofactors;
    uint64_t searches; /* of those compared, the ones that have no verdict and no residue */
    uint64_t skipped[SKIP_COUNT];
};

struct comparison;

/* NULL after a failure. The tally and the problems are added to until it is closed. */
struct comparison *comparison_open(const char *path, struct column_names *names,
                                   struct tally *tally, struct problems *problems,
                                   struct failure *failure);
void comparison_close(struct comparison *comparison);

/* Reads the file into the sorter, under tags of this source. Its failure goes to that of open. */
bool comparison_read(struct comparison *comparison, struct sorter *sorter, uint32_t source);

/* For each of those as it comes out. `row` is from that `line` of the table, or NULL for none. */
void comparison_check(struct comparison *comparison, struct tag tag, const char *text,
                      const struct record *row, uint64_t line);

/* After the last. */
void comparison_conclude(struct comparison *comparison);

#endif
