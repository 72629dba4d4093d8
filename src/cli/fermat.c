#include "cli/command.h"
#include "cli/factor_options.h"
#include "cli/sweep_options.h"
#include "cli/test_options.h"

static enum status run(struct arguments *arguments)
{
    return sweep_options_run(FAMILY_FERMAT, arguments);
}

// clang-format off
const struct command fermat_command = {
    .name = "fermat",
    .summary = "test 2^(2^n)+1 for a set of indices, and write a table",
    .help =
    "Usage: llsweep fermat SET... [-o CSV] [OPTION]...\n"
    "Tests whether 2^(2^n)+1 is prime for each index n in SET, and writes a table\n"
    "with a row for each. It runs alone, or on many processes (ranks) under mpirun\n"
    "or srun.\n"
    "\n"
    "A SET is an index up to 31 or an inclusive range, or several joined by commas:\n"
    "0-14, F5,20.\n"
    "\n"
    "Options:\n"
    OUTPUT_OPTION_HELP
    "  --from FILE             read numbers and their known factors from a table or\n"
    "                          a worktodo file\n"
    "  --column NAME|N, --skip-unsupported\n"
    "                          see 'llsweep sweep --help'\n"
    FERMAT_OPTIONS_HELP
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
    "  llsweep fermat 0-14 | cut -d, -f1-5\n"
    "  llsweep fermat 5-12 --factor-bits 40 -o factors.csv\n"
    "  mpirun -np 4 llsweep fermat 0-20 --test pepin -o pepin.csv\n",
    .run_on_ranks = run,
};
// clang-format on
