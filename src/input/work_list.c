#include "input/work_list.h"

#include "base/memory.h"
#include "base/note.h"
#include "input/cells.h"
#include "input/exponent_column.h"
#include "input/list_line.h"
#include "input/preview.h"
#include "input/worktodo.h"
#include "text/text.h"

#include <inttypes.h>
#include <string.h>

struct list {
    struct lines lines;
    const struct work_request *request;
    struct set *set;
    struct work_lines *assigned;
    uint64_t entries;
    uint64_t first_entry_line;
    bool skipped_any;
    bool is_plain;        /* the preview found a plain list, and no header has come since */
    struct buffer header; /* the last comment that may be a header */
};

static void read_csv(struct list *list)
{
    struct lines *lines = &list->lines;
    if (list->entries > 0) {
        lines_refuse(lines, list->first_entry_line,
                     "numbers stand above the header in line %" PRIu64
                     "; if they are a title, start it with #",
                     lines->number);
        return;
    }
    list_table_read_csv(lines, list->request->column, list->set,
                        list->request->with_factors ? list->assigned->factors : NULL,
                        &list->entries);
}

static bool skip_to(struct lines *lines, uint64_t line)
{
    while (lines->number < line) {
        if (!list_line_next(lines))
            return false;
    }
    return true;
}

/* Called when the current line cannot be read as numbers or as work. If no earlier line could
 * either, it may be a title above a CSV header, and then this reads that table. Returns false if it
 * is not such a title. */
static bool read_below_title(struct list *list)
{
    struct lines *lines = &list->lines;
    uint64_t header =
        list->entries == 0 ? preview_find_csv_header(lines, list->request->column.name) : 0;
    if (header > 0 && skip_to(lines, header))
        read_csv(list);
    if (header > 0 && !lines->failed) {
        note("%s: what stands above the header in line %" PRIu64 " is taken for a title",
             lines->name, header);
    }
    return header > 0 || lines->failed;
}

static void add_assignment(struct work_lines *assigned, struct work_line line)
{
    assigned->items =
        memory_grow(assigned->items, assigned->count, &assigned->capacity, sizeof line);
    line.position = (uint32_t)assigned->count;
    assigned->items[assigned->count++] = line;
}

static void read_assignment(struct list *list)
{
    struct lines *lines = &list->lines;
    struct work_line line = {.file = lines->name, .line = (uint32_t)lines->number};
    const struct worktodo_context context = {list->set->family, list->assigned->ids,
                                             list->assigned->factors};
    enum worktodo outcome =
        worktodo_parse(lines->line.text, &context, &line.assignment, lines->failure);
    if (outcome == WORKTODO_GOOD) {
        add_assignment(list->assigned, line);
        list->entries++;
    } else if (!list->skipped_any && read_below_title(list)) {
        return;
    } else if (outcome == WORKTODO_MISTAKEN) {
        lines_refuse(lines, line.line, "%s", lines->failure->message);
    } else if (list->request->skip_unsupported) {
        list->skipped_any = true;
        note("%s, line %" PRIu32 ": skipped: %s", line.file, line.line, lines->failure->message);
    } else {
        lines_refuse(lines, line.line, "%s; --skip-unsupported passes over such lines",
                     lines->failure->message);
    }
}

static void read_entries(struct list *list)
{
    struct lines *lines = &list->lines;
    if (list_line_add(lines->line.text, list->set, lines->failure)) {
        list->entries++;
        return;
    }
    const char *advice = "";
    if (list->entries == 0) {
        advice = ", and no column is named exponent, p or number; if the file has columns, name "
                 "one with --column";
    } else if (strpbrk(text_trim(lines->line.text), CSV_SEPARATORS " ") != NULL) {
        advice = "; if the file has columns, name one with --column";
    }
    lines_refuse(lines, lines->number, "%s%s", lines->failure->message, advice);
}

static void remember_comment(struct list *list)
{
    const char *line = list->lines.line.text;
    const char *comment = list_line_comment(line);
    if (comment == NULL || (list->is_plain && !exponent_column_starts_table(line)) ||
        exponent_column_above_rows(comment, list->request->column.name, CELLS_BLANKS, 0).matches ==
            0)
        return;
    list->is_plain = false;
    buffer_set_text(&list->header, comment);
}

static void read_rows(struct list *list, const struct preview *preview)
{
    struct lines *lines = &list->lines;
    if (!skip_to(lines, preview->first_row))
        return;
    struct table_layout layout = preview->layout;
    layout.factors = list->request->with_factors ? list->assigned->factors : NULL;
    bool another = list_table_read_rows(lines, layout, list->set, &list->entries);
    if (lines->failed)
        return;
    if (preview->guessed) {
        note("%s: the exponents are taken from column %zu; --column names another", lines->name,
             preview->layout.column + 1);
    }
    if (preview->has_title) {
        note("%s: the rows are taken to start in line %" PRIu64, lines->name, preview->first_row);
    }
    buffer_clear(&list->header);
    if (another)
        remember_comment(list);
}

/* Handles the first line of data in a file or section. It may begin a plain list or a table, or be
 * a title. */
static void read_opening(struct list *list)
{
    struct lines *lines = &list->lines;
    struct preview preview;
    if (!list_line_is_plain(lines->line.text, list->set->family) && read_below_title(list))
        return;
    if (!preview_take(lines, list->header.text, list->request->column, &preview))
        return;
    if (preview.has_columns) {
        read_rows(list, &preview);
    } else {
        list->is_plain = true;
        read_entries(list);
        if (preview.guessed && !lines->failed) {
            note("%s: every number is taken for an exponent; if they are columns, choose one with "
                 "--column",
                 lines->name);
        }
    }
}

static void read_line(struct list *list)
{
    if (preview_at_csv_header(&list->lines, list->request->column.name)) {
        read_csv(list);
        return;
    }
    bool below_semicolons =
        !list->is_plain && list->header.text != NULL && strchr(list->header.text, ';') != NULL;
    if (below_semicolons && !list_line_check_semicolon(&list->lines))
        return;
    remember_comment(list);
    char *text = list->lines.line.text;
    if (!list_line_reduce(text))
        return;
    if (list->entries == 0)
        list->first_entry_line = list->lines.number;
    if (worktodo_is_line(text)) {
        read_assignment(list);
    } else if (list->is_plain) {
        read_entries(list);
    } else {
        read_opening(list);
    }
}

bool work_list_read(const char *path, const struct work_request *request, struct set *set,
                    struct work_lines *assigned, struct failure *failure)
{
    struct list list = {.request = request, .set = set, .assigned = assigned};
    if (lines_open(&list.lines, path, true, failure)) {
        while (list_line_next(&list.lines))
            read_line(&list);
    }
    bool read = !list.lines.failed && (list.entries > 0 || list.skipped_any ||
                                       lines_refuse(&list.lines, 0, "lists no exponents"));
    lines_close(&list.lines);
    buffer_clear(&list.header);
    return read;
}
