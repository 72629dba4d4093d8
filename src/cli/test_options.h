/* The options that say which test to run and on what engine, for every command that has them. */
#ifndef LLSWEEP_CLI_TEST_OPTIONS_H
#define LLSWEEP_CLI_TEST_OPTIONS_H

#include "cli/arguments.h"
#include "primality/test_spec.h"

/* The words as given, or NULL. */
struct test_options {
    const char *engine, *isa, *threads;
    const char *test, *start, *iterations, *interim;
    const char *proof_power;
    bool cofactor, proof, certify, double_check;
};

/* Entries for a command's array of option rules. */
// clang-format off
#define ENGINE_OPTION_RULES(options) \
    {.name = "--engine", .value = &(options).engine}, \
    {.name = "--isa", .value = &(options).isa}, \
    {.name = "--threads", .value = &(options).threads}
#define TEST_OPTION_RULES(options) \
    {.name = "--test", .value = &(options).test}, \
    {.name = "--start", .value = &(options).start}, \
    {.name = "--iterations", .value = &(options).iterations}, \
    {.name = "--interim", .value = &(options).interim}, \
    {.name = "--cofactor", .flag = &(options).cofactor}, \
    {.name = "--double-check", .flag = &(options).double_check}
#define PROOF_OPTION_RULES(options) \
    {.name = "--proof", .flag = &(options).proof}, \
    {.name = "--proof-power", .value = &(options).proof_power}, \
    {.name = "--certify", .flag = &(options).certify}
// clang-format on

/* Their lines in a help text. */
#define ENGINE_OPTIONS_HELP                                                                        \
    "  --engine auto|gmp|fft   auto, the default, takes the fastest for each number\n"             \
    "  --isa auto|avx512|avx2|generic\n"                                                           \
    "                          the instruction set; auto takes the processor's best\n"             \
    "  --threads N|all         threads that share one large test; all is the whole CPU mask\n"
#define ITERATIONS_OPTION_HELP                                                                     \
    "  --iterations N          stop after N squarings, with the verdict 'undecided'\n"             \
    "  --interim N             log the res64 of each test after every N squarings\n"
#define MERSENNE_OPTIONS_HELP                                                                      \
    "  --test ll|prp           Lucas-Lehmer (default), or the self-checking base-3 test\n"         \
    "  --start S               the first term: 4 (default), 10, 52, 2/3 or any "                   \
    "integer\n" ITERATIONS_OPTION_HELP
#define FERMAT_OPTIONS_HELP                                                                        \
    "  --test quartic|pepin    the quartic recurrence (default), or Pepin's "                      \
    "test\n" ITERATIONS_OPTION_HELP

#define COFACTOR_OPTION_HELP                                                                       \
    "  --cofactor              find every factor within the bounds, and test what is left\n"
#define PROOF_OPTIONS_HELP                                                                         \
    "  --proof                 the base-3 test, and a GIMPS proof of each in CSV.proofs/\n"        \
    "  --proof-power N         from 1 to 15; a step up halves the check and doubles the disk\n"    \
    "  --certify               the base-3 test, whose proof another rank checks before the row\n"  \
    "                          is written; the proof is dropped unless --proof keeps it\n"

/* Sets the engine, instruction set and threads, and zeroes the rest. It refuses an instruction set
 * that this processor lacks. */
bool test_options_request(const struct test_options *options, struct engine_request *request,
                          struct failure *failure);

bool test_options_all_threads(const struct test_options *options);

bool test_options_spec(const struct test_options *options, enum family family,
                       struct test_spec *spec, struct failure *failure);

#endif
