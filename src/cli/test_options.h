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
// clang-format off
#define ENGINE_OPTIONS_HELP \
    "  --engine auto|gmp|fft   what does the squaring: GMP, or llsweep's own\n" \
    "                          transform; auto, the default, takes the faster one\n" \
    "                          for each number\n" \
    "  --isa auto|avx512|avx2|generic\n" \
    "                          the instruction set; auto takes the processor's best\n" \
    "  --threads N|all         how many threads work together on one large test; all\n" \
    "                          means every CPU that the process may use\n"
#define ITERATIONS_OPTION_HELP \
    "  --iterations N          stop after N squarings, with the verdict 'undecided'\n" \
    "  --interim N             every N squarings, log the low 64 bits of each test's\n" \
    "                          residue (its res64)\n"
#define MERSENNE_OPTIONS_HELP \
    "  --test ll|prp           Lucas-Lehmer (the default), or the probable-prime\n" \
    "                          test to base 3, which checks its own arithmetic\n" \
    "  --start S               the first term of the Lucas-Lehmer sequence: 4 (the\n" \
    "                          default), 10, 52, 2/3 or any other integer\n" \
    ITERATIONS_OPTION_HELP
#define FERMAT_OPTIONS_HELP \
    "  --test quartic|pepin    the quartic recurrence (the default), or Pepin's test\n" \
    ITERATIONS_OPTION_HELP

#define COFACTOR_OPTION_HELP \
    "  --cofactor              find every factor within the bounds of the search,\n" \
    "                          divide them out, and test what is left\n"
#define PROOF_OPTIONS_HELP \
    "  --proof                 use the test to base 3, and keep a proof of each test\n" \
    "                          in CSV.proofs/, in the format of GIMPS\n" \
    "  --proof-power N         the size of a proof, from 1 to 15. Each step up\n" \
    "                          halves the time to check it, and doubles the disk\n" \
    "                          space that its test needs\n" \
    "  --certify               use the test to base 3, and have another rank check\n" \
    "                          its proof before the row is written. The proof is\n" \
    "                          kept only with --proof\n"
// clang-format on

/* Sets the engine, instruction set and threads, and zeroes the rest. It refuses an instruction set
 * that this processor lacks. */
bool test_options_request(const struct test_options *options, struct engine_request *request,
                          struct failure *failure);

bool test_options_all_threads(const struct test_options *options);

bool test_options_spec(const struct test_options *options, enum family family,
                       struct test_spec *spec, struct failure *failure);

#endif
