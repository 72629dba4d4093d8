/* The options that ask for factoring, and the goal that they make with those of the test. */
#ifndef LLSWEEP_CLI_FACTOR_OPTIONS_H
#define LLSWEEP_CLI_FACTOR_OPTIONS_H

#include "cli/test_options.h"
#include "input/work_list.h"
#include "record/request.h"

/* As typed; all zeros when none was given. */
struct factor_options {
    bool factor, no_test, keep_stage_one;
    const char *bits;
    const char *pm1;
    const char *ecm, *curves, *sigma;
    const char *memory;
};

/* Entries for an array of struct option_rule. */
// clang-format off
#define FACTOR_OPTION_RULES(options) \
    {.name = "--factor", .flag = &(options)->factor}, \
    {.name = "--factor-bits", .value = &(options)->bits}, \
    {.name = "--pm1", .value = &(options)->pm1}, \
    {.name = "--no-test", .flag = &(options)->no_test}, \
    {.name = "--ecm", .value = &(options)->ecm}, \
    {.name = "--curves", .value = &(options)->curves}, \
    {.name = "--sigma", .value = &(options)->sigma}, \
    {.name = "--memory", .value = &(options)->memory}
#define STAGE_ONE_OPTION_RULE(options) \
    {.name = "--keep-stage1", .flag = &(options)->keep_stage_one}
// clang-format on

#define FACTOR_OPTIONS_HELP                                                                        \
    "  --factor                search for a factor first, and skip the test if one\n"              \
    "                          is found. The search stops where it would cost more\n"              \
    "                          time than it saves. Numbers that are already tested\n"              \
    "                          are not searched\n"                                                 \
    "  --factor-bits B         search by trial factoring, up to 2^B. This also\n"                  \
    "                          searches numbers that a test has shown composite, if\n"             \
    "                          they have no known factor\n"                                        \
    "  --pm1 B1[,B2]           like --factor-bits, but with the P-1 method. B1 and\n"              \
    "                          B2 are the bounds of its two stages; B2 is 20 times\n"              \
    "                          B1 by default\n"                                                    \
    "  --ecm B1[,B2]           like --pm1, but with elliptic curves; B2 is 100 times\n"            \
    "                          B1 by default\n"                                                    \
    "  --curves N              how many curves to try on each number; 100 by default\n"            \
    "  --sigma S|random        which curves to use: Suyama's, with sigma S, S+1 and\n"             \
    "                          so on; S is 1000 by default. It also applies to the\n"              \
    "                          ECM2 lines of a worktodo file that give no sigma\n"                 \
    "  --no-test               only search; a number with no factor stays\n"                       \
    "                          'undecided'\n"                                                      \
    "  --memory SIZE           the most memory that a rank uses for stage 2, such as\n"            \
    "                          64M or 8G; by default, what its share of the node\n"                \
    "                          allows. Less is slower, but gives the same results\n"
#define STAGE_ONE_OPTION_HELP                                                                      \
    "  --keep-stage1           keep the result of P-1's stage 1 in CSV.stage1/, so\n"              \
    "                          that a later search with higher bounds can go on from\n"            \
    "                          it\n"

/* Also completes `request`, whose files have been set, unless it is NULL. */
bool goal_read(enum family family, const struct test_options *test,
               const struct factor_options *factoring, struct goal *goal,
               struct work_request *request, struct failure *failure);

/* As test_options_request, and with --memory. */
bool engine_request_read(const struct test_options *test, const struct factor_options *factoring,
                         struct engine_request *request, struct failure *failure);

#endif
