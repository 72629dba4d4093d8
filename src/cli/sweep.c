#include "cli/command.h"
#include "cli/factor_options.h"
#include "cli/list_options.h"
#include "cli/sweep_options.h"
#include "cli/test_options.h"

static enum status run(struct arguments *arguments)
{
    return sweep_options_run(FAMILY_MERSENNE, arguments);
}

// clang-format off
const struct command sweep_command = {
    .name = "sweep",
    .summary = "test 2^p-1 for a set of exponents, and write a table",
    .help =
    "Usage: llsweep sweep [SET...] [--from FILE]... [-o CSV] [OPTION]...\n"
    "Tests whether 2^p-1 is prime for each exponent p in SET, and writes a table\n"
    "with a row for each. It runs alone, or on many processes (ranks) under mpirun\n"
    "or srun.\n"
    "\n"
    "A SET is a number or an inclusive range, or several joined by commas: 2-10000,\n"
    "100k-2M, 1e6-1.1e6, M86243, 2^127-1, 61,89,521. A range stands for the primes\n"
    "in it. A number named by itself always gets a row, prime or not.\n"
    "\n"
    "Options:\n"
    OUTPUT_OPTION_HELP
    LIST_OPTIONS_HELP
    MERSENNE_OPTIONS_HELP
    COFACTOR_OPTION_HELP
    PROOF_OPTIONS_HELP
    FACTOR_OPTIONS_HELP
    STAGE_ONE_OPTION_HELP
    ENGINE_OPTIONS_HELP
    RUN_OPTIONS_HELP
    "\n"
    RUN_STATUS_HELP
    "\n"
    "Examples:\n"
    "  llsweep sweep 2-1000 -o small.csv\n"
    "  llsweep sweep 2-100k --known | cut -d, -f1-5\n"
    "  mpirun -np 64 llsweep sweep 100k-200k -o table.csv\n"
    "  srun --mpi=pmix llsweep sweep 1M-2M --factor --double-check -o search.csv\n"
    "  mpirun llsweep sweep 1M-1.1M --certify --proof -o certified.csv\n"
    "  llsweep sweep --from worktodo.txt --time-limit 8h -o gimps.csv\n",
    .run_on_ranks = run,
};
// clang-format on
