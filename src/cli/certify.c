#include "cluster/certify/certify.h"

#include "base/duration.h"
#include "base/memory.h"
#include "cli/command.h"
#include "cli/sweep_options.h"
#include "cli/test_options.h"
#include "cluster/node/stop.h"

static bool read_settings(struct arguments *arguments, struct certify_settings *settings,
                          struct failure *failure)
{
    struct test_options options = {0};
    const char *rank_timeout = NULL, *progress = NULL;
    bool no_pin = false;
    const struct option_rule rules[] = {
        ENGINE_OPTION_RULES(options),
        {.name = "--rank-timeout", .value = &rank_timeout},
        {.name = "--no-pin", .flag = &no_pin},
        {.name = "--progress", .value = &progress},
    };
    if (!arguments_parse(arguments, rules, COUNT_OF(rules), failure))
        return false;
    if (arguments->operands.count == 0)
        return fail(failure, STATUS_USAGE, "certify needs a proof, a folder of them, or a table");
    settings->paths = arguments->operands.items;
    settings->path_count = arguments->operands.count;
    settings->pin = !no_pin;
    return duration_parse("--rank-timeout", rank_timeout, &settings->rank_timeout, failure) &&
           progress_option_read(progress, &settings->progress, failure) &&
           test_options_request(&options, &settings->request, failure);
}

static enum status run(struct arguments *arguments)
{
    stop_catch_signals(false);
    struct failure failure;
    struct certify_settings settings = {.rank_timeout = WORLD_USUAL_TIMEOUT};
    bool good = read_settings(arguments, &settings, &failure);
    struct world world;
    enum status status = world_open(&world, settings.rank_timeout, good ? NULL : &failure);
    if (status == STATUS_DONE)
        status = certify_run(&world, &settings);
    return world_close(&world, status);
}

// clang-format off
const struct command certify_command = {
    .name = "certify",
    .summary = "check the proofs of probable-prime tests",
    .help =
    "Usage: llsweep certify PATH... [OPTION]...\n"
    "Checks proofs of probable-prime tests, in the format of GIMPS, and prints CSV\n"
    "with a row for each proof. A check takes a small fraction of the time that the\n"
    "test took. It runs alone, or under mpirun or srun.\n"
    "\n"
    "A PATH is a proof file from any program, a folder of proofs, or a table. For a\n"
    "table, it checks the proofs in CSV.proofs/, and that the rows agree with them.\n"
    "If a proof names known factors, its verdict is about the cofactor that is left\n"
    "when they are divided out.\n"
    "\n"
    "Options:\n"
    ENGINE_OPTIONS_HELP
    "  --rank-timeout T        if a rank shows no progress for this long, give its\n"
    "                          proof to the others; 10m by default\n"
    PINNING_AND_PROGRESS_HELP
    "\n"
    "Exit status: 0 all proofs are valid, 1 some are invalid or could not be\n"
    "checked, 2 bad usage, 75 stopped by a signal or because the ranks stalled.\n"
    "\n"
    "Examples:\n"
    "  llsweep certify table.csv\n"
    "  llsweep certify --engine gmp table.csv.proofs/M86243.proof\n"
    "  mpirun llsweep certify proofs/ > certified.csv\n",
    .run_on_ranks = run,
};
// clang-format on
