#include "base/buffer.h"
#include "base/count.h"
#include "base/duration.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/memory_limit.h"
#include "cli/command.h"
#include "cli/factor_options.h"
#include "cli/list_options.h"
#include "cli/sweep_options.h"
#include "cli/test_options.h"
#include "cluster/workload/survey.h"
#include "computation/number.h"
#include "report/forecast.h"
#include "text/size.h"
#include "text/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MOST_RANKS 1000000
#define LONGEST_JOB_MINUTES (24 * 60)

/* Sites give each core at least this much without being asked. */
#define USUAL_MEGABYTES_PER_CORE 500

// clang-format off
static const char help[] =
    "Usage: llsweep plan [SET...] [--from FILE]... [--ranks N] [OPTION]...\n"
    "       llsweep plan fermat SET... [--ranks N] [OPTION]...\n"
    "Estimates what a sweep will cost, and prints an sbatch command that runs it. It\n"
    "times this node for a few seconds, so run it on the kind of node that the sweep\n"
    "will use. Give it the same SET and options as the sweep.\n"
    "\n"
    "Options:\n"
    "  --ranks N               how many MPI ranks to plan for; by default, as many\n"
    "                          as this node has processors\n"
    "  --ranks-per-node N      how many ranks share a node, and so can work as a\n"
    "                          team on one test; by default, as many as this node\n"
    "                          has processors\n"
    "  --shard I/N             plan only shard I of N\n"
    "  -o, --output CSV        plan only the work that this table lacks; the table\n"
    "                          is not changed\n"
    "  --double-check          plan to run every test twice\n"
    "  --order longest|ascending\n"
    "                          which numbers to start first; longest, the default,\n"
    "                          makes the sweep end soonest\n"
    LIST_OPTIONS_HELP
    FACTOR_OPTIONS_HELP
    STAGE_ONE_OPTION_HELP
    MERSENNE_OPTIONS_HELP
    COFACTOR_OPTION_HELP
    PROOF_OPTIONS_HELP
    ENGINE_OPTIONS_HELP
    "\n"
    "Examples:\n"
    "  llsweep plan 100k-200k\n"
    "  llsweep plan 1M-2M --factor --ranks 512\n"
    "  llsweep plan 136279841 --ranks 128 --ranks-per-node 128\n"
    "  llsweep plan fermat 0-26\n";
// clang-format on

/* The words as given, or NULL. */
struct plan_options {
    struct list_options list;
    struct test_options test;
    struct factor_options factoring;
    enum family family;
    const char *ranks, *ranks_per_node, *shard, *output, *order;
};

static void add_shell_word(struct buffer *line, const char *word)
{
    buffer_add_char(line, ' ');
    text_add_for_shell(line, word);
}

/* Where it is installed or checked out, beside this program. */
static void add_job_script(struct buffer *line)
{
    static const char *const places[] = {"../share/llsweep/jobs", "../jobs"};
    char *program = realpath("/proc/self/exe", NULL);
    char *script = NULL;
    for (size_t i = 0; program != NULL && script == NULL && i < COUNT_OF(places); i++) {
        struct path guess = path_print("%s/%s/sweep.sbatch", path_folder(program).text, places[i]);
        script = realpath(guess.text, NULL);
    }
    add_shell_word(line, script != NULL ? script : "jobs/sweep.sbatch");
    free(script);
    free(program);
}

/* How many of the words, from `word` on, are an option that only plan has. */
static int own_words(const char *word)
{
    static const char *const names[] = {"--ranks", "--ranks-per-node"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t length = strlen(names[i]);
        if (strncmp(word, names[i], length) == 0 && (word[length] == '\0' || word[length] == '='))
            return word[length] == '=' ? 1 : 2;
    }
    return 0;
}

static void add_sweep_arguments(struct buffer *line, const struct forecast *forecast,
                                const struct plan_options *options,
                                const struct arguments *arguments)
{
    if (options->family == FAMILY_FERMAT)
        buffer_add_text(line, " fermat");
    if (options->output == NULL)
        buffer_add_text(line, " -o table.csv");
    if (forecast->search_bytes > 0)
        buffer_print(line, " --memory %s", size_format(forecast->search_bytes).text);
    for (int i = 1; i < arguments->argc;) {
        int skipped = own_words(arguments->argv[i]);
        if (skipped == 0)
            add_shell_word(line, arguments->argv[i++]);
        i += skipped;
    }
}

static void print_job(const struct forecast *forecast, unsigned threads,
                      const struct plan_options *options, const struct arguments *arguments)
{
    /* Room for the forecast's error, and for starting and stopping. */
    double wanted = ceil(forecast->wall_seconds * 1.3 / 60) + 5;
    unsigned minutes = (unsigned)fmin(wanted, LONGEST_JOB_MINUTES);
    struct buffer line = {0};
    buffer_print(&line, "sbatch --ntasks=%u --time=%02u:%02u:00", forecast->ranks, minutes / 60,
                 minutes % 60);
    if (options->ranks_per_node != NULL && forecast->ranks > forecast->ranks_per_node)
        buffer_print(&line, " --ntasks-per-node=%u", forecast->ranks_per_node);
    if (options->ranks_per_node != NULL && forecast->ranks <= forecast->ranks_per_node)
        buffer_add_text(&line, " --nodes=1");
    if (threads > 1)
        buffer_print(&line, " --cpus-per-task=%u", threads);
    double megabytes = 1.1 * (forecast->rank_bytes + forecast->root_bytes) / MEGABYTE / threads;
    if (megabytes > USUAL_MEGABYTES_PER_CORE || forecast->search_bytes > 0) {
        buffer_print(&line, " --mem-per-cpu=%.0fM",
                     100 * ceil(fmax(megabytes, USUAL_MEGABYTES_PER_CORE) / 100));
    }
    add_job_script(&line);
    add_sweep_arguments(&line, forecast, options, arguments);
    printf("\n%s\n", line.text);
    buffer_clear(&line);

    if (forecast->wall_seconds > 60.0 * LONGEST_JOB_MINUTES) {
        printf(
            "\nThe job requeues itself until it is done: about %s runs of a day each.\n",
            count_format((uint64_t)ceil(forecast->wall_seconds / 60 / LONGEST_JOB_MINUTES)).text);
    }
    for (size_t i = 0; i < options->list.files.count; i++) {
        if (strcmp(options->list.files.items[i], "-") == 0) {
            puts(
                "\nA job has no standard input: put the list in a file, and name it after --from.");
        }
    }
}

static void print_core_hours(double seconds)
{
    double hours = seconds / 3600;
    if (hours < 100) {
        printf("Core-hours        %.*f (%s)\n", hours < 1 ? 4 : 2, hours,
               duration_format(seconds).text);
    } else {
        printf("Core-hours        %s\n", count_format((uint64_t)round(hours)).text);
    }
}

static void print_numbers(const struct forecast *forecast, enum family family)
{
    printf("%-17s %s, from %u to %u\n", family == FAMILY_FERMAT ? "Indices" : "Exponents",
           count_format(forecast->count).text,
           number_index((struct modulus){family, forecast->least}),
           number_index((struct modulus){family, forecast->greatest}));
    uint64_t tested = (uint64_t)ceil(forecast->tested - 0.01);
    if (tested < forecast->count) {
        printf("Left to test      about %s%s\n", count_format(tested).text,
               tested > 0 ? "; the others should need no test" : "");
    }
    if (family == FAMILY_MERSENNE)
        printf("Expected primes   %.3g (Wagstaff's estimate)\n", forecast->primes);
}

static struct count_text megabytes_of(double bytes)
{
    return count_format((uint64_t)ceil(bytes / MEGABYTE));
}

static void print_costs(const struct forecast *forecast, unsigned threads)
{
    print_core_hours(forecast->busy_seconds * threads);
    printf("Wall time         %s on %s rank%s", duration_format(forecast->wall_seconds).text,
           count_format(forecast->ranks).text, count_plural(forecast->ranks));
    if (forecast->ranks > 1 && forecast->wall_seconds > 0) {
        printf(", %.0f%% busy",
               100 * forecast->busy_seconds / forecast->wall_seconds / forecast->ranks);
    }
    printf("\nRanks that help   up to %s; more would not finish any sooner\n",
           count_format(forecast->useful_ranks).text);
    printf("Worth asking for  %s at most; %s\n", count_format(forecast->worthwhile_ranks).text,
           forecast->worthwhile_ranks < forecast->useful_ranks
               ? "more finish sooner, but use their cores poorly"
               : "more would only sit idle");
    if (forecast->largest_team > 1) {
        printf("Teams             of up to %u ranks on a test, with --ranks-per-node %u\n",
               forecast->largest_team, forecast->ranks_per_node);
    }
    printf("Memory a rank     %s MB", megabytes_of(forecast->rank_bytes).text);
    if (forecast->root_bytes >= MEGABYTE)
        printf(", and %.0f MB more on the first rank", forecast->root_bytes / MEGABYTE);
    putchar('\n');
}

static void print_proofs(const struct forecast *forecast, const struct proof_spec *proof,
                         enum family family)
{
    if (forecast->disk.passing == 0)
        return;
    printf("Proof power       up to %u\n",
           proof_power_for(proof, (struct modulus){family, forecast->greatest}));
    printf("Disk              %s MB for the residues of tests under way",
           megabytes_of(forecast->disk.passing).text);
    if (proof->keep)
        printf(", and %s MB of proofs", megabytes_of(forecast->disk.lasting).text);
    printf("\nFiles             %s for tests under way",
           count_format((uint64_t)ceil(forecast->disk.passing_files)).text);
    if (proof->keep) {
        printf(", and %s of proofs",
               count_format((uint64_t)ceil(forecast->disk.lasting_files)).text);
    }
    putchar('\n');
}

static void print_stage_ones(const struct forecast *forecast)
{
    uint64_t files = (uint64_t)ceil(forecast->stage_one_files - 0.01);
    if (files > 0) {
        printf("Stage 1 kept      %s MB in %s file%s\n",
               megabytes_of(forecast->stage_one_bytes).text, count_format(files).text,
               count_plural(files));
    }
}

/* To two digits, or to the unit if that is more. The model is good for no more. */
static struct count_text roughly(double value)
{
    struct count_text rough = count_format((uint64_t)round(value));
    if (value < 9.95) {
        int decimals = value > 0 ? (int)fmin(1 - floor(log10(value)), 6) : 0;
        snprintf(rough.text, sizeof rough.text, "%.*f", decimals, value);
    }
    return rough;
}

static void print_chance(const struct forecast *forecast)
{
    uint64_t searched = (uint64_t)round(forecast->searched);
    if (searched == 0)
        return;
    printf("Chance of a factor  %s%%", roughly(100 * forecast->factored / forecast->searched).text);
    if (forecast->count > 1) {
        printf(" for each number%s; about %s in all",
               searched < forecast->count ? " that is searched" : "",
               roughly(forecast->factored).text);
    }
    putchar('\n');
}

/* A sweep learns it from hwloc. */
static size_t own_cache_bytes(void)
{
#ifdef _SC_LEVEL2_CACHE_SIZE
    long bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
    return bytes > 0 ? (size_t)bytes : 0;
#else
    return 0;
#endif
}

static bool read_count(const char *name, const char *text, unsigned *count, struct failure *failure)
{
    uint64_t number = 0;
    bool good = arguments_number(name, text, 1, MOST_RANKS, &number, failure);
    *count = (unsigned)number;
    return good;
}

/* With neither a shard nor a table, `exponents` stays NULL, and the set need not fit in memory. */
static bool list_what_is_lacking(struct cost_model *model, struct shard shard, const char *output,
                                 uint32_t **exponents, size_t *count, uint64_t *done,
                                 struct failure *failure)
{
    struct table_list tables = {0};
    if (output != NULL && strcmp(output, "-") != 0)
        table_list_add_if_there(&tables, output);
    if (tables.count == 0 && shard.parts == 1)
        return true;
    struct survey survey;
    survey_init(&survey, model, shard, tables.count > 0 ? output : NULL);
    bool read = survey_join(&survey, &tables, tables.count, NULL, failure);
    agenda_settle(&model->agenda);
    *exponents = read ? survey_take_exponents(&survey, count) : NULL;
    *done = survey.summary.earlier;
    survey_clear(&survey);
    table_list_clear(&tables);
    return read;
}

static bool plan(const struct plan_options *options, struct cost_model *model,
                 const struct arguments *arguments, struct failure *failure)
{
    struct work_request request;
    struct shard shard;
    struct goal *goal = &model->agenda.goal;
    struct forecast_settings settings = {.teams = options->test.threads == NULL};
    if (!list_options_read(&options->list, &arguments->operands, options->family, &request,
                           failure))
        return false;
    if (!goal_read(options->family, &options->test, &options->factoring, goal, &request, failure) ||
        !engine_request_read(&options->test, &options->factoring, &model->request, failure) ||
        !order_option_read(options->order, &settings.order, failure) ||
        !shard_option_read(options->shard, &shard, failure) ||
        !read_count("--ranks", options->ranks, &settings.ranks, failure) ||
        !read_count("--ranks-per-node", options->ranks_per_node, &settings.ranks_per_node,
                    failure) ||
        !work_read(&model->agenda.work, options->family, &request, failure))
        return false;

    model->request.cache_bytes = own_cache_bytes();
    uint64_t done = 0;
    uint32_t *exponents = NULL;
    if (!list_what_is_lacking(model, shard, options->output, &exponents, &settings.count, &done,
                              failure))
        return false;
    settings.exponents = exponents;
    struct forecast forecast;
    bool made = forecast_make(model, &settings, &forecast, failure);
    free(exponents);
    if (!made)
        return false;
    if (forecast.count == 0 && done > 0) {
        printf("%s has all that is asked for, so there is nothing to sweep.\n", options->output);
        return true;
    }
    if (forecast.count == 0) {
        printf("There is no prime exponent in this %s, so there is nothing to sweep.\n",
               shard.parts > 1 ? "shard" : "set");
        return true;
    }
    if (done > 0)
        printf("Already done      %s, in %s\n", count_format(done).text, options->output);
    unsigned threads = model->request.threads > 1 ? model->request.threads : 1;
    print_numbers(&forecast, options->family);
    print_costs(&forecast, threads);
    print_proofs(&forecast, &goal->test.proof, options->family);
    print_stage_ones(&forecast);
    print_chance(&forecast);
    print_job(&forecast, threads, options, arguments);
    return true;
}

static bool run(struct arguments *arguments, struct failure *failure)
{
    struct plan_options options = {0};
    if (arguments->argc > 1 && strcmp(arguments->argv[1], "fermat") == 0) {
        options.family = FAMILY_FERMAT;
        arguments->argv[1] = arguments->argv[0];
        arguments->argc--;
        arguments->argv++;
    }
    const struct option_rule rules[] = {
        {.name = "--ranks", .value = &options.ranks},
        {.name = "--ranks-per-node", .value = &options.ranks_per_node},
        {.name = "--shard", .value = &options.shard},
        {.name = "--output", .letter = 'o', .value = &options.output},
        {.name = "--order", .value = &options.order},
        LIST_OPTION_RULES(&options.list),
        FACTOR_OPTION_RULES(&options.factoring),
        STAGE_ONE_OPTION_RULE(&options.factoring),
        TEST_OPTION_RULES(options.test),
        PROOF_OPTION_RULES(options.test),
        ENGINE_OPTION_RULES(options.test),
    };
    struct cost_model model = {0};
    const struct word_list *sets = &arguments->operands;
    bool good = arguments_parse(arguments, rules, COUNT_OF(rules), failure);
    if (good && sets->count + options.list.files.count == 0)
        good = fail(failure, STATUS_USAGE, "plan needs a SET, such as 100k-200k, or --from FILE");
    if (good && sets->count > 0 && sets->items[0][0] == 'F')
        options.family = FAMILY_FERMAT;
    good = good && plan(&options, &model, arguments, failure);
    cost_model_clear(&model);
    word_list_clear(&options.list.files);
    return good;
}

const struct command plan_command = {"plan", "estimate what a sweep will cost", help, .run = run};
