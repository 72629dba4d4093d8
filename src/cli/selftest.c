#include "selftest/selftest.h"
#include "cli/command.h"

static bool run(struct arguments *arguments, struct failure *failure)
{
    if (!arguments_parse(arguments, NULL, 0, failure))
        return false;
    if (arguments->operands.count > 0)
        return fail(failure, STATUS_USAGE, "selftest takes no arguments");
    return selftest_run(stdout) ||
           fail(failure, STATUS_FAILED, "the self-test failed: trust no result from this node");
}

const struct command selftest_command = {
    .name = "selftest",
    .summary = "check that this node computes correctly",
    .help = "Usage: llsweep selftest\n"
            "Checks that this node computes correctly. It compares both engines with known\n"
            "residues, the fast one on every instruction set that the node has, and trial\n"
            "factoring with known factors. It takes a few seconds, and exits with 1 if any\n"
            "result is wrong.\n"
            "\n"
            "Examples:\n"
            "  llsweep selftest\n"
            "  srun --ntasks-per-node 1 --label llsweep selftest\n",
    .run = run,
};
