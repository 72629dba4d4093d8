#include "base/count.h"
#include "base/duration.h"
#include "checkpoint/checkpoint.h"
#include "cli/command.h"
#include "computation/number.h"
#include "proof/verifier.h"
#include "record/facts.h"
#include "table/progress_file.h"
#include "table/table_file.h"
#include "text/timestamp.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define MOST_PRIMES_LISTED 64
#define MOST_CHECKPOINTS_LISTED 10

static const char help[] =
    "Usage: llsweep status CSV\n"
    "Shows how far the sweep that writes CSV is, whether it is running or stopped.\n"
    "It changes nothing and takes no lock, so it is safe beside a running job.\n"
    "\n"
    "Examples:\n"
    "  llsweep status table.csv\n"
    "  watch llsweep status table.csv\n";

struct survey {
    bool running;
    bool unfinished;
    struct progress_file published;

    uint64_t rows;
    uint64_t verdicts[VERDICT_COUNT];
    uint64_t factored;
    uint64_t proofs, certified;
    uint64_t errors;
    double seconds;
    int64_t last_finished;
    struct modulus primes[MOST_PRIMES_LISTED]; /* ascending */
    size_t prime_count;

    uint64_t checkpoints;
    struct buffer checkpoint_lines;
};

static void list_prime(struct survey *survey, struct modulus number)
{
    size_t place = 0;
    while (place < survey->prime_count && row_order(survey->primes[place]) < row_order(number))
        place++;
    if (survey->prime_count == MOST_PRIMES_LISTED ||
        (place < survey->prime_count && row_order(survey->primes[place]) == row_order(number))) {
        return;
    }
    memmove(survey->primes + place + 1, survey->primes + place,
            (survey->prime_count++ - place) * sizeof number);
    survey->primes[place] = number;
}

static void count_row(struct survey *survey, const struct record *record)
{
    enum verdict verdict = record_verdict(record);
    survey->rows++;
    survey->verdicts[verdict]++;
    survey->factored += record->factors != NULL;
    survey->proofs += record_proof(record) != NULL;
    survey->certified += record_is_certified(record);
    survey->errors += record->effort.errors;
    survey->seconds += record->effort.seconds;
    if (record->effort.finished > survey->last_finished)
        survey->last_finished = record->effort.finished;
    if (verdict == VERDICT_PRIME)
        list_prime(survey, record->number);
}

static void count_checkpoint(void *context, const struct snapshot *snapshot)
{
    struct survey *survey = context;
    if (++survey->checkpoints > MOST_CHECKPOINTS_LISTED)
        return;
    buffer_print(&survey->checkpoint_lines, "    %s, %s: %s %" PRIu64 " of %" PRIu64 " (%.1f%%)\n",
                 number_name(snapshot->number).text,
                 verifier_owns(snapshot) ? "the check of its proof" : method_name(snapshot->method),
                 method_is_search(snapshot->method) ? "step" : "iteration", snapshot->done,
                 snapshot->total, 100 * (double)snapshot->done / fmax(1, (double)snapshot->total));
}

/* The progress file is some seconds older than the table, or a kill's worth. */
static void print_progress(const struct survey *survey)
{
    const struct progress_file *file = &survey->published;
    const struct sweep_progress *progress = &file->progress;
    uint64_t since = survey->rows > file->rows ? survey->rows - file->rows : 0;
    uint64_t left = progress->left > since ? progress->left - since : 0;
    printf("  done         %" PRIu64 " of %" PRIu64 " numbers, %.1f%% of the work\n",
           progress->total - left, progress->total, floor(1000 * progress->fraction) / 10);
    printf("  left         %" PRIu64, left);
    if (progress->seconds_left >= 0 && left > 0) {
        printf(", about %s on %u rank%s", duration_format(progress->seconds_left).text,
               progress->ranks, count_plural(progress->ranks));
    }
    printf("\n  as of        %s\n", timestamp_format(file->written).text);
    struct buffer line = {0};
    for (unsigned i = 0; survey->running && long_tests_describe(&progress->tests, i, &line); i++)
        printf("  %-12s %s\n", i == 0 ? "long tests" : "", line.text);
    buffer_clear(&line);
}

static void print_rows(const struct survey *survey)
{
    printf("  rows         %" PRIu64, survey->rows);
    const char *joint = ": ";
    for (enum verdict verdict = VERDICT_COUNT; verdict-- > 0;) {
        if (survey->verdicts[verdict] == 0)
            continue;
        printf("%s%" PRIu64 " %s", joint, survey->verdicts[verdict], verdict_name(verdict));
        if (verdict == VERDICT_COMPOSITE && survey->factored > 0)
            printf(" (%" PRIu64 " by a factor)", survey->factored);
        joint = ", ";
    }
    printf("\n  primes      %s", survey->prime_count == 0 ? " none" : "");
    for (size_t i = 0; i < survey->prime_count; i++) {
        printf("%s %s", i > 0 && i % 10 == 0 ? "\n              " : "",
               number_name(survey->primes[i]).text);
    }
    if (survey->proofs > 0) {
        printf("\n  proofs       %" PRIu64 ", of which %" PRIu64 " certified", survey->proofs,
               survey->certified);
    }
    printf("\n  core time    %s\n", duration_format(survey->seconds).text);
    printf("  errors       %" PRIu64 "\n", survey->errors);
    if (survey->last_finished > 0)
        printf("  last row     %s\n", timestamp_format(survey->last_finished).text);
}

static void print_survey(const char *table, const struct survey *survey)
{
    const char *state = "finished; no work is recorded as left";
    if (survey->running) {
        state = "running";
    } else if (survey->unfinished || survey->checkpoints > 0) {
        state = "stopped with work left; the same command goes on from here";
    }
    printf("%s: %s\n", table, state);
    if (survey->unfinished)
        print_progress(survey);
    print_rows(survey);
    if (survey->checkpoints > 0) {
        printf("  checkpoints  %" PRIu64 "\n%s", survey->checkpoints,
               survey->checkpoint_lines.text);
    }
    if (survey->checkpoints > MOST_CHECKPOINTS_LISTED)
        printf("    and %" PRIu64 " more\n", survey->checkpoints - MOST_CHECKPOINTS_LISTED);
}

static bool show_status(const char *table, struct failure *failure)
{
    struct survey survey = {.running = table_file_is_held(table)};
    survey.unfinished = progress_file_read(table, &survey.published);
    survey.running |= survey.unfinished && progress_file_is_live(&survey.published);
    struct table_reader reader;
    bool opened = table_reader_open(&reader, table, READ_ANY_SIZE, failure);
    while (opened && table_reader_next(&reader))
        count_row(&survey, &reader.record);

    /* A running job may be about to write its header, or be in the middle of a line. */
    if (survey.running) {
        reader.lines.failed &= reader.lines.number > 0;
        reader.torn_line = 0;
    }
    if (!reader.lines.failed) {
        checkpoint_list(table, count_checkpoint, &survey);
        print_survey(table, &survey);
        fflush(stdout);
    }
    bool sound = table_reader_conclude(&reader);
    table_reader_close(&reader);
    buffer_clear(&survey.checkpoint_lines);
    return sound;
}

static bool run(struct arguments *arguments, struct failure *failure)
{
    if (!arguments_parse(arguments, NULL, 0, failure))
        return false;
    if (arguments->operands.count != 1)
        return fail(failure, STATUS_USAGE, "status takes one table; see 'llsweep status --help'");
    return show_status(arguments->operands.items[0], failure);
}

const struct command status_command = {"status", "show how far a running or stopped sweep is", help,
                                       .run = run};
