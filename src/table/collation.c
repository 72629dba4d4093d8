#include "table/collation.h"

#include "base/count.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/note.h"
#include "computation/number.h"
#include "record/facts.h"
#include "table/row_proof.h"
#include "text/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define WRITE_BYTES (1 << 20)
#define MOST_CLASHES_SHOWN 20

static void append_name(char ***names, size_t count, const char *name)
{
    *names = memory_resize(*names, count + 1, sizeof **names);
    (*names)[count] = memory_copy_text(name);
}

void collation_init(struct collation *collation, const char *folder)
{
    *collation = (struct collation){.sorter = sorter_open(folder, SORTER_USUAL_BYTES)};
    append_name(&collation->source_names, collation->source_count++, "this run");
}

void collation_clear(struct collation *collation)
{
    sorter_close(collation->sorter);
    for (size_t i = 0; i < collation->extra_count; i++)
        free(collation->extra_names[i]);
    for (size_t i = 0; i < collation->source_count; i++)
        free(collation->source_names[i]);
    free(collation->extra_names);
    free(collation->source_names);
    buffer_clear(&collation->line);
}

void collation_add_record(struct collation *collation, const struct record *record)
{
    buffer_reset(&collation->line);
    row_format(record, NULL, &collation->line);
    struct tag tag = {.key = row_order(record->number), .width = COLUMN_COUNT};
    sorter_add(collation->sorter, tag, collation->line.text);
}

void collation_add_line(struct collation *collation, const struct lines *lines, uint32_t width)
{
    sorter_add(collation->sorter, (struct tag){lines->number, .width = width}, lines->line.text);
}

/* For one input table, which of its columns goes into each extra column of the output. An extra
 * column is one that a user added. */
struct column_map {
    size_t *position;
    bool *placed; /* for each input column, whether it has a place in the output */
};

/* Renames a user's column that has the name of one of llsweep's, so that the two cannot be
 * confused. The result is valid until `collation->line` is next used. */
static const char *distinct_name(struct collation *collation, const char *name)
{
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        if (csv_names(name, columns[column].name)) {
            buffer_reset(&collation->line);
            buffer_print(&collation->line, "own_%s", name);
            note("your column '%s' has the name of one of llsweep's, and is kept as '%s'",
                 text_shown(name).text, text_shown(collation->line.text).text);
            return collation->line.text;
        }
    }
    return name;
}

static void place_column(struct collation *collation, struct column_map *column_map,
                         const struct csv_record *header, size_t position)
{
    const char *name = distinct_name(collation, text_trim(header->cells[position]));
    size_t extra = 0;
    while (extra < collation->extra_count && (column_map->position[extra] != NO_SUCH_COLUMN ||
                                              strcmp(collation->extra_names[extra], name) != 0)) {
        extra++;
    }
    if (extra == collation->extra_count)
        append_name(&collation->extra_names, collation->extra_count++, name);
    column_map->position[extra] = position;
    column_map->placed[position] = true;
}

/* Gives a place to each column whose cell in `evidence` is not empty. A column without a name is
 * often just a stray separator, so it gets a place only when some row has a value in it. */
static void place_columns(struct collation *collation, struct column_map *column_map,
                          const struct csv_record *header, const struct csv_record *evidence)
{
    for (size_t i = 0; i < header->count && i < evidence->count; i++) {
        if (!column_map->placed[i] && text_trim(evidence->cells[i])[0] != '\0')
            place_column(collation, column_map, header, i);
    }
}

static void format_cells(struct collation *collation, const struct column_map *column_map,
                         const struct table_reader *reader)
{
    struct buffer *line = &collation->line;
    buffer_reset(line);
    row_format(&reader->record, &reader->row, line);
    for (size_t extra = 0; extra < collation->extra_count; extra++) {
        buffer_add_char(line, ',');
        if (column_map->position[extra] < reader->fields.count)
            csv_add_cell(line, reader->fields.cells[column_map->position[extra]]);
    }
}

void collation_add_table(struct collation *collation, struct table_reader *reader)
{
    const struct csv_record *header = &reader->header;
    bool has_row = table_reader_next(reader);
    size_t most_extras = collation->extra_count + header->count;
    struct column_map column_map = {memory_allocate(most_extras, sizeof *column_map.position),
                                    memory_allocate(header->count, sizeof *column_map.placed)};
    for (size_t extra = 0; extra < most_extras; extra++)
        column_map.position[extra] = NO_SUCH_COLUMN;
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        if (reader->map.position[column] != NO_SUCH_COLUMN)
            column_map.placed[reader->map.position[column]] = true;
    }
    place_columns(collation, &column_map, header, header);

    uint32_t source = collation->source_count++;
    append_name(&collation->source_names, source, reader->lines.name);
    for (; has_row; has_row = table_reader_next(reader)) {
        place_columns(collation, &column_map, header, &reader->fields);
        format_cells(collation, &column_map, reader);
        struct tag tag = {row_order(reader->row.outcome.number), reader->fields.line, source,
                          (uint32_t)(COLUMN_COUNT + collation->extra_count)};
        sorter_add(collation->sorter, tag, collation->line.text);
    }
    free(column_map.position);
    free(column_map.placed);
}

/* A line from the sorter. To save time, it is parsed only if its number has a second row. */
struct sorted_line {
    struct tag tag;
    struct buffer text;
    struct csv_record cells;
    struct record record;
};

static void show_clash(const struct collation *collation, const struct sorted_line *pair,
                       const char *what)
{
    if (collation->clashes + collation->overruled > MOST_CLASHES_SHOWN)
        return;
    struct buffer shown = {0};
    for (const struct sorted_line *one = pair; one < pair + 2; one++) {
        buffer_print(&shown, "\n  %s, line %" PRIu64 ": %s",
                     collation->source_names[one->tag.source], one->tag.line,
                     text_shown(one->text.text).text);
    }
    note("two rows of %s %s:%s", number_name(pair->record.number).text, what, shown.text);
    buffer_clear(&shown);
}

static const char *cell_or_blank(const struct csv_record *record, size_t position)
{
    return position < record->count ? record->cells[position] : "";
}

/* Rebuilds the text of pair[0]. llsweep's columns come from its record if `from_record`, and
 * otherwise from its old cells. The users' columns combine the cells of both lines. */
static void rewrite_first(struct collation *collation, struct sorted_line *pair, bool from_record)
{
    struct buffer *line = &pair->text;
    buffer_reset(line);
    if (from_record) {
        row_proof_choose(&pair->record, collation->source_names + 1, collation->source_count - 1);
        row_format(&pair->record, NULL, line);
    }
    pair->tag.width = (uint32_t)(COLUMN_COUNT + collation->extra_count);
    for (size_t column = from_record ? COLUMN_COUNT : 0; column < pair->tag.width; column++) {
        const char *own = cell_or_blank(&pair[0].cells, column);
        const char *other = column < COLUMN_COUNT ? "" : cell_or_blank(&pair[1].cells, column);
        buffer_reset(&collation->line);
        buffer_add_text(&collation->line, own);
        if (strstr(own, other) == NULL)
            buffer_print(&collation->line, "%s%s", own[0] != '\0' ? "; " : "", other);
        buffer_add_text(line, column > 0 ? "," : "");
        csv_add_cell(line, collation->line.text);
    }
}

static void swap(struct sorted_line *pair)
{
    struct sorted_line first = pair[0];
    pair[0] = pair[1];
    pair[1] = first;
}

static bool admits_all(const struct record *record, const struct record *other)
{
    struct failure ignored;
    for (size_t i = 0; i < other->test_count; i++) {
        if (!record_admits(record, &other->tests[i].outcome, &ignored))
            return false;
    }
    return true;
}

/* Joins two rows of one number into pair[0]. Returns false if they clash. */
static bool join_pair(struct collation *collation, struct sorted_line *pair)
{
    struct record *earlier = &pair[0].record, *later = &pair[1].record;
    record_from_line(earlier, pair[0].text.text, &pair[0].cells);
    record_from_line(later, pair[1].text.text, &pair[1].cells);
    bool overruled = !collation->is_merge && record_overrule(earlier, later);
    bool admitted = !collation->is_merge || admits_all(earlier, later);
    enum joining joining = admitted ? record_join(earlier, later) : JOINING_REFUSED;
    if (joining == JOINING_REFUSED) {
        collation->clashes++;
        show_clash(collation, pair,
                   admitted ? "disagree" : "come from different tests, starts or iteration counts");
        return false;
    }
    if (overruled) {
        collation->overruled++;
        show_clash(collation, pair,
                   record_proof(later) != NULL ? "disagree, and the one with a proof stands"
                   : later->test_count > 0     ? "disagree, and the double-checked one stands"
                                               : "disagree, and the one with a factor stands");
    }
    collation->repeats += !overruled;
    bool stays =
        collation->first_is_replaced && pair->tag.source == 1 && joining == JOINING_ADDED_NOTHING;
    rewrite_first(collation, pair, !stays);
    return true;
}

static void add_header(const struct collation *collation, struct buffer *output)
{
    row_format_header(output);
    for (size_t extra = 0; extra < collation->extra_count; extra++) {
        buffer_add_char(output, ',');
        csv_add_cell(output, collation->extra_names[extra]);
    }
    buffer_add_char(output, '\n');
}

static void add_line(struct collation *collation, const struct sorted_line *line,
                     struct buffer *output)
{
    buffer_add(output, line->text.text, line->text.length);
    for (size_t i = line->tag.width; i < COLUMN_COUNT + collation->extra_count; i++)
        buffer_add_char(output, ',');
    buffer_add_char(output, '\n');
    collation->rows++;
}

static bool take_sorted_line(struct collation *collation, struct sorted_line *line)
{
    const char *text = sorter_next(collation->sorter, &line->tag);
    buffer_reset(&line->text);
    buffer_add_text(&line->text, text != NULL ? text : "");
    return text != NULL;
}

bool collation_write(struct collation *collation, int descriptor, const char *name,
                     struct failure *failure)
{
    struct buffer output = {0};
    struct sorted_line pair[2] = {0};
    bool written = true, fits = true;
    add_header(collation, &output);
    for (bool more = take_sorted_line(collation, &pair[0]); more && written && fits;) {
        more = take_sorted_line(collation, &pair[1]);
        if (more && pair[1].tag.key == pair[0].tag.key && join_pair(collation, pair))
            continue;
        fits = row_fits(pair->text.text, pair->text.length, failure);
        add_line(collation, &pair[0], &output);
        swap(pair);
        if (output.length >= WRITE_BYTES) {
            written = file_write(descriptor, output.text, output.length);
            buffer_reset(&output);
        }
    }
    written = fits && ((written && file_write(descriptor, output.text, output.length)) ||
                       file_failure(failure, "write", name));
    buffer_clear(&output);
    for (size_t i = 0; i < COUNT_OF(pair); i++) {
        buffer_clear(&pair[i].text);
        csv_clear(&pair[i].cells);
        record_clear(&pair[i].record);
    }
    if (written && collation->is_merge && collation->clashes > 0) {
        return fail(failure, STATUS_FAILED, "%" PRIu64 " pair%s of rows cannot be merged",
                    collation->clashes, count_plural(collation->clashes));
    }
    return written && sorter_check(collation->sorter, failure);
}
