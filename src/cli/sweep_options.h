/* The command line that `sweep` and `fermat` share. */
#ifndef LLSWEEP_CLI_SWEEP_OPTIONS_H
#define LLSWEEP_CLI_SWEEP_OPTIONS_H

#include "arith/modulus.h"
#include "base/failure.h"
#include "base/progress.h"
#include "cli/arguments.h"
#include "schedule/schedule.h"
#include "schedule/shard.h"

// clang-format off
#define OUTPUT_OPTION_HELP \
    "  -o, --output CSV        the table to write. Running the same command again\n" \
    "                          does only what is missing. Without this option, the\n" \
    "                          table goes to standard output\n"

#define PINNING_AND_PROGRESS_HELP \
    "  --no-pin                do not pin threads to cores\n" \
    "  --progress auto|bar|log|none\n" \
    "                          how to show progress on standard error; auto draws a\n" \
    "                          bar if that is a terminal\n"

#define RUN_OPTIONS_HELP \
    "  --double-check          run every test twice and compare the results. The\n" \
    "                          attempts shift their residues by different amounts,\n" \
    "                          and use different ranks where there are two\n" \
    "  --shard I/N             for job arrays: divide the sweep into N shards of\n" \
    "                          equal cost, and do shard I, counted from 0\n" \
    "  --in-array              for a task of a job array, whose output must be\n" \
    "                          CSV.shards/I-of-N.csv: skip work that is already in\n" \
    "                          CSV or in any shard, and use their checkpoints\n" \
    "  --order longest|ascending\n" \
    "                          which numbers to start first; longest, the default,\n" \
    "                          makes the sweep end soonest\n" \
    "  --time-limit T          after this long, save the work and exit with 75. T is\n" \
    "                          like 90s, 30m, 2h, HH:MM:SS or D-HH:MM:SS\n" \
    "  --checkpoint-every T    how often to save unfinished work; 10m by default\n" \
    "  --rank-timeout T        if a rank shows no progress for this long, give its\n" \
    "                          work to the others; 10m by default\n" \
    PINNING_AND_PROGRESS_HELP

#define RUN_STATUS_HELP \
    "Exit status: 0 done, 1 failure, 2 bad usage or input, 75 stopped with work\n" \
    "left. A run saves its work and stops when it gets one of the signals USR1,\n" \
    "USR2, TERM, INT, HUP and XCPU, or when its Slurm job is about to end.\n"
// clang-format on

/* `text` is NULL if the option was not given. */
bool shard_option_read(const char *text, struct shard *shard, struct failure *failure);
bool order_option_read(const char *text, enum order *order, struct failure *failure);
bool progress_option_read(const char *text, enum progress_style *style, struct failure *failure);

/* The whole of either command, on every rank. */
enum status sweep_options_run(enum family family, struct arguments *arguments);

#endif
