#include "provenance/run_log.h"

#include "base/compare.h"
#include "base/count.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/note.h"
#include "text/lines.h"
#include "text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Releases 1 and 2 both called themselves so, and recorded no runs. */
#define VERSION_WITHOUT_RUNS "1.0.0"

static void drop(struct logged_run *item)
{
    run_clear(&item->run);
    free(item->line);
}

void run_log_clear(struct run_log *log)
{
    for (size_t i = 0; i < log->count; i++)
        drop(&log->items[i]);
    free(log->items);
    *log = (struct run_log){0};
}

static void add_line(struct run_log *log, const char *line)
{
    log->items = memory_grow(log->items, log->count, &log->capacity, sizeof *log->items);
    struct logged_run *item = &log->items[log->count];
    *item = (struct logged_run){.line = memory_copy_text(line), .serial = log->count};
    log->count++;
    run_parse(&item->run, line);
    item->start = run_time(&item->run, RUN_START);
    item->end = run_time(&item->run, RUN_END);
}

void run_log_add(struct run_log *log, const struct run *run)
{
    struct buffer line = {0};
    run_format(run, &line);
    add_line(log, line.text);
    buffer_clear(&line);
}

bool run_log_read(struct run_log *log, const char *table, struct failure *failure)
{
    struct path path = path_beside(table, ".runs");
    struct stat status;
    if (stat(path.text, &status) != 0)
        return errno == ENOENT || file_failure(failure, "read", path.text);
    if (!S_ISREG(status.st_mode))
        return fail(failure, STATUS_FAILED, "%s is not a regular file", path.text);
    struct lines lines;
    for (bool open = lines_open(&lines, path.text, true, failure); open && lines_next(&lines);) {
        const char *line = text_trim(lines.line.text);
        if (line[0] != '\0')
            add_line(log, line);
    }
    bool read = !lines.failed;
    lines_close(&lines);
    return read;
}

bool logged_run_is_damaged(const struct logged_run *item)
{
    return run_text(&item->run, RUN_NAME)[0] == '\0' && !text_is_comment(item->line);
}

void run_log_gather(struct run_log *log, const char *const *tables, size_t count)
{
    struct failure failure;
    for (size_t i = 0; i < count; i++) {
        size_t first = log->count, damaged = 0;
        if (!run_log_read(log, tables[i], &failure))
            note("warning: runs are left out: %s", failure.message);
        for (size_t line = first; line < log->count; line++)
            damaged += logged_run_is_damaged(&log->items[line]);
        if (damaged > 0) {
            note("warning: passing over %zu line%s of %s.runs, for want of a JSON object that "
                 "names a run",
                 damaged, count_plural(damaged), tables[i]);
        }
    }
    run_log_settle(log);
}

static const char *name_of(const struct logged_run *item)
{
    return run_text(&item->run, RUN_NAME);
}

static bool has_ended(const struct logged_run *item)
{
    return strcmp(run_text(&item->run, RUN_OUTCOME), RUN_UNFINISHED) != 0;
}

/* The lines of one run come together, with its latest last. */
static int compare_lines(const void *left, const void *right)
{
    const struct logged_run *a = left, *b = right;
    int order = COMPARE_IN_TURN({(uint64_t)a->start, (uint64_t)b->start});
    order = order != 0 ? order : compare_texts(name_of(a), name_of(b));
    return order != 0
               ? order
               : COMPARE_IN_TURN({has_ended(a), has_ended(b)}, {(uint64_t)a->end, (uint64_t)b->end},
                                 {a->serial, b->serial});
}

void run_log_settle(struct run_log *log)
{
    if (log->count > 0)
        qsort(log->items, log->count, sizeof *log->items, compare_lines);
    size_t kept = 0;
    for (size_t i = 0; i < log->count; i++) {
        struct logged_run *item = &log->items[i];
        if (i + 1 < log->count && name_of(item)[0] != '\0' &&
            strcmp(name_of(item), name_of(item + 1)) == 0) {
            drop(item);
        } else {
            item->serial = kept;
            log->items[kept++] = *item;
        }
    }
    log->count = kept;
}

static bool write_lines(const struct run_log *log, const char *table, struct failure *failure)
{
    struct buffer text = {0};
    for (size_t i = 0; i < log->count; i++)
        buffer_print(&text, "%s\n", log->items[i].line);
    struct path path = path_beside(table, ".runs"), draft = path_print("%s.new", path.text);
    int descriptor = open(draft.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool written = (descriptor >= 0 &&
                    file_finish(descriptor, file_write(descriptor, text.text, text.length)) &&
                    rename(draft.text, path.text) == 0) ||
                   file_failure(failure, "write", path.text);
    if (!written)
        unlink(draft.text);
    buffer_clear(&text);
    return written;
}

bool run_log_store(const struct run_log *log, const char *table, struct failure *failure)
{
    struct run_log whole = {0};
    bool stored = run_log_read(&whole, table, failure);
    size_t before = whole.count;
    for (size_t i = 0; i < log->count; i++) {
        if (name_of(&log->items[i])[0] != '\0')
            add_line(&whole, log->items[i].line);
    }
    if (stored && whole.count > before) {
        run_log_settle(&whole);
        stored = write_lines(&whole, table, failure);
    }
    run_log_clear(&whole);
    return stored;
}

struct run_name run_log_version_at(const struct run_log *log, const char *last, int64_t made)
{
    if (last == NULL)
        return (struct run_name){VERSION_WITHOUT_RUNS};
    if (made >= run_name_start(last))
        return run_name_version(last);

    /* An earlier run made it. If the log reaches that far and has none then, it was an old one. */
    struct run_name found = {""};
    bool has_last = false;
    for (const struct logged_run *item = log->items; item < log->items + log->count; item++) {
        has_last |= strcmp(name_of(item), last) == 0;
        int64_t end = item->end + (has_ended(item) ? 0 : RUN_LOG_INTERVAL);
        if (name_of(item)[0] == '\0' || made < item->start || made > end)
            continue;
        struct run_name version = run_name_version(name_of(item));
        if (found.text[0] != '\0' && strcmp(found.text, version.text) != 0)
            return (struct run_name){""};
        found = version;
    }
    return found.text[0] == '\0' && has_last ? (struct run_name){VERSION_WITHOUT_RUNS} : found;
}
