/* Reads one `--from` file, and tells from its contents whether it is a plain list, a worktodo file,
 * or a table with a column of exponents. */
#ifndef LLSWEEP_INPUT_WORK_LIST_H
#define LLSWEEP_INPUT_WORK_LIST_H

#include "base/text_pool.h"
#include "input/given_factors.h"
#include "input/list_table.h"
#include "input/set.h"
#include "record/request.h"

/* Which numbers the command line asks for, and how to read its files. */
struct work_request {
    const char *const *sets;
    size_t set_count;
    const char *const *paths; /* "-" is standard input */
    size_t path_count;
    struct column_choice column;
    bool skip_unsupported; /* skip a worktodo line that llsweep cannot do, with a note */
    bool with_factors;     /* read the columns `factor` and `factors` of a table too */
    bool known;            /* keep only the exponents of the known Mersenne primes */
    bool has_sigma;
    bool sigma_is_for_lines; /* --sigma came without --ecm, so some ECM2 line must use it */
    uint64_t sigma;          /* the first sigma for ECM2 lines that give none; 0 for random */
};

/* A worktodo line, and where it stands. */
struct work_line {
    struct assignment assignment;
    const char *file;
    uint32_t line;
    uint32_t position; /* its place among the lines of all files */
};

struct work_lines {
    struct work_line *items;
    size_t count;
    size_t capacity;
    struct text_pool *ids;
    struct exponent_map *factors;
};

/* Adds worktodo lines to `assigned`, and every other number to `set`. */
bool work_list_read(const char *path, const struct work_request *request, struct set *set,
                    struct work_lines *assigned, struct failure *failure);

#endif
