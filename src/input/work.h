/* Reads the SETs and the `--from` files of a sweep, and combines them into one description of the
 * work that is asked for. */
#ifndef LLSWEEP_INPUT_WORK_H
#define LLSWEEP_INPUT_WORK_H

#include "base/text_pool.h"
#include "input/given_factors.h"
#include "input/set.h"
#include "input/work_list.h"
#include "record/request.h"

struct file_state {
    int64_t bytes, seconds, nanoseconds;
};

struct work {
    struct set set;                 /* every number, including those of worktodo lines */
    struct assignment *assignments; /* worktodo lines, by exponent and then by method */
    size_t assignment_count;
    struct exponent_map factors; /* see given_factors.h */
    struct text_pool ids;
    struct file_state *files; /* to notice if a file changes during the run */
};

/* Fails with STATUS_USAGE, naming the file and line. Call work_clear even after a failure. */
bool work_read(struct work *work, enum family family, const struct work_request *request,
               struct failure *failure);

void work_clear(struct work *work);

/* Prints a note for each file that has changed since it was read, because its new lines are not
 * part of this run. */
void work_note_changes(const struct work *work, const struct work_request *request);

/* Extends the search of `line` so that it also covers that of `later`, which has the same
 * method. */
void assignment_widen(struct assignment *line, const struct assignment *later);

/* Returns what the options (`goal`) and the files ask for one number. */
struct request work_request_for(const struct work *work, const struct goal *goal,
                                uint32_t exponent);

#endif
