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
    "  --factor                look for a factor first, as deep as is worthwhile, and skip the\n"  \
    "                          test if one is found. It leaves tested rows alone\n"                \
    "  --factor-bits B         trial factoring up to 2^B, also in tested rows with no factor\n"    \
    "  --pm1 B1[,B2]           the same with P-1; B2 is 20 times B1 unless given\n"                \
    "  --ecm B1[,B2]           the same with elliptic curves; B2 is 100 times B1 unless given\n"   \
    "  --curves N              how many for each number; 100 by default\n"                         \
    "  --sigma S|random        curve i, from 0, is Suyama's of S+i; S is 1000 by default.\n"       \
    "                          It also applies to the ECM2 lines that name no sigma\n"             \
    "  --no-test               only search; a number with no factor stays 'undecided'\n"           \
    "  --memory SIZE           the most that a rank takes for stage 2, as 64M or 8G; by default\n" \
    "                          what its share of the node allows. Less is only slower\n"
#define STAGE_ONE_OPTION_HELP                                                                      \
    "  --keep-stage1           keep P-1's first stage in CSV.stage1/, so that higher bounds\n"     \
    "                          later cost only the difference\n"

/* Also completes `request`, whose files have been set, unless it is NULL. */
bool goal_read(enum family family, const struct test_options *test,
               const struct factor_options *factoring, struct goal *goal,
               struct work_request *request, struct failure *failure);

/* As test_options_request, and with --memory. */
bool engine_request_read(const struct test_options *test, const struct factor_options *factoring,
                         struct engine_request *request, struct failure *failure);

#endif
