#include "input/list_table.h"

#include "base/memory.h"
#include "base/note.h"
#include "base/primes.h"
#include "input/cells.h"
#include "input/exponent_column.h"
#include "input/list_line.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The columns that are read besides the exponent: three for factors, and one for a name like
 * M521. */
static const char *const field_names[] = {"factor", "factors", "known_factors", "number", NULL};
#define FACTOR_FIELDS 3
#define FIELD_NAME 3

struct list_table {
    struct lines *lines;
    struct set *set;
    struct csv_record record;
    struct table_layout layout;
    size_t name_column;   /* the column `number`, which llsweep's own tables have */
    bool strict;          /* refuse a row with extra cells: a comma may have split a number */
    bool bordered;        /* rows start with a bar */
    struct header header; /* its fields are those of `field_names` */
    uint64_t rows;
};

static bool is_total(const struct csv_record *record)
{
    size_t first = 0;
    while (first + 1 < record->count && text_trim(record->cells[first])[0] == '\0')
        first++;
    char *copy = memory_copy_text(record->cells[first]);
    const char *label = cells_bare(copy);
    bool is = csv_names(label, "total") || csv_names(label, "total:") || csv_names(label, "sum");
    free(copy);
    return is;
}

/* Whether `cell` can be trusted to be the exponent. When blanks divide the columns, an empty cell
 * disappears and a cell of two words becomes two cells. So if a row has an unexpected number of
 * cells, its columns may have shifted, and the cell is accepted only if it looks like an exponent
 * and its neighbours do not. */
static bool is_in_place(struct list_table *table, const char *cell)
{
    const struct csv_record *record = &table->record;
    size_t column = table->layout.column;
    uint64_t exponent = 0, other = 0;
    if (table->layout.separator != CELLS_BLANKS || record->count == table->layout.width)
        return true;
    if (record->count > table->layout.width && column + 1 < record->count) {
        const char *next = cells_bare(record->cells[column + 1]);
        bool may_go_on = strlen(cell) <= 3 && strlen(next) == 3 && cells_number(next, &other);
        if (strcmp(next, "-") == 0 || strcmp(next, "..") == 0 ||
            (may_go_on && cells_number(cell, &exponent) && !is_prime(exponent)) ||
            ((may_go_on || table->layout.width <= 2 || record->count == table->layout.width + 1) &&
             cells_number(next, &other) &&
             cells_number(cells_bare(record->cells[record->count - 1]), &other)))
            return false;
    }
    if (column == 0 || !cells_number(cell, &exponent))
        return true;
    for (size_t i = 0; i < column; i++) {
        if (cells_number(cells_bare(record->cells[i]), &other) && other >= exponent)
            return false;
    }
    return is_prime(exponent);
}

static bool check_name(struct list_table *table, const char **cell)
{
    struct failure *failure = table->lines->failure;
    if (table->name_column >= table->record.count)
        return true;
    const char *name = cells_bare(table->record.cells[table->name_column]);
    struct modulus named;
    uint64_t exponent = 0;
    if (!set_parse_name(name, &named))
        return true;
    if (named.family != table->set->family)
        return fail(failure, STATUS_USAGE, "%s is not a number of this command's kind", name);
    if (numeral_in_cell(*cell, &exponent) == NUMERAL_GOOD && exponent != named.exponent)
        return fail(failure, STATUS_USAGE, "%s does not have the exponent %s", name, *cell);
    if (named.family == FAMILY_FERMAT)
        *cell = name;
    return true;
}

static bool holds_factors(const struct list_table *table, size_t column)
{
    bool holds = column >= table->layout.factor_column && column < table->layout.factor_end;
    for (size_t i = 0; i < FACTOR_FIELDS && table->header.width > 0; i++)
        holds |= table->header.position[i] == column;
    return holds;
}

static bool add_factors(struct list_table *table, const char *cell)
{
    struct failure *failure = table->lines->failure;
    bool good = true;
    for (size_t i = 0; good && table->layout.factors != NULL && i < table->record.count; i++) {
        char *factors = holds_factors(table, i) ? text_plain(table->record.cells[i]) : NULL;
        uint64_t whole = 0;
        uint32_t member = 0;
        if (factors == NULL || factors[0] == '\0')
            continue;
        /* A spreadsheet may have formatted the exponent. */
        member = numeral_in_cell(cell, &whole) == NUMERAL_GOOD ? (uint32_t)whole : 0;
        good = (member > 0 || set_parse_member(table->set->family, cell, &member, failure)) &&
               given_factors_read(table->layout.factors, set_number(table->set, member), factors,
                                  failure);
    }
    return good;
}

static bool add_row(struct list_table *table)
{
    struct csv_record *record = &table->record;
    struct failure *failure = table->lines->failure;
    size_t column = table->layout.column;
    if (record->unclosed && table->layout.separator != CELLS_BLANKS)
        return fail(failure, STATUS_USAGE, "a quote is never closed");
    if (table->strict && csv_filled(record) > table->layout.width) {
        return fail(failure, STATUS_USAGE,
                    "%zu cells where the header has %zu; a number with a comma needs quotes",
                    csv_filled(record), table->layout.width);
    }
    if (is_total(record))
        return fail(failure, STATUS_USAGE, "this looks like a row of totals; remove it");
    const char *cell = column < record->count ? cells_bare(record->cells[column]) : "";
    if (cell[0] == '\0')
        return fail(failure, STATUS_USAGE, "the row has no exponent");
    if (!is_in_place(table, cell)) {
        return fail(failure, STATUS_USAGE,
                    "%zu cells where the table has %zu, so '%s' may not be the exponent; set the "
                    "columns off with tabs or semicolons",
                    record->count, table->layout.width, text_shown(cell).text);
    }
    return check_name(table, &cell) && set_add_cell(table->set, cell, failure) &&
           add_factors(table, cell);
}

/* Whether the line is a footnote, or ordinary text after a table that has borders. */
static bool is_remark(const struct list_table *table, const char *line)
{
    line += strspn(line, " \t");
    const char *text = line + (line[0] == '^' ? 1 : cells_mark_length(line));
    if (text == line && !(table->bordered && strchr(line, '|') == NULL))
        return false;
    text += strspn(text, "*: \t");
    return isalpha((unsigned char)text[0]) && !isdigit((unsigned char)text[1]);
}

/* Adds the row in `table->record`, which was split from `text`. */
static void take_row(struct list_table *table, const char *text, uint64_t line)
{
    struct lines *lines = table->lines;
    if (lines->failed || (csv_filled(&table->record) == 0 && !table->record.unclosed))
        return;
    if (add_row(table)) {
        table->rows++;
    } else if (table->rows > 0 && line == lines->number && is_remark(table, text)) {
        note("%s, line %" PRIu64 ": taken for a remark below the table", lines->name, line);
    } else {
        lines_refuse(lines, line, "%s", lines->failure->message);
    }
}

static bool starts_with_bar(const char *line)
{
    return line[strspn(line, " \t")] == '|';
}

static bool read_header(struct list_table *table, struct column_choice choice)
{
    struct lines *lines = table->lines;
    struct csv_record *record = &table->record;
    const char *text = text_trim(lines->line.text);
    struct header *header = &table->header;
    struct exponent_column exponents = exponent_column_in_csv(header, text, choice.name, record);
    if (exponents.matches > 1 && choice.number == 0) {
        return lines_refuse(lines, lines->number,
                            "two columns are named '%s'; choose one with --column N",
                            text_shown(text_trim(record->cells[exponents.column])).text);
    }
    table->bordered = exponents.separator == '|' && text[0] == '|' && text[strlen(text) - 1] == '|';
    /* Trimming removed any leading tabs, but each of them marks a column without a name. */
    size_t unnamed = 0;
    for (const char *blank = lines->line.text; exponents.separator == '\t' && blank < text; blank++)
        unnamed += *blank == '\t';
    if (!header_read(header, lines, record))
        return false;
    table->layout =
        (struct table_layout){exponents.separator, record->count, exponents.column + unnamed,
                              .factors = table->layout.factors};
    cells_map(header, record, field_names);
    if (choice.number > 0) {
        size_t width = record->count - (table->bordered ? 2 : 0);
        table->layout.column = choice.number - !table->bordered;
        return choice.number <= width ||
               lines_refuse(lines, record->line,
                            "--column is %zu, but the header ends with column %zu", choice.number,
                            width);
    }
    if (choice.name == NULL && header->count[FIELD_NAME] == 1 &&
        header->position[FIELD_NAME] != table->layout.column)
        table->name_column = header->position[FIELD_NAME];
    return true;
}

void list_table_read_csv(struct lines *lines, struct column_choice choice, struct set *set,
                         struct exponent_map *factors, uint64_t *rows)
{
    struct list_table table = {.lines = lines,
                               .set = set,
                               .name_column = NO_SUCH_COLUMN,
                               .strict = true,
                               .layout.factors = factors};
    struct csv_record *record = &table.record;
    bool ruled = false;
    for (bool good = read_header(&table, choice); good && list_line_next(lines);) {
        const char *text = lines->line.text;
        char separator = table.layout.separator;
        if (list_line_is_rule(text)) {
            ruled = true;
        } else if (text_is_comment(text)) {
            csv_split(record, text, separator);
            if (table.layout.width > 1 && record->count == table.layout.width)
                note("%s, line %" PRIu64 ": taken for a comment", lines->name, lines->number);
        } else if (ruled && table.bordered && !starts_with_bar(text)) {
            /* Markdown allows any row to leave out its leading bar. */
            struct buffer row = {0};
            buffer_print(&row, "|%s", text);
            csv_split(record, row.text, separator);
            buffer_clear(&row);
            take_row(&table, text, lines->number);
        } else {
            csv_read(record, lines, separator);
            take_row(&table, lines->line.text, record->line);
        }
    }
    csv_clear(record);
    *rows += table.rows;
}

bool list_table_read_rows(struct lines *lines, struct table_layout layout, struct set *set,
                          uint64_t *rows)
{
    struct list_table table = {
        .lines = lines,
        .set = set,
        .layout = layout,
        .name_column = NO_SUCH_COLUMN,
        .strict = layout.separator == ',',
        .bordered = layout.separator == '|' && starts_with_bar(lines->line.text),
    };
    bool another = false;
    do {
        if (layout.separator == ';' && !list_line_check_semicolon(lines))
            break;
        another = exponent_column_starts_table(lines->line.text);
        if (!another && list_line_reduce(lines->line.text)) {
            cells_split(&table.record, lines->line.text, layout.separator);
            take_row(&table, lines->line.text, lines->number);
        }
    } while (!another && list_line_next(lines));
    csv_clear(&table.record);
    *rows += table.rows;
    return another;
}
