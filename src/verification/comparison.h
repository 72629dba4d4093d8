/* Compares a table with one file of claims. The claims go into the same sorter as the table's rows,
 * so that each comes out just after the row of its number. That keeps memory use fixed, however
 * large the files are. */
#ifndef LLSWEEP_VERIFICATION_COMPARISON_H
#define LLSWEEP_VERIFICATION_COMPARISON_H

#include "published/claim_rows.h"
#include "row/row.h"
#include "table/sorter.h"
#include "verification/problems.h"

/* Counts of the claims, for the summary that `verify` prints. */
struct comparison_counts {
    uint64_t compared; /* claims that confirm or contradict a row */
    uint64_t residues;
    uint64_t partial_residues;
    uint64_t cofactors;
    uint64_t searches; /* compared claims of which only a search could be checked */
    uint64_t skipped[SKIP_COUNT];
};

struct comparison;

/* Returns NULL on a failure. The comparison adds to `counts` and `problems` until it is closed. */
struct comparison *comparison_open(const char *path, struct column_names *names,
                                   struct comparison_counts *counts, struct problems *problems,
                                   struct failure *failure);
void comparison_close(struct comparison *comparison);

/* Adds the file's claims to the sorter, tagged with `source`. An error goes into the `failure` that
 * comparison_open was given. */
bool comparison_read(struct comparison *comparison, struct sorter *sorter, uint32_t source);

/* Checks one claim as it comes out of the sorter. `row` is the table's row for its number, from
 * `line` of the table, or NULL if there is none. */
void comparison_check(struct comparison *comparison, struct tag tag, const char *text,
                      const struct record *row, uint64_t line);

/* Call this after the last claim. It is a problem if none could be compared. */
void comparison_conclude(struct comparison *comparison);

#endif
