#include "input/exponent_column.h"

#include "base/memory.h"
#include "input/cells.h"
#include "input/list_line.h"
#include "text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* In order of preference. Only the first three count in a CSV header. */
static const char *const exponent_names[] = {"exponent", "p", "number", "a(n)", "exp", NULL};
static const char *const csv_exponent_names[] = {"exponent", "p", "number", NULL};

static const char *const other_names[] = {
    "#",      "n",       "i",       "no",     "no.",     "index",  "rank",    "number",
    "digits", "bits",    "tf",      "b1",     "b2",      "factor", "factors", "year",
    "date",   "res64",   "residue", "status", "verdict", "result", "note",    "discoverer",
    "time",   "seconds", "fft",     "count",  "id",
};

static const char *const prose_words[] = {
    "and",        "are",   "by",    "each",  "for",    "from", "in",     "is",    "my",
    "of",         "per",   "the",   "then",  "to",     "with", "list",   "lists", "values",
    "candidates", "pairs", "queue", "range", "ranges", "set",  "sorted",
};

/* Puts the argument of --column into the form that csv_names expects. Release the result with
 * free. */
static char *spell_name(const char *name)
{
    char *copy = memory_copy_text(name), *to = copy;
    for (const char *from = text_plain(copy); *from != '\0'; from++) {
        if (strchr(" -_", *from) == NULL)
            *to++ = (char)tolower((unsigned char)*from);
    }
    *to = '\0';
    return copy;
}

/* Looks for the name in `header->context`. If that is NULL, it takes the first of the `usual` names
 * that the line has. */
static struct exponent_column find(struct header *header, const struct csv_record *cells,
                                   const char *const *usual)
{
    const char *name = header->context;
    char *chosen = name != NULL ? spell_name(name) : NULL;
    const char *only[] = {chosen != NULL && chosen[0] != '\0' ? chosen : NULL, NULL};
    cells_map(header, cells, name != NULL ? only : usual);
    free(chosen);
    size_t best = 0;
    while (usual[best] != NULL && !header_has(header, best))
        best++;
    return (struct exponent_column){header->count[best],
                                    header_has(header, best) ? header->position[best] : 0,
                                    header->width, .separator = header->separator};
}

static bool recognise(struct header *header, const struct csv_record *cells)
{
    return find(header, cells, csv_exponent_names).matches > 0;
}

/* A quick check that saves splitting most lines of a long list: each usual name has a p or an n. */
static bool may_have_name(const char *text, const char *name)
{
    return name != NULL || strpbrk(text, "pPnN") != NULL || !text_is_ascii(text, strlen(text));
}

struct exponent_column exponent_column_in_csv(struct header *header, const char *line,
                                              const char *name, struct csv_record *cells)
{
    if (!may_have_name(line, name))
        return (struct exponent_column){0};
    *header = (struct header){CSV_SEPARATORS, csv_split, recognise, .context = name};
    return header_find(header, line, cells) ? find(header, cells, csv_exponent_names)
                                            : (struct exponent_column){0};
}

static size_t count_among(const struct csv_record *record, size_t except, const char *const *names,
                          size_t name_count)
{
    size_t count = 0;
    for (size_t i = 0; i < record->count; i++) {
        for (size_t j = 0; i != except && j < name_count; j++)
            count += csv_names(record->cells[i], names[j]);
    }
    return count;
}

/* Finds the column of factors. Splitting at blanks makes two cells of "known factors", so those are
 * counted as one. */
static void find_factors(const struct csv_record *record, struct exponent_column *found)
{
    static const char *const names[] = {"factors", "known_factors", "factor", NULL};
    struct header header = {0};
    cells_map(&header, record, names);
    for (size_t i = 0; names[i] != NULL && found->factors == 0; i++) {
        size_t column = header.position[i];
        if (column == NO_SUCH_COLUMN)
            continue;
        found->factors = column + 1 - (column > 0 && csv_names(record->cells[column - 1], "known"));
        found->ends_in_factors = column + 1 == record->count;
    }
}

struct exponent_column exponent_column_above_rows(const char *text, const char *name,
                                                  char separator, size_t width)
{
    const char separators[] = {separator, '\t', ',', ';', '|', CELLS_GAPS, CELLS_BLANKS};
    struct exponent_column best = {0};
    struct csv_record record = {0};
    text += strspn(text, " \t");
    for (size_t i = 0; may_have_name(text, name) && i < COUNT_OF(separators); i++) {
        cells_split(&record, text, separators[i]);
        record.count = csv_filled(&record);
        struct header header = {.context = name, .separator = separators[i]};
        struct exponent_column exponents = find(&header, &record, exponent_names);
        /* If no split gives the right width, prefer CELLS_GAPS, which keeps a name of several words
         * together. */
        bool better =
            best.matches == 0 ||
            (best.width != width && (exponents.width == width || separators[i] == CELLS_GAPS));
        if (exponents.matches == 0 || !better)
            continue;
        best = exponents;
        find_factors(&record, &best);
        best.may_be_prose =
            count_among(&record, best.column, prose_words, COUNT_OF(prose_words)) > 0;
        best.has_usual_names =
            !best.may_be_prose &&
            2 * count_among(&record, best.column, other_names, COUNT_OF(other_names)) >= best.width;
    }
    csv_clear(&record);
    return best;
}

bool exponent_column_starts_table(const char *line)
{
    const char *comment = list_line_comment(line);
    return comment != NULL &&
           exponent_column_above_rows(comment, NULL, CELLS_BLANKS, 0).has_usual_names;
}
