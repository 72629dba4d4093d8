/* The program's commands, each defined in the file of its name. */
#ifndef LLSWEEP_CLI_COMMAND_H
#define LLSWEEP_CLI_COMMAND_H

#include "base/failure.h"

struct command {
    const char *name;
    const char *summary; /* one line for the list of commands */
    const char *help;    /* usage, options and examples */

    /* argv[0] is the command's name. `--help` never gets this far. */
    enum status (*run)(int argc, char **argv);
};

extern const struct command sweep_command __attribute__((weak));
extern const struct command fermat_command __attribute__((weak));
extern const struct command test_command __attribute__((weak));
extern const struct command lucas_command __attribute__((weak));
extern const struct command perfect_command __attribute__((weak));
extern const struct command plan_command __attribute__((weak));
extern const struct command status_command __attribute__((weak));
extern const struct command verify_command __attribute__((weak));
extern const struct command merge_command __attribute__((weak));
extern const struct command report_command __attribute__((weak));
extern const struct command export_command __attribute__((weak));
extern const struct command selftest_command __attribute__((weak));
extern const struct command bench_command __attribute__((weak));
extern const struct command topology_command __attribute__((weak));

#endif
