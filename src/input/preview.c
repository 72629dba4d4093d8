#include "input/preview.h"

#include "base/memory.h"
#include "base/primes.h"
#include "input/cells.h"
#include "input/exponent_column.h"
#include "input/grid.h"
#include "input/list_line.h"
#include "input/worktodo.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Lines that are previewed stay in memory until they are really read, so their size is limited. */
#define MOST_BYTES_AHEAD (8 << 20)

/* The next lines that are not empty after list_line_reduce: first any titles, then rows. */
struct line_sample {
    char *texts[CSV_MAX_TITLE_LINES + GRID_ROWS];
    uint64_t numbers[CSV_MAX_TITLE_LINES + GRID_ROWS];
    size_t count;
    size_t titles;
    char separator;
    struct csv_record record;
    struct grid grid;
};

static void go_back(struct lines *lines, const char *current_line)
{
    lines_rewind(lines);
    buffer_set_text(&lines->line, current_line);
}

/* A header may begin with a column named #. Any other line that begins with # is a comment. */
static struct exponent_column find_in_csv_header(char *line, const char *name)
{
    const char *text = text_trim(line);
    if (strncmp(text, "//", 2) == 0 || (worktodo_is_line(text) && strpbrk(text, DIGITS) != NULL) ||
        (text_is_comment(text) && (text[1] == '\0' || strchr(CSV_SEPARATORS, text[1]) == NULL)))
        return (struct exponent_column){0};
    struct csv_record record = {0};
    struct header header = {0};
    struct exponent_column exponents = exponent_column_in_csv(&header, text, name, &record);
    csv_clear(&record);
    return exponents;
}

/* A line that begins with # and a tab may be a header whose first column is named #, or a comment
 * with a header in it. In the second case, which this detects, the rows have one cell fewer, and
 * their primes are one column further left. */
static bool has_rows_without_hash(struct lines *lines, struct exponent_column exponents)
{
    char *current_line = memory_copy_text(lines->line.text);
    struct csv_record record = {0};
    size_t rows = 0, shifted = 0;
    for (size_t i = 0; i < GRID_ROWS && lines_continue(lines); i++) {
        if (!list_line_reduce(lines->line.text))
            continue;
        uint64_t value = 0;
        csv_split(&record, lines->line.text, '\t');
        rows++;
        shifted += record.count + 1 == exponents.width &&
                   cells_number(cells_bare(record.cells[exponents.column - 1]), &value) &&
                   is_prime(value);
    }
    go_back(lines, current_line);
    csv_clear(&record);
    free(current_line);
    return 3 * shifted > 2 * rows;
}

bool preview_at_csv_header(struct lines *lines, const char *name)
{
    struct exponent_column exponents = find_in_csv_header(lines->line.text, name);
    bool hash_and_tab = strncmp(lines->line.text, "#\t", 2) == 0 && exponents.separator == '\t';
    return exponents.matches > 0 &&
           !(hash_and_tab && exponents.column > 0 && has_rows_without_hash(lines, exponents));
}

uint64_t preview_find_csv_header(struct lines *lines, const char *name)
{
    char *current_line = memory_copy_text(lines->line.text);
    uint64_t header = 0;
    for (size_t i = 0; header == 0 && i < CSV_MAX_TITLE_LINES && lines_continue(lines); i++) {
        if (find_in_csv_header(lines->line.text, name).matches > 0)
            header = lines->number;
    }
    go_back(lines, current_line);
    free(current_line);
    return header;
}

static void gather(struct line_sample *sample, struct lines *lines)
{
    size_t bytes = 0;
    do {
        char *text = lines->line.text;
        bytes += lines->line.length + 1;
        if (sample->count > 0 && (exponent_column_starts_table(text) || worktodo_is_line(text)))
            break;
        if (sample->count == 0 || list_line_reduce(text)) {
            sample->texts[sample->count] = memory_copy_text(text);
            sample->numbers[sample->count++] = lines->number;
        }
    } while (sample->count < COUNT_OF(sample->texts) && bytes < MOST_BYTES_AHEAD &&
             lines_continue(lines));
    go_back(lines, sample->texts[0]);
}

static bool starts_like_number(const char *text)
{
    text += strspn(text, "|\",;* \t");
    return isdigit((unsigned char)text[toupper((unsigned char)text[0]) == 'M']) != 0;
}

static bool has_number(const char *text)
{
    char *copy = memory_copy_text(text), *rest = copy;
    bool found = false;
    for (uint64_t value; !found && rest != NULL;)
        found = cells_number(cells_bare(strsep(&rest, CSV_SEPARATORS "\" ")), &value);
    free(copy);
    return found;
}

/* Counts the title lines above the rows. The last title must have no number in it. A line with a
 * number may be a title or a row, so the search stops after two such lines in a row. */
static size_t count_titles(const struct line_sample *sample)
{
    size_t titles = 0;
    for (size_t i = 0; i + 1 < sample->count && i < CSV_MAX_TITLE_LINES && i < titles + 2 &&
                       !starts_like_number(sample->texts[i]);
         i++) {
        if (!has_number(sample->texts[i]))
            titles = i + 1;
    }
    return titles;
}

static size_t count_rows(const struct line_sample *sample)
{
    size_t rows = sample->count - sample->titles;
    return rows < GRID_ROWS ? rows : GRID_ROWS;
}

static const char *row_text(const struct line_sample *sample, size_t row)
{
    return sample->texts[sample->titles + row];
}

/* Rows of one cell say nothing about columns, and are left out. */
static void fill_grid(struct line_sample *sample, char separator)
{
    sample->separator = separator;
    sample->grid.count = 0;
    sample->grid.has_lone_cells = false;
    for (size_t i = 0; i < count_rows(sample); i++) {
        cells_split(&sample->record, row_text(sample, i), separator);
        if (csv_filled(&sample->record) > 1) {
            grid_add(&sample->grid, &sample->record,
                     list_line_is_plain(row_text(sample, i), FAMILY_MERSENNE));
        } else {
            sample->grid.has_lone_cells = true;
        }
    }
}

/* Counts of words that look like a number with thousands separators, such as 57,885,161. */
struct grouped {
    size_t alone;        /* rows that are one such word */
    size_t primes;       /* how many of those are prime */
    size_t among_others; /* such words in rows that have other words too */
};

static struct grouped count_grouped(struct line_sample *sample)
{
    struct grouped grouped = {0};
    struct csv_record *record = &sample->record;
    for (size_t i = 0; i < count_rows(sample); i++) {
        cells_split(record, row_text(sample, i), CELLS_BLANKS);
        for (size_t j = 0; j < record->count && strchr(row_text(sample, i), '"') == NULL; j++) {
            const char *word = cells_bare(record->cells[j]);
            const char *end = numeral_skip_thousands(word);
            uint64_t value = 0;
            if (end == NULL || *end != '\0')
                continue;
            grouped.among_others += record->count > 1;
            grouped.alone += record->count == 1;
            grouped.primes += record->count == 1 && cells_number(word, &value) && is_prime(value);
        }
    }
    return grouped;
}

/* Whether the first cell is itself several columns divided by blanks. In "13 521 January 30, 1952",
 * the comma is not a separator. */
static bool starts_with_blank_columns(struct line_sample *sample, char separator)
{
    struct csv_record words = {0};
    uint64_t value = 0;
    cells_split(&sample->record, row_text(sample, 0), separator);
    cells_split(&words, sample->record.cells[0], CELLS_BLANKS);
    bool starts = words.count > 1 && cells_number(cells_bare(words.cells[0]), &value) &&
                  (separator == ',' || cells_number(cells_bare(words.cells[1]), &value));
    csv_clear(&words);
    return starts;
}

static bool separates(struct line_sample *sample, char separator, size_t column_number)
{
    fill_grid(sample, separator);
    size_t rows = sample->grid.count;
    if (2 * rows <= count_rows(sample) || starts_with_blank_columns(sample, separator))
        return false;
    if (column_number > GRID_COLUMNS)
        return true;
    for (size_t i = 0; i < GRID_COLUMNS; i++) {
        bool chosen = column_number == 0 || column_number == i + 1;
        if (chosen && 2 * grid_numbers(&sample->grid, i) > rows)
            return true;
    }
    /* A column of ranges is acceptable too, if --column chose it. */
    cells_split(&sample->record, row_text(sample, 0), separator);
    return column_number > 0 && column_number <= sample->record.count &&
           starts_like_number(sample->record.cells[column_number - 1]);
}

static void choose_separator(struct line_sample *sample, bool commas_may_separate,
                             size_t column_number)
{
    for (const char *separator = "|\t;,"; *separator != '\0'; separator++) {
        if ((*separator != ',' || commas_may_separate) &&
            separates(sample, *separator, column_number))
            return;
    }
    fill_grid(sample, CELLS_BLANKS);
}

struct likely_header {
    struct exponent_column exponents;
    bool is_comment;
    bool fits; /* it has as many cells as the first row */
};

/* Looks for the column's name in the titles, from the nearest upwards, and then in the comment. */
static struct likely_header find_header(const struct line_sample *sample, const char *comment,
                                        const char *name, size_t width)
{
    struct likely_header header = {0};
    for (size_t i = sample->titles; i > 0 && header.exponents.matches == 0; i--) {
        header.exponents =
            exponent_column_above_rows(sample->texts[i - 1], name, sample->separator, width);
    }
    if (header.exponents.matches == 0 && comment != NULL) {
        header.exponents = exponent_column_above_rows(comment, name, sample->separator, width);
        header.is_comment = true;
    }
    header.fits = header.exponents.matches == 1 && header.exponents.width == width;
    return header;
}

/* A line with "p" in it may not be a header at all, so this weighs it against what the numbers
 * suggest. */
static enum grid_shape weigh_header(const struct line_sample *sample,
                                    const struct likely_header *header,
                                    const struct grid_guess *guess)
{
    const struct exponent_column *exponents = &header->exponents;
    size_t rows = sample->grid.count;
    bool primes = grid_primes(&sample->grid, exponents->column) == rows;
    bool apart = primes && grid_differs_in_size(&sample->grid, exponents->column);
    if (guess->shape == GRID_TABLE)
        return guess->column == exponents->column || !header->fits ? GRID_TABLE : GRID_UNCLEAR;
    if (!header->fits) {
        bool table = guess->shape == GRID_UNCLEAR ||
                     (guess->has_words && (rows > 1 || exponents->has_usual_names));
        return primes && (table || (exponents->has_usual_names && apart)) ? GRID_TABLE
                                                                          : guess->shape;
    }
    if (exponents->has_usual_names || guess->has_words)
        return GRID_TABLE;
    if (guess->shape == GRID_UNCLEAR)
        return primes ? GRID_TABLE : GRID_UNCLEAR;
    if (!header->is_comment)
        return guess->all_prime ? GRID_UNCLEAR : GRID_TABLE;
    bool alike = exponents->separator == sample->separator && sample->separator != CELLS_BLANKS;
    return alike || apart ? GRID_UNCLEAR : GRID_PLAIN;
}

static bool take_named(struct lines *lines, const struct likely_header *header, const char *name,
                       const struct grid_guess *guess, struct preview *preview)
{
    const struct exponent_column *exponents = &header->exponents;
    if (exponents->matches != 1) {
        return lines_refuse(lines, preview->first_row,
                            "%s above this line is named '%s'; give --column a number instead",
                            exponents->matches == 0 ? "no column" : "more than one column",
                            text_shown(name).text);
    }
    /* In "# p digits", the # may itself be the name of a first column, of ranks. */
    bool shifted = header->is_comment && exponents->width + 1 == preview->layout.width &&
                   guess->shape == GRID_TABLE && guess->column == exponents->column + 1;
    preview->layout.column = exponents->column + shifted;
    if (preview->layout.separator == CELLS_BLANKS || exponents->width > preview->layout.width)
        preview->layout.width = exponents->width + shifted;
    return true;
}

static bool take_numbered(struct line_sample *sample, struct lines *lines, size_t number,
                          struct preview *preview)
{
    preview->layout.column = number - 1;
    if (number <= csv_filled(&sample->record))
        return true;
    choose_separator(sample, true, 0);
    cells_split(&sample->record, row_text(sample, 0), sample->separator);
    return lines_refuse(lines, preview->first_row,
                        "--column is %zu, but the row ends with column %zu", number,
                        csv_filled(&sample->record));
}

/* Locates the factors relative to the exponents, because the # of a comment may or may not be a
 * column. If blanks divide the columns and the factors come last, they may fill several cells. */
static void place_factors(const struct exponent_column *named, struct table_layout *layout)
{
    if (named->matches != 1 || named->may_be_prose || named->factors == 0 ||
        named->factors - 1 == named->column || named->factors + layout->column <= named->column)
        return;
    bool spreads = layout->separator == CELLS_BLANKS && named->ends_in_factors;
    layout->factor_column = named->factors - 1 + layout->column - named->column;
    layout->factor_end = spreads ? SIZE_MAX : layout->factor_column + 1;
}

static bool refuse_unclear(struct lines *lines, uint64_t line)
{
    return lines_refuse(lines, line,
                        "these lines look like a table, and it is not clear which column holds "
                        "the exponents; name it with --column, or if all are exponents put one on "
                        "each line");
}

static bool decide(struct line_sample *sample, struct lines *lines, const char *comment,
                   struct column_choice choice, struct preview *preview,
                   struct exponent_column *named_column)
{
    size_t rows = count_rows(sample);
    struct grouped grouped = count_grouped(sample);
    bool thousands = choice.number == 1 && grouped.primes == rows;
    if (thousands && rows < 3) {
        return lines_refuse(lines, preview->first_row,
                            "the commas read two ways; remove them if they mark thousands, or "
                            "replace them with semicolons if they divide columns");
    }
    choose_separator(sample, grouped.among_others == 0 && !thousands, choice.number);
    cells_split(&sample->record, row_text(sample, 0), sample->separator);
    size_t width = csv_filled(&sample->record);
    preview->layout = (struct table_layout){sample->separator, sample->record.count, .column = 0};
    preview->has_columns = true;
    struct likely_header header = find_header(sample, comment, choice.name, width);
    *named_column = header.exponents;
    if (choice.number > 0)
        return take_numbered(sample, lines, choice.number, preview);
    preview->has_title = sample->titles > (header.exponents.matches > 0 && !header.is_comment);
    struct grid_guess guess = {0};
    if (sample->grid.count > 0)
        guess = grid_judge(&sample->grid);
    if (choice.name != NULL)
        return take_named(lines, &header, choice.name, &guess, preview);

    bool named = header.exponents.matches == 1 && header.exponents.width > 1 &&
                 !header.exponents.may_be_prose && sample->grid.count > 0;
    enum grid_shape shape = named ? weigh_header(sample, &header, &guess) : guess.shape;
    /* Without a header, 13,521 is ambiguous. Reading it as a plain list refuses it with that
     * message. */
    if (sample->separator == ',' && grouped.alone == rows && !(named && header.fits))
        shape = GRID_PLAIN;
    preview->has_columns = shape == GRID_TABLE;
    preview->guessed = shape == GRID_PLAIN
                           ? guess.has_mixed_columns
                           : !named || !header.fits || !header.exponents.has_usual_names;
    preview->layout.column = guess.shape == GRID_TABLE ? guess.column : header.exponents.column;
    return shape != GRID_UNCLEAR || refuse_unclear(lines, preview->first_row);
}

bool preview_take(struct lines *lines, const char *comment, struct column_choice choice,
                  struct preview *preview)
{
    struct line_sample *sample = memory_allocate(1, sizeof *sample);
    gather(sample, lines);
    sample->titles = count_titles(sample);
    *preview = (struct preview){.has_title = sample->titles > 0,
                                .first_row = sample->numbers[sample->titles]};
    struct exponent_column named_column = {0};
    bool good = !lines->failed && decide(sample, lines, comment, choice, preview, &named_column);
    if (choice.number == 0 || named_column.column == preview->layout.column)
        place_factors(&named_column, &preview->layout);
    for (size_t i = 0; i < sample->count; i++)
        free(sample->texts[i]);
    csv_clear(&sample->record);
    free(sample);
    return good;
}
