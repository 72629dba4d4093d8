#include "cluster/stress/stress.h"

#include "base/duration.h"
#include "base/memory.h"
#include "cli/command.h"
#include "cli/sweep_options.h"
#include "cli/test_options.h"
#include "cluster/node/stop.h"

#define USUAL_SECONDS 600
#define USUAL_RANK_TIMEOUT 60

static bool read_settings(struct arguments *arguments, struct stress_settings *settings,
                          struct failure *failure)
{
    struct test_options options = {0};
    const char *time_limit = NULL, *rank_timeout = NULL, *progress = NULL;
    bool no_pin = false;
    const struct option_rule rules[] = {
        {.name = "--time-limit", .value = &time_limit},
        {.name = "--rank-timeout", .value = &rank_timeout},
        {.name = "--isa", .value = &options.isa},
        {.name = "--no-pin", .flag = &no_pin},
        {.name = "--progress", .value = &progress},
    };
    bool good = arguments_parse(arguments, rules, COUNT_OF(rules), failure) &&
                arguments_refuse_operands(arguments, failure) &&
                duration_parse("--time-limit", time_limit, &settings->seconds, failure) &&
                duration_parse("--rank-timeout", rank_timeout, &settings->rank_timeout, failure) &&
                progress_option_read(progress, &settings->progress, failure) &&
                test_options_request(&options, &settings->request, failure);
    settings->pin = !no_pin;
    return good;
}

static enum status run(struct arguments *arguments)
{
    stop_catch_signals(false);
    struct failure failure;
    struct stress_settings settings = {.seconds = USUAL_SECONDS,
                                       .rank_timeout = USUAL_RANK_TIMEOUT};
    bool good = read_settings(arguments, &settings, &failure);
    struct world world;
    enum status status = world_open(&world, WORLD_USUAL_TIMEOUT, good ? NULL : &failure);
    if (status == STATUS_DONE)
        status = stress_run(&world, &settings);
    return world_close(&world, status);
}

// clang-format off
const struct command stress_command = {
    .name = "stress",
    .summary = "load every core, and name those that are faulty or slow",
    .help =
    "Usage: llsweep stress [OPTION]...\n"
    "Looks for faulty or slow cores before you trust them with a sweep. Launch it as\n"
    "you would the sweep. Every rank squares numbers under the Gerbicz check, which\n"
    "detects wrong results, at sizes that exercise the L2 cache, the L3 cache and\n"
    "main memory.\n"
    "\n"
    "It prints CSV with a row for each rank, in which 'errors' counts the wrong\n"
    "results and 'speed' is a multiple of the median rank's speed. Then it names the\n"
    "nodes that made errors or were slow, in the form that 'sbatch --exclude' takes.\n"
    "\n"
    "Options:\n"
    "  --time-limit T          how long to run; 10m by default\n"
    "  --rank-timeout T        how long to wait for a rank's results once the time\n"
    "                          is up; 1m by default\n"
    "  --isa auto|avx512|avx2|generic\n"
    "                          the instruction set; auto takes the processor's best\n"
    PINNING_AND_PROGRESS_HELP
    "\n"
    "Exit status: 0 no errors, 1 a rank made an error or stopped answering, 2 bad\n"
    "usage.\n"
    "\n"
    "Examples:\n"
    "  mpirun llsweep stress --time-limit 30m\n"
    "  srun --mpi=pmix llsweep stress > cores.csv\n",
    .run_on_ranks = run,
};
// clang-format on
