#include "table/progress_file.h"

#include "base/clock.h"
#include "base/files.h"
#include "computation/number.h"
#include "input/set.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* The file is rewritten every two seconds. The limit is much longer because disks are sometimes
 * slow, and the clocks of nodes differ. */
#define FRESH_SECONDS 60
#define WATCHED_SECONDS 6.0

#define LAYOUT(real)                                                                               \
    "llsweep progress 1\ntotal %" PRIu64 "\nleft %" PRIu64 "\nfraction " real                      \
    "\nseconds_left " real "\nranks %u\nrows %" PRIu64 "\nwritten %" PRId64 "\n"

#define TEST_LAYOUT(name, real, host) "test " name " %" PRIu64 " %" PRIu64 " " real " %u " host "\n"

static void write_tests(FILE *stream, const struct long_tests *tests)
{
    fprintf(stream, "other_tests %" PRIu64 "\n", tests->others);
    for (unsigned i = 0; i < tests->named_count; i++) {
        const struct test_progress *test = &tests->named[i].progress;
        fprintf(stream, TEST_LAYOUT("%s", "%g", "%s"), number_name(test->number).text,
                test->iteration, test->total, test->seconds_each, test->threads,
                tests->named[i].host);
    }
}

static void read_tests(FILE *stream, struct long_tests *tests)
{
    struct long_test read;
    struct test_progress *test = &read.progress;
    char name[16];
    *tests = (struct long_tests){0};
    if (fscanf(stream, " other_tests %" SCNu64 "\n", &tests->others) != 1)
        return;
    while (fscanf(stream, TEST_LAYOUT("%15s", "%lg", "%71[^\n]"), name, &test->iteration,
                  &test->total, &test->seconds_each, &test->threads, read.host) == 6 &&
           set_parse_name(name, &test->number) && test->iteration <= test->total)
        long_tests_add(tests, test, read.host);
}

void progress_file_write(const char *table, const struct progress_file *file)
{
    const struct sweep_progress *progress = &file->progress;
    struct path draft = path_beside(table, ".progress.new");
    FILE *stream = fopen(draft.text, "we");
    if (stream == NULL)
        return;
    fprintf(stream, LAYOUT("%.6f"), progress->total, progress->left, progress->fraction,
            progress->seconds_left, progress->ranks, file->rows, file->written);
    char host[sizeof file->host] = "";
    if (progress->running && gethostname(host, sizeof host - 1) == 0) {
        fprintf(stream, "running %d %s\n", (int)getpid(), host);
        write_tests(stream, &progress->tests);
    }
    if (fclose(stream) != 0 || rename(draft.text, path_beside(table, ".progress").text) != 0)
        unlink(draft.text);
}

bool progress_file_read(const char *table, struct progress_file *file)
{
    struct sweep_progress *progress = &file->progress;
    FILE *stream = fopen(path_beside(table, ".progress").text, "re");
    if (stream == NULL)
        return false;
    int fields =
        fscanf(stream, LAYOUT("%lf"), &progress->total, &progress->left, &progress->fraction,
               &progress->seconds_left, &progress->ranks, &file->rows, &file->written);
    progress->running = fscanf(stream, "running %" SCNd64 " %71s", &file->pid, file->host) == 2;
    read_tests(stream, &progress->tests);
    fclose(stream);
    return fields == 7 && progress->left <= progress->total;
}

void progress_file_remove(const char *table)
{
    unlink(path_beside(table, ".progress").text);
    unlink(path_beside(table, ".progress.new").text);
}

/* A killed process remains as a zombie until its parent waits for it, which may never happen to an
 * orphan. So a zombie counts as dead. */
static bool process_is_alive(int64_t pid)
{
    char line[128] = "";
    FILE *stream = fopen(path_print("/proc/%" PRId64 "/stat", pid).text, "re");
    if (stream == NULL)
        return false;
    const char *name_end = fgets(line, sizeof line, stream) != NULL ? strrchr(line, ')') : NULL;
    fclose(stream);
    return name_end != NULL && strncmp(name_end, ") Z", 3) != 0;
}

bool progress_file_is_live(const struct progress_file *file)
{
    if (!file->progress.running || file->written < time(NULL) - FRESH_SECONDS)
        return false;
    char host[sizeof file->host] = "";
    gethostname(host, sizeof host - 1);
    if (strcmp(host, file->host) != 0)
        return true;
    return process_is_alive(file->pid);
}

bool progress_file_is_changing(const char *table)
{
    struct progress_file first, later;
    if (!progress_file_read(table, &first))
        return false;
    later = first;
    for (double until = clock_seconds() + WATCHED_SECONDS; progress_file_is_live(&later);) {
        if (later.written != first.written)
            return true;
        clock_sleep(0.1);
        if (clock_seconds() > until || !progress_file_read(table, &later))
            return false;
    }
    return false;
}
