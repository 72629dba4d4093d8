#include "selftest/selftest.h"
#include "cli/arguments.h"
#include "cli/command.h"

static enum status run(int argc, char **argv)
{
    struct failure failure;
    struct words operands = {0};
    bool passed =
        arguments_parse(argc, argv, NULL, 0, &operands, &failure) &&
        (operands.count == 0 || fail(&failure, STATUS_USAGE, "selftest takes no arguments")) &&
        (selftest_run(stdout) ||
         fail(&failure, STATUS_FAILED, "the self-test failed: trust no result from this node"));
    words_clear(&operands);
    return passed ? STATUS_DONE : failure_report(&failure);
}

const struct command selftest_command = {
    .name = "selftest",
    .summary = "check the engines on this node",
    .help = "Usage: llsweep selftest\n"
            "Checks the exact engine, and the fast one on every instruction set that this node\n"
            "has, against known residues, and trial factoring against known factors. It takes\n"
            "a few seconds, and exits 1 on a mismatch.\n"
            "\n"
            "Examples:\n"
            "  llsweep selftest\n"
            "  srun --ntasks-per-node 1 --label llsweep selftest\n",
    .run = run,
};
