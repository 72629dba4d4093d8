#include "cli/sweep_options.h"

#include "base/clock.h"
#include "base/duration.h"
#include "base/files.h"
#include "base/memory.h"
#include "cli/factor_options.h"
#include "cli/list_options.h"
#include "cli/test_options.h"
#include "cluster/node/stop.h"
#include "cluster/sweep.h"
#include "table/table_list.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_CHECKPOINT_SECONDS 600

/* The words as given, or NULL. */
struct sweep_options {
    struct list_options list;
    struct test_options test;
    struct factor_options factoring;
    const char *output, *shard, *order, *time_limit, *checkpoint_every, *rank_timeout, *progress;
    bool in_array, no_pin;
};

static bool sort_words(struct sweep_options *options, enum family family,
                       struct arguments *arguments, struct failure *failure)
{
    const struct option_rule rules[] = {
        {.name = "--output", .letter = 'o', .value = &options->output},
        LIST_OPTION_RULES(&options->list),
        ENGINE_OPTION_RULES(options->test),
        TEST_OPTION_RULES(options->test),
        PROOF_OPTION_RULES(options->test),
        FACTOR_OPTION_RULES(&options->factoring),
        STAGE_ONE_OPTION_RULE(&options->factoring),
        {.name = "--shard", .value = &options->shard},
        {.name = "--in-array", .flag = &options->in_array},
        {.name = "--order", .value = &options->order},
        {.name = "--time-limit", .value = &options->time_limit},
        {.name = "--checkpoint-every", .value = &options->checkpoint_every},
        {.name = "--rank-timeout", .value = &options->rank_timeout},
        {.name = "--no-pin", .flag = &options->no_pin},
        {.name = "--progress", .value = &options->progress},
    };
    if (!arguments_parse(arguments, rules, COUNT_OF(rules), failure))
        return false;
    if (arguments->operands.count + options->list.files.count > 0)
        return true;
    return fail(failure, STATUS_USAGE, "%s needs a SET, such as %s; see 'llsweep %s --help'",
                arguments->argv[0], family == FAMILY_FERMAT ? "0-14" : "2-10000, or --from FILE",
                arguments->argv[0]);
}

bool shard_option_read(const char *text, struct shard *shard, struct failure *failure)
{
    *shard = (struct shard){0, 1};
    if (text == NULL)
        return true;
    char *index_text = memory_copy_text(text);
    char *slash = strchr(index_text, '/');
    uint64_t index = 0;
    uint64_t parts = 0;
    if (slash != NULL)
        *slash = '\0';
    bool good = slash != NULL &&
                arguments_number("--shard", slash + 1, 1, SHARD_MAX_PARTS, &parts, failure) &&
                arguments_number("--shard", index_text, 0, parts - 1, &index, failure);
    free(index_text);
    *shard = (struct shard){(unsigned)index, (unsigned)parts};
    return good || fail(failure, STATUS_USAGE,
                        "--shard takes I/N, with I from 0 to N-1 and N from 1 to %d, not '%s'",
                        SHARD_MAX_PARTS, text);
}

bool progress_option_read(const char *text, enum progress_style *style, struct failure *failure)
{
    static const char *const names[] = {
        [PROGRESS_AUTO] = "auto",
        [PROGRESS_BAR] = "bar",
        [PROGRESS_LOG] = "log",
        [PROGRESS_NONE] = "none",
    };
    *style = PROGRESS_AUTO;
    return arguments_choice("--progress", text, names, COUNT_OF(names), style, failure);
}

bool order_option_read(const char *text, enum order *order, struct failure *failure)
{
    static const char *const names[] = {
        [ORDER_LONGEST] = "longest",
        [ORDER_ASCENDING] = "ascending",
    };
    *order = ORDER_LONGEST;
    return arguments_choice("--order", text, names, COUNT_OF(names), order, failure);
}

static bool read_times(const struct sweep_options *options, struct sweep_settings *settings,
                       struct failure *failure)
{
    double limit = INFINITY;
    bool good =
        duration_parse("--time-limit", options->time_limit, &limit, failure) &&
        duration_parse("--checkpoint-every", options->checkpoint_every, &settings->checkpoint_every,
                       failure) &&
        duration_parse("--rank-timeout", options->rank_timeout, &settings->rank_timeout, failure);
    settings->stop_at = settings->began + limit;
    return good;
}

static bool spares_inputs(const struct sweep_settings *settings, struct failure *failure)
{
    for (size_t i = 0; settings->output != NULL && i < settings->work.path_count; i++) {
        if (file_is_same(settings->work.paths[i], settings->output)) {
            return fail(failure, STATUS_USAGE,
                        "%s is both the list and the output; choose another output",
                        settings->output);
        }
    }
    return true;
}

static bool has_place_for_files(const struct sweep_settings *settings, struct failure *failure)
{
    if (settings->output != NULL)
        return true;
    if (settings->goal.test.proof.keep)
        return fail(failure, STATUS_USAGE, "--proof needs -o CSV: the proofs go into CSV.proofs/");
    return !settings->goal.keep_stage_one ||
           fail(failure, STATUS_USAGE, "--keep-stage1 needs -o CSV: its files go into CSV.stage1/");
}

static bool is_fit_for_array(const struct sweep_settings *settings, struct failure *failure)
{
    struct shard shard = settings->shard;
    return !settings->in_array ||
           (settings->output != NULL &&
            shard_whole(settings->output, shard.index, shard.parts).text[0] != '\0') ||
           fail(failure, STATUS_USAGE, "--in-array needs --shard I/N and -o CSV.shards/I-of-N.csv");
}

static bool read_settings(const struct sweep_options *options, const struct arguments *arguments,
                          enum family family, double began, struct sweep_settings *settings,
                          struct failure *failure)
{
    bool to_stdout = options->output == NULL || strcmp(options->output, "-") == 0;
    *settings = (struct sweep_settings){
        .words = arguments->argv,
        .word_count = arguments->argc,
        .began = began,
        .output = to_stdout ? NULL : options->output,
        .in_array = options->in_array,
        .teams = options->test.threads == NULL,
        .all_threads = test_options_all_threads(&options->test),
        .checkpoint_every = DEFAULT_CHECKPOINT_SECONDS,
        .rank_timeout = WORLD_USUAL_TIMEOUT,
        .pin = !options->no_pin,
    };
    if (!list_options_read(&options->list, &arguments->operands, family, &settings->work, failure))
        return false;
    return spares_inputs(settings, failure) &&
           goal_read(family, &options->test, &options->factoring, &settings->goal, &settings->work,
                     failure) &&
           has_place_for_files(settings, failure) &&
           shard_option_read(options->shard, &settings->shard, failure) &&
           is_fit_for_array(settings, failure) &&
           order_option_read(options->order, &settings->order, failure) &&
           progress_option_read(options->progress, &settings->progress, failure) &&
           read_times(options, settings, failure) &&
           engine_request_read(&options->test, &options->factoring, &settings->request, failure);
}

enum status sweep_options_run(enum family family, struct arguments *arguments)
{
    double began = clock_seconds();
    stop_catch_signals(false);
    struct failure failure;
    struct sweep_options options = {0};
    struct sweep_settings settings;
    bool good = sort_words(&options, family, arguments, &failure) &&
                read_settings(&options, arguments, family, began, &settings, &failure);
    /* A reader of our messages that has gone, such as a dead launcher, must not cost the work. */
    if (good && settings.output != NULL)
        signal(SIGPIPE, SIG_IGN);

    struct world world;
    enum status status = world_open(&world, good ? settings.rank_timeout : WORLD_USUAL_TIMEOUT,
                                    good ? NULL : &failure);
    if (status == STATUS_DONE)
        status = sweep_run(&world, &settings);
    word_list_clear(&options.list.files);
    return world_close(&world, status);
}
