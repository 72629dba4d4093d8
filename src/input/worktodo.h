/* Parses the lines of a GIMPS worktodo.txt, each of which assigns a test or a search. */
#ifndef LLSWEEP_INPUT_WORKTODO_H
#define LLSWEEP_INPUT_WORKTODO_H

#include "base/failure.h"
#include "base/text_pool.h"
#include "input/given_factors.h"
#include "record/request.h"

enum worktodo {
    WORKTODO_GOOD,
    WORKTODO_UNSUPPORTED, /* a valid line, but work that llsweep cannot do */
    WORKTODO_MISTAKEN,
};

/* Whether `text` starts with a keyword and an equals sign. */
bool worktodo_is_line(const char *text);

/* Whether the lines must be about Mersenne or Fermat numbers, and where to store their ids and
 * known factors. */
struct worktodo_context {
    enum family family;
    struct text_pool *ids;
    struct exponent_map *factors;
};

/* Parses a line that worktodo_is_line accepts, and may overwrite it. On a failure, the caller must
 * add the file and line to the message. */
enum worktodo worktodo_parse(char *line, const struct worktodo_context *context,
                             struct assignment *assignment, struct failure *failure);

#endif
