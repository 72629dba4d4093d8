/* Counts the problems that `verify` finds in a table, and prints the first of them on stderr. */
#ifndef LLSWEEP_VERIFICATION_PROBLEMS_H
#define LLSWEEP_VERIFICATION_PROBLEMS_H

#include <inttypes.h>

#define MOST_PROBLEMS_NAMED 100

/* A format for printf. Its arguments are the number's name, the other file and its line, and then
 * the two results that disagree. */
#define DISAGREEMENT "%s disagrees with %s, line %" PRIu64 ":\n  %.*s\n  %.*s"

struct problems {
    const char *table;
    uint64_t count;
};

/* `line` is a line of the table, or 0 if the problem is not about one line. */
void problems_add(struct problems *problems, uint64_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
