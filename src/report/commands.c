/* A job that was requeued, and the tasks of an array, are many runs of one command. */
#include "report/commands.h"

#include "base/count.h"
#include "base/duration.h"
#include "base/memory.h"
#include "report/html.h"
#include "text/text.h"
#include "text/timestamp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_COMMANDS 200
#define MOST_ITEMS_NAMED 6

/* Runs of one command by one build. */
struct command_runs {
    struct buffer key;
    const struct run *first;
    struct run all; /* the items that any of them has, in each field */
    uint64_t count;
    double most_ranks, core_seconds, busy_seconds;
    int64_t start, end;
};

static const char *next_word(const struct run *run, const char *word)
{
    return run_next_item(run, RUN_COMMAND, word);
}

static bool is_task(const struct run *run)
{
    return run_has_item(run, RUN_COMMAND, "--in-array");
}

/* The tasks of an array differ only in the index of their shard. */
static void make_key(const struct run *run, struct buffer *key)
{
    buffer_reset(key);
    buffer_print(key, "%s %s", run_text(run, RUN_VERSION), run_text(run, RUN_COMMIT));
    const char *before = "";
    bool in_array = is_task(run);
    for (const char *word = NULL; (word = next_word(run, word)) != NULL; before = word) {
        const char *kept = word;
        if (in_array && (strcmp(before, "-o") == 0 || strcmp(before, "--shard") == 0))
            kept = before[1] == 'o' ? "" : word + strcspn(word, "/");
        buffer_add_char(key, ' ');
        text_add_for_shell(key, kept);
    }
}

static double number_in(const struct run *run, enum run_field field)
{
    double number = strtod(run_text(run, field), NULL);
    return number > 0 && number < 1e15 ? number : 0;
}

static void add_run(struct command_runs *runs, const struct logged_run *item)
{
    static const enum run_field lists[] = {RUN_HOSTS, RUN_PROCESSORS, RUN_ISAS, RUN_SLURM_JOB,
                                           RUN_OUTCOME};
    const struct run *run = &item->run;
    if (runs->count++ == 0) {
        runs->first = run;
        runs->start = item->start;
    }
    runs->end = item->end > runs->end ? item->end : runs->end;
    runs->most_ranks = fmax(runs->most_ranks, number_in(run, RUN_RANKS));
    runs->core_seconds += number_in(run, RUN_CORE_SECONDS);
    runs->busy_seconds += number_in(run, RUN_CORE_SECONDS) * fmin(number_in(run, RUN_BUSY), 1);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        for (const char *text = NULL; (text = run_next_item(run, lists[i], text)) != NULL;)
            run_add_new_item(&runs->all, lists[i], text);
    }
}

static void add_items(struct buffer *page, const char *title, const struct run *run,
                      enum run_field list)
{
    uint64_t count = 0;
    for (const char *text = NULL; (text = run_next_item(run, list, text)) != NULL; count++) {
        if (count >= MOST_ITEMS_NAMED)
            continue;
        buffer_add_text(page, count == 0 ? title : ", ");
        html_add_text(page, text_shown(text).text);
    }
    if (count > MOST_ITEMS_NAMED)
        buffer_print(page, " and %s more", count_format(count - MOST_ITEMS_NAMED).text);
}

static void add_command(struct buffer *page, const struct run *run)
{
    struct buffer line = {0};
    buffer_reset(&line);
    for (const char *word = NULL; (word = next_word(run, word)) != NULL;) {
        buffer_add_text(&line, line.length > 0 ? " " : "");
        text_add_for_shell(&line, word);
    }
    buffer_add_text(page, "<pre>");
    html_add_text(page, line.text);
    buffer_add_text(page, "</pre>\n");
    buffer_clear(&line);
}

static void add_account(struct buffer *page, const struct command_runs *runs)
{
    buffer_print(page, "<p class=\"note\">%s run%s", count_format(runs->count).text,
                 count_plural(runs->count));
    if (is_task(runs->first))
        buffer_add_text(page, " of this shard and the others of its array");
    add_items(page, ", by version ", runs->first, RUN_VERSION);
    add_items(page, ", commit ", runs->first, RUN_COMMIT);
    if (runs->start > 0) {
        buffer_print(page, ", from %s to %s", timestamp_format(runs->start).text,
                     timestamp_format(runs->end).text);
    }
    add_items(page, ": ", &runs->all, RUN_OUTCOME);
    buffer_print(page, ".\n%s%s rank%s", runs->count > 1 ? "Up to " : "",
                 count_format((uint64_t)runs->most_ranks).text,
                 count_plural((uint64_t)runs->most_ranks));
    add_items(page, " on ", &runs->all, RUN_HOSTS);
    add_items(page, "; ", &runs->all, RUN_PROCESSORS);
    add_items(page, "; ", &runs->all, RUN_ISAS);
    add_items(page, "; Slurm job ", &runs->all, RUN_SLURM_JOB);
    if (runs->core_seconds > 0) {
        buffer_print(page, ". Core time %s, %.0f%% busy", duration_format(runs->core_seconds).text,
                     100 * runs->busy_seconds / runs->core_seconds);
    }
    buffer_add_text(page, ".</p>\n");
}

/* Returns how many runs are left out, for want of room. */
static uint64_t group_runs(const struct run_log *log, struct command_runs *commands, size_t *count)
{
    uint64_t left_out = 0;
    struct buffer key = {0};
    for (const struct logged_run *item = log->items; item < log->items + log->count; item++) {
        if (next_word(&item->run, NULL) == NULL)
            continue;
        make_key(&item->run, &key);
        size_t index = 0;
        while (index < *count && strcmp(commands[index].key.text, key.text) != 0)
            index++;
        if (index == MOST_COMMANDS) {
            left_out++;
            continue;
        }
        if (index == *count)
            buffer_set_text(&commands[(*count)++].key, key.text);
        add_run(&commands[index], item);
    }
    buffer_clear(&key);
    return left_out;
}

void commands_describe(struct buffer *page, const struct run_log *runs, uint64_t unnamed_rows)
{
    struct command_runs *commands = memory_allocate(MOST_COMMANDS, sizeof *commands);
    size_t count = 0;
    uint64_t left_out = runs->count > 0 ? group_runs(runs, commands, &count) : 0;
    buffer_add_text(page, "<h2>The commands that made it</h2>\n");
    for (size_t i = 0; i < count; i++) {
        add_command(page, commands[i].first);
        add_account(page, &commands[i]);
        buffer_clear(&commands[i].key);
        run_clear(&commands[i].all);
    }
    if (count == 0) {
        buffer_add_text(page, "<p>They are not recorded: the table has no .runs file.</p>\n");
    } else if (unnamed_rows > 0) {
        buffer_print(page,
                     "<p>Not recorded: the commands of %s row%s from before version 1.2.0.</p>\n",
                     count_format(unnamed_rows).text, count_plural(unnamed_rows));
    }
    if (left_out > 0) {
        buffer_print(page, "<p>The .runs file has %s more run%s.</p>\n",
                     count_format(left_out).text, count_plural(left_out));
    }
    free(commands);
}
