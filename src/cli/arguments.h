/* GNU-style command lines: `--name value`, `--name=value`, `-o value`, `-ovalue`, and `--`. */
#ifndef LLSWEEP_CLI_ARGUMENTS_H
#define LLSWEEP_CLI_ARGUMENTS_H

#include "base/failure.h"

#include <stddef.h>
#include <stdint.h>

/* Words of the command line, which they point into. */
struct word_list {
    const char **items;
    size_t count;
};

/* A command's part of the command line, from its name on. */
struct arguments {
    int argc;
    char **argv;
    struct word_list operands; /* after arguments_parse */
};

/* One option that a command takes. Exactly one of the three destinations is set. */
struct option_rule {
    const char *name; /* with its dashes */
    char letter;      /* the short form, or 0 */
    bool *flag;
    const char **value;       /* the last one given wins */
    struct word_list *values; /* an option that may be repeated */
};

/* Sorts argv[1] onwards into the rules' destinations and the operands. A word such as -5 is an
 * operand. Release any `values` with word_list_clear, after a failure too. */
bool arguments_parse(struct arguments *arguments, const struct option_rule *rules,
                     size_t rule_count, struct failure *failure);

/* For a command that has no operands. */
bool arguments_refuse_operands(const struct arguments *arguments, struct failure *failure);

void word_list_clear(struct word_list *words);

/* These read the value of an option. They leave the result alone if `text` is NULL. */

/* The position of `text` among `names`, or a failure that lists them. */
bool arguments_choice(const char *option, const char *text, const char *const *names, size_t count,
                      unsigned *choice, struct failure *failure);

/* A whole number in decimal digits, from `least` to `most`. */
bool arguments_number(const char *option, const char *text, uint64_t least, uint64_t most,
                      uint64_t *number, struct failure *failure);

#endif
