#include "base/count.h"
#include "base/duration.h"
#include "checkpoint/checkpoint.h"
#include "cli/command.h"
#include "computation/number.h"
#include "proof/verifier.h"
#include "record/facts.h"
#include "search/parts.h"
#include "table/overview.h"
#include "text/timestamp.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define MOST_PRIMES_LISTED 64
#define MOST_CHECKPOINTS_LISTED 10

static const char help[] =
    "Usage: llsweep status CSV\n"
    "Shows how far the sweep that writes CSV has come, whether it is running or\n"
    "stopped. For a job array, it adds up all the tasks. It changes nothing and\n"
    "takes no lock, so it is safe to use while the job runs.\n"
    "\n"
    "The percentage of the work is by cost, so it can be far below the share of the\n"
    "numbers that are done. To resume a stopped sweep, run its command again.\n"
    "\n"
    "Examples:\n"
    "  llsweep status table.csv\n"
    "  watch llsweep status table.csv\n";

struct tally {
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

static void count_row(void *context, const struct record *record)
{
    struct tally *tally = context;
    enum verdict verdict = record_verdict(record);
    tally->rows++;
    tally->verdicts[verdict]++;
    tally->factored += record->factors != NULL;
    tally->proofs += record_proof(record) != NULL;
    tally->certified += record_is_certified(record);
    tally->errors += record->effort.errors;
    tally->seconds += record->effort.seconds;
    if (record->effort.finished > tally->last_finished)
        tally->last_finished = record->effort.finished;
    if (verdict == VERDICT_PRIME && tally->prime_count < MOST_PRIMES_LISTED)
        tally->primes[tally->prime_count++] = record->number;
}

static void forget_rows(void *tally)
{
    *(struct tally *)tally = (struct tally){0};
}

static void count_checkpoint(void *context, const struct snapshot *snapshot)
{
    struct tally *tally = context;
    struct part_label label = parts_label_of(snapshot);
    bool is_finished_part = label.parts > 0 && snapshot->done >= snapshot->total;
    if (is_finished_part || ++tally->checkpoints > MOST_CHECKPOINTS_LISTED)
        return;
    buffer_print(&tally->checkpoint_lines, "    %s, %s", number_name(snapshot->number).text,
                 verifier_owns(snapshot) ? "the check of its proof"
                                         : method_name(snapshot->method));
    if (label.parts > 0)
        buffer_print(&tally->checkpoint_lines, ", part %u of %u", label.part, label.parts);
    buffer_print(&tally->checkpoint_lines, ": %s %" PRIu64 " of %" PRIu64 " (%.1f%%)\n",
                 method_is_search(snapshot->method) ? "step" : "iteration", snapshot->done,
                 snapshot->total, 100 * (double)snapshot->done / fmax(1, (double)snapshot->total));
}

static void print_tasks(const struct overview *overview)
{
    printf("  tasks        %u: %u finished, %u running, %u waiting or stopped\n", overview->tasks,
           overview->finished_tasks, overview->running_tasks,
           overview->tasks - overview->finished_tasks - overview->running_tasks);
}

static void print_progress(const struct overview *overview)
{
    const struct sweep_progress *progress = &overview->progress;
    if (overview->is_array)
        print_tasks(overview);
    printf("  done         %" PRIu64 " of %" PRIu64 " numbers, %.1f%% of the work\n",
           progress->total - progress->left, progress->total,
           floor(1000 * progress->fraction + 1e-6) / 10);
    printf("  left         %" PRIu64, progress->left);
    if (progress->seconds_left >= 0 && progress->left > 0) {
        printf(", about %s on %u rank%s", duration_format(progress->seconds_left).text,
               progress->ranks, count_plural(progress->ranks));
    }
    printf("\n  as of        %s\n", timestamp_format(overview->as_of).text);
    struct buffer line = {0};
    for (unsigned i = 0; long_tests_describe(&progress->tests, i, &line); i++)
        printf("  %-12s %s\n", i == 0 ? "long tests" : "", line.text);
    buffer_clear(&line);
}

static void print_rows(const struct tally *tally)
{
    printf("  rows         %" PRIu64, tally->rows);
    const char *joint = ": ";
    for (enum verdict verdict = VERDICT_COUNT; verdict-- > 0;) {
        if (tally->verdicts[verdict] == 0)
            continue;
        printf("%s%" PRIu64 " %s", joint, tally->verdicts[verdict], verdict_name(verdict));
        if (verdict == VERDICT_COMPOSITE && tally->factored > 0)
            printf(" (%" PRIu64 " by a factor)", tally->factored);
        joint = ", ";
    }
    printf("\n  primes      %s", tally->prime_count == 0 ? " none" : "");
    for (size_t i = 0; i < tally->prime_count; i++) {
        printf("%s %s", i > 0 && i % 10 == 0 ? "\n              " : "",
               number_name(tally->primes[i]).text);
    }
    if (tally->proofs > 0) {
        printf("\n  proofs       %" PRIu64 ", of which %" PRIu64 " certified", tally->proofs,
               tally->certified);
    }
    printf("\n  core time    %s\n", duration_format(tally->seconds).text);
    printf("  errors       %" PRIu64 "%s\n", tally->errors,
           tally->errors > 0 ? " (caught, and the work was repeated)" : "");
    if (tally->last_finished > 0)
        printf("  last row     %s\n", timestamp_format(tally->last_finished).text);
}

static const char *describe_state(const struct overview *overview, const struct tally *tally)
{
    if (overview->progress.running)
        return "running";
    if (overview->is_array && overview->progress.left == 0) {
        return "stopped before its shards were merged; the same command goes on from here";
    }
    if (overview->is_array) {
        return "stopped with work left; unless tasks wait in the queue, the same command goes on "
               "from here";
    }
    return overview->has_progress || tally->checkpoints > 0
               ? "stopped with work left; the same command goes on from here"
               : "finished; no work is recorded as left";
}

static void print_status(const char *table, const struct overview *overview,
                         const struct tally *tally)
{
    printf("%s: %s\n", table, describe_state(overview, tally));
    if (overview->has_progress)
        print_progress(overview);
    print_rows(tally);
    if (tally->checkpoints > 0) {
        printf("  checkpoints  %" PRIu64 "\n%s", tally->checkpoints, tally->checkpoint_lines.text);
    }
    if (tally->checkpoints > MOST_CHECKPOINTS_LISTED)
        printf("    and %" PRIu64 " more\n", tally->checkpoints - MOST_CHECKPOINTS_LISTED);
}

static bool show_status(const char *table, struct failure *failure)
{
    struct tally tally = {0};
    struct overview overview;
    struct row_visitor visitor = {&tally, count_row, forget_rows, READ_ANY_SIZE};
    bool sound = overview_read(&overview, table, &visitor, failure);
    if (overview.has_rows) {
        for (size_t i = 0; i < overview.tables.count; i++)
            checkpoint_list(overview.tables.paths[i], count_checkpoint, &tally);
        print_status(table, &overview, &tally);
        fflush(stdout);
    }
    overview_clear(&overview);
    buffer_clear(&tally.checkpoint_lines);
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

const struct command status_command = {"status", "show how far a running or stopped sweep has come",
                                       help, .run = run};
