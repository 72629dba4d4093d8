/* The options that say which numbers to take, shared by `sweep`, `fermat` and `plan`. */
#ifndef LLSWEEP_CLI_LIST_OPTIONS_H
#define LLSWEEP_CLI_LIST_OPTIONS_H

#include "cli/arguments.h"
#include "input/work.h"

/* As typed; all zeros when none was given. Release `files` with word_list_clear. */
struct list_options {
    struct word_list files;
    const char *column;
    bool skip_unsupported, known;
};

/* Entries for an array of struct option_rule. The SETs are the operands. */
// clang-format off
#define LIST_OPTION_RULES(options) \
    {.name = "--from", .values = &(options)->files}, \
    {.name = "--column", .value = &(options)->column}, \
    {.name = "--skip-unsupported", .flag = &(options)->skip_unsupported}, \
    {.name = "--known", .flag = &(options)->known}
// clang-format on

#define LIST_OPTIONS_HELP                                                                          \
    "  --from FILE             read exponents from a list, a table or a GIMPS\n"                   \
    "                          worktodo.txt; '-' is standard input\n"                              \
    "  --column NAME|N         the column of that file that holds the exponents, by\n"             \
    "                          its name or counted from 1\n"                                       \
    "  --skip-unsupported      skip and name the worktodo lines that llsweep cannot\n"             \
    "                          do, instead of refusing the file\n"                                 \
    "  --known                 keep only the exponents of the known Mersenne primes\n"

/* The request points into the options and the SETs. */
bool list_options_read(const struct list_options *options, const struct word_list *sets,
                       enum family family, struct work_request *request, struct failure *failure);

#endif
