/* The command line that `sweep` and `fermat` share. */
#ifndef LLSWEEP_CLI_SWEEP_OPTIONS_H
#define LLSWEEP_CLI_SWEEP_OPTIONS_H

#include "arith/modulus.h"
#include "base/failure.h"
#include "base/progress.h"
#include "cli/arguments.h"
#include "schedule/schedule.h"
#include "schedule/shard.h"

#define OUTPUT_OPTION_HELP                                                                         \
    "  -o, --output CSV        the table; the same command again does only what is missing.\n"     \
    "                          Without it, the sorted CSV goes to standard output\n"

#define PINNING_AND_PROGRESS_HELP                                                                  \
    "  --no-pin                leave the placing of threads to the system\n"                       \
    "  --progress auto|bar|log|none\n"                                                             \
    "                          on standard error; auto draws a bar on a terminal\n"

#define RUN_OPTIONS_HELP                                                                           \
    "  --double-check          every test twice, with different shifts, on different ranks\n"      \
    "  --shard I/N             part I, from 0, of N parts of equal cost, for job arrays\n"         \
    "  --in-array              with -o CSV.shards/I-of-N.csv: skip what CSV or any of its "        \
    "shards\n"                                                                                     \
    "                          has, and take up their checkpoints\n"                               \
    "  --order longest|ascending\n"                                                                \
    "                          longest first, the default, ends soonest\n"                         \
    "  --time-limit T          save and exit 75 after 90s, 30m, 2h, HH:MM:SS or D-HH:MM:SS\n"      \
    "  --checkpoint-every T    how often tests in progress are saved; 10m by default\n"            \
    "  --rank-timeout T        a rank that shows no progress for this long loses its work to\n"    \
    "                          the others; 10m by default\n" PINNING_AND_PROGRESS_HELP

#define RUN_STATUS_HELP                                                                            \
    "Exit status: 0 done, 1 failure, 2 bad usage or input, 75 stopped with work left.\n"           \
    "The signals USR1, USR2, TERM, INT, HUP and XCPU, and the end of a Slurm job, stop a run\n"    \
    "with all saved.\n"

/* `text` is NULL if the option was not given. */
bool shard_option_read(const char *text, struct shard *shard, struct failure *failure);
bool order_option_read(const char *text, enum order *order, struct failure *failure);
bool progress_option_read(const char *text, enum progress_style *style, struct failure *failure);

/* The whole of either command, on every rank. */
enum status sweep_options_run(enum family family, struct arguments *arguments);

#endif
