/* Recognizes the header of a list or a report, and works out which column holds which field. */
#include "published/claim_rows.h"

#include "base/memory.h"
#include "text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(FIELD_COUNT <= HEADER_MAX_FIELDS, "a header must have room for every field");

/* Other names for the fields. In a list, which has a column res64, only those marked `in_lists`
 * count, because a column such as `type` or `residue` may be the user's own. */
static const struct {
    const char *name;
    size_t field;
    bool in_lists;
} other_names[] = {
    {"residue", COLUMN_RES64, false},
    {"ll_residue", COLUMN_RES64, false},
    {"prp_residue", COLUMN_RES64, false},
    {"status", FIELD_STATUS, true},
    {"residue_type", FIELD_RESIDUE_TYPE, true},
    {"type", FIELD_RESIDUE_TYPE, false},
    {"residue_base", FIELD_BASE, true},
    {"prp_base", FIELD_BASE, true},
    {"base", FIELD_BASE, false},
    {"known_factors", FIELD_KNOWN_FACTORS, true},
    {"factors", FIELD_KNOWN_FACTORS, false},
};

/* In order of preference. If a header has several, only the first counts. */
static const char *const exponent_names[] = {"exponent", "p", "exp", "number"};

/* Like csv_names, but it also ignores Markdown's marks, and takes `name` as a user would type
 * it. */
static bool is_named(const char *cell, const char *name)
{
    static const char marks[] = " \t-_*`";
    for (const char *a = cell, *b = name;; a++, b++) {
        a += strspn(a, marks);
        b += strspn(b, marks);
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return (unsigned char)*a > 127 && csv_names(cell, name);
        if (*a == '\0')
            return true;
    }
}

static bool has_name(const struct csv_record *record, const char *name)
{
    for (size_t i = 0; name != NULL && i < record->count; i++) {
        if (is_named(record->cells[i], name))
            return true;
    }
    return false;
}

/* The meaning of a column's name depends on these facts about the rest of the header. */
struct header_facts {
    const char *only[COLUMN_DIGITS]; /* the only name that counts for each field, or NULL */
    bool has_res64, has_test;
};

static struct header_facts facts_of_header(const struct csv_record *cells,
                                           const struct column_names *names)
{
    struct header_facts facts = {0};
    for (size_t column = 0; names != NULL && column < COLUMN_DIGITS; column++)
        facts.only[column] = has_name(cells, names->of[column]) ? names->of[column] : NULL;
    for (size_t i = 0; i < COUNT_OF(exponent_names); i++) {
        if (facts.only[COLUMN_EXPONENT] == NULL && has_name(cells, exponent_names[i]))
            facts.only[COLUMN_EXPONENT] = exponent_names[i];
    }
    facts.has_res64 =
        facts.only[COLUMN_RES64] != NULL || has_name(cells, columns[COLUMN_RES64].name);
    facts.has_test = has_name(cells, columns[COLUMN_TEST].name);
    return facts;
}

static size_t usual_field(const char *cell, const struct header_facts *facts)
{
    for (size_t column = 0; column < COLUMN_COUNT; column++) {
        bool of_finding = column > COLUMN_NUMBER && column < COLUMN_DIGITS;
        if ((facts->has_res64 || of_finding) && is_named(cell, columns[column].name))
            return column;
    }
    for (size_t i = 0; i < COUNT_OF(other_names); i++) {
        bool meant = other_names[i].in_lists || !facts->has_res64 ||
                     (facts->has_test && other_names[i].field == FIELD_BASE);
        if (meant && is_named(cell, other_names[i].name))
            return other_names[i].field;
    }
    return NO_SUCH_COLUMN;
}

static size_t field_named(const char *cell, const void *context)
{
    const struct header_facts *facts = context;
    for (size_t column = COLUMN_DIGITS; column-- > 0;) {
        if (facts->only[column] != NULL && is_named(cell, facts->only[column]))
            return column;
    }
    size_t field = usual_field(cell, facts);
    return field < COLUMN_DIGITS && facts->only[field] != NULL ? NO_SUCH_COLUMN : field;
}

static void split_at_blanks(struct csv_record *record, const char *line)
{
    char *text = memory_copy_text(line), *to = text;
    for (const char *from = text_plain(text); *from != '\0'; from++) {
        if (*from != ' ' && *from != '\t' && *from != '"') {
            *to++ = *from;
        } else if (to > text && to[-1] != ' ') {
            *to++ = ' ';
        }
    }
    *to = '\0';
    csv_split(record, text, ' ');
    free(text);
}

/* After splitting at blanks, rejoins a name such as "User name" or "Residue type". The cells are
 * adjacent in memory, so replacing a NUL with a space joins two. */
static void join_names(struct csv_record *record)
{
    static const char *const pairs[][2] = {
        {NULL, "name"},      {NULL, "count"},     {NULL, "code"},       {"date", "found"},
        {"residue", "type"}, {"residue", "base"}, {"known", "factors"}, {"prp", "base"},
    };
    size_t count = 1;
    for (size_t i = 1; i < record->count; i++) {
        bool joined = false;
        for (size_t j = 0; j < COUNT_OF(pairs); j++) {
            joined |= csv_names(record->cells[i], pairs[j][1]) &&
                      (pairs[j][0] == NULL || csv_names(record->cells[count - 1], pairs[j][0]));
        }
        if (joined) {
            record->cells[i][-1] = ' ';
        } else {
            record->cells[count++] = record->cells[i];
        }
    }
    record->count = count;
}

void claim_rows_split(struct claim_rows *rows, struct lines *lines)
{
    if (rows->header.separator == ' ') {
        split_at_blanks(&rows->record, lines->line.text);
        rows->record.line = lines->number;
    } else {
        csv_read(&rows->record, lines, rows->header.separator);
    }
}

static void split_header(struct csv_record *cells, const char *line, char separator)
{
    if (separator == ' ') {
        split_at_blanks(cells, line);
        join_names(cells);
    } else {
        csv_split(cells, line, separator);
    }
}

static bool recognise(struct header *header, const struct csv_record *cells)
{
    bool spaced = header->separator == ' ';
    struct header_facts facts = facts_of_header(cells, header->context);
    const char *exponent = facts.only[COLUMN_EXPONENT];
    /* Most lines are not headers, so reject them quickly, before trying every name. */
    if (spaced ? exponent == NULL || !is_named(cells->cells[0], exponent)
               : exponent == NULL && !has_name(cells, columns[COLUMN_VERDICT].name))
        return false;
    header_map(header, cells, field_named, &facts);
    bool has_exponent = header_has(header, COLUMN_EXPONENT);
    bool has_verdict =
        header_has(header, COLUMN_VERDICT) && (!spaced || facts.only[COLUMN_VERDICT] != NULL);
    return has_exponent + has_verdict + header_has(header, COLUMN_RES64) >= 2 ||
           (has_exponent && header_has(header, COLUMN_FACTOR));
}

static void adopt(struct claim_rows *rows, const struct header *header)
{
    const struct csv_record *cells = &rows->record;
    struct header_facts facts = facts_of_header(cells, rows->names);
    rows->header = *header;
    for (size_t column = 0; rows->names != NULL && column < COLUMN_DIGITS; column++) {
        rows->is_renamed[column] = has_name(cells, rows->names->of[column]);
        rows->names->was_met[column] |= rows->is_renamed[column];
    }
    rows->is_list = facts.has_res64 && header->separator != ' ';
    rows->least_width = header_reach(header, COLUMN_COUNT);
    rows->first_movable = NO_SUCH_COLUMN;
    for (size_t i = cells->count - 1; i > header->position[COLUMN_EXPONENT]; i--) {
        size_t field = field_named(cells->cells[i], &facts);
        if (field == NO_SUCH_COLUMN || field == COLUMN_RES64)
            rows->first_movable = i;
    }
}

bool claim_rows_read_header(struct claim_rows *rows, struct lines *lines)
{
    struct header header = {CSV_SEPARATORS " ", split_header, recognise, .context = rows->names};
    uint64_t line = lines->number;
    if (!header_find(&header, lines->line.text, &rows->record))
        return false;
    if (header.separator != ' ' && !header_read(&header, lines, &rows->record))
        return true;
    if (!table_check_header(&header, lines, line, COLUMN_COUNT, COLUMN_COUNT, COLUMN_NUMBER))
        return true;
    adopt(rows, &header);
    /* Comparing only verdicts needs --column verdict=NAME. Otherwise residues in a column of an
     * unknown name would silently go unchecked. */
    bool has_results = header_has(&header, COLUMN_RES64) || rows->is_renamed[COLUMN_VERDICT] ||
                       (header_has(&header, COLUMN_FACTOR) &&
                        (rows->is_renamed[COLUMN_FACTOR] || !header_has(&header, COLUMN_VERDICT)));
    const char *missing = columns[has_results ? COLUMN_EXPONENT : COLUMN_RES64].name;
    if (!has_results || !header_has(&header, COLUMN_EXPONENT)) {
        lines_refuse(lines, line,
                     "not an llsweep table: no column is named %s; name it with --column %s=NAME%s",
                     missing, missing,
                     has_results ? "" : ", or compare verdicts alone with --column verdict=NAME");
    }
    return true;
}
