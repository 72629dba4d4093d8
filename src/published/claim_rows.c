/* A published row has only some of the columns of an llsweep table. The missing cells are filled in
 * here, so that the parser of llsweep's own rows can read it. */
#include "published/claim_rows.h"

#include "base/count.h"
#include "base/memory.h"
#include "input/set.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Words that other programs use for a verdict, in addition to llsweep's own. */
static const struct {
    const char *word;
    enum verdict verdict;
} verdict_words[] = {
    {"p", VERDICT_PRIME},
    {"prp", VERDICT_PROBABLE_PRIME},
    {"probable_prime", VERDICT_PROBABLE_PRIME},
    {"c", VERDICT_COMPOSITE},
    {"not_prime", VERDICT_COMPOSITE},
};

bool claim_rows_is_table(const struct claim_rows *rows)
{
    bool complete = rows->is_list;
    for (size_t column = 0; column < COLUMN_DIGITS; column++)
        complete &= header_has(&rows->header, column) && !rows->is_renamed[column];
    return complete;
}

/* Returns a cell without Markdown's marks for code and bold. Stars that mask digits of a residue
 * stay. */
static char *cell_at(const struct csv_record *record, size_t position)
{
    if (position >= record->count)
        return NULL;
    char *cell = text_plain(record->cells[position]);
    size_t length = strlen(cell);
    while (length > 2 && cell[0] == cell[length - 1] &&
           (cell[0] == '`' || (cell[0] == '*' && length != RES64_DIGITS))) {
        length -= 2;
        memmove(cell, cell + 1, length);
        cell[length] = '\0';
    }
    return cell;
}

static enum numeral read_exponent(const char *cell, uint64_t *exponent)
{
    struct modulus named;
    if (set_parse_name(cell, &named)) {
        *exponent = named.exponent;
        return NUMERAL_GOOD;
    }
    return numeral_in_cell(cell + (toupper((unsigned char)cell[0]) == 'M'), exponent);
}

/* Returns the last cell after the exponent that can only be a residue, or NO_SUCH_COLUMN. */
static size_t find_residue(const struct claim_rows *rows)
{
    const struct csv_record *record = &rows->record;
    for (size_t i = record->count - 1; i > rows->header.position[COLUMN_EXPONENT]; i--) {
        const char *cell = cell_at(record, i);
        if (res64_is_unmistakable(cell, strlen(cell)) && cell[strspn(cell, "_*?")] != '\0')
            return i;
    }
    return NO_SUCH_COLUMN;
}

/* A report or a Markdown table has ordinary text around it, which must not count as damaged
 * rows. */
static bool is_meant_as_row(const struct claim_rows *rows)
{
    const char *cell = cell_at(&rows->record, rows->header.position[COLUMN_EXPONENT]);
    uint64_t exponent = 0;
    bool is_prose = rows->header.separator == '|' && rows->record.count == 1;
    return (rows->is_list && !is_prose) || find_residue(rows) != NO_SUCH_COLUMN ||
           (cell != NULL && read_exponent(cell, &exponent) != NUMERAL_MALFORMED);
}

/* Finds how far a row's cells have shifted from their columns, by where its residue is. Cells shift
 * when a report leaves unquoted a name that contains the separator, or when blanks divide the
 * columns and a cell is empty. */
static bool find_shift(const struct claim_rows *rows, size_t *shift, struct failure *failure)
{
    const struct header *header = &rows->header;
    const struct csv_record *record = &rows->record;
    bool spaced = header->separator == ' ', too_wide = csv_filled(record) > header->width;
    if (record->unclosed)
        return fail(failure, STATUS_FAILED, "a quote is never closed");
    if (!rows->is_list && header_has(header, COLUMN_RES64)) {
        size_t found = find_residue(rows), stated = header->position[COLUMN_RES64];
        bool moved = spaced || record->count > header->width;
        if (moved && found != NO_SUCH_COLUMN && (spaced || found >= stated)) {
            *shift = found - stated;
            return true;
        }
        if (spaced && record->count != header->width) {
            return fail(failure, STATUS_FAILED,
                        "no word is plainly the residue; save the report with commas or tabs");
        }
    }
    return (record->count >= rows->least_width && !too_wide) ||
           fail(failure, STATUS_FAILED, "%zu cell%s where the header has %zu, from '%s' on",
                record->count, count_plural(record->count), header->width,
                text_shown(record->cells[0]).text);
}

static void find_cells(struct claim_rows *rows, size_t shift, char **cells)
{
    const size_t *position = rows->header.position;
    for (size_t field = 0; field < FIELD_COUNT; field++) {
        size_t moved = position[field] >= rows->first_movable ? shift : 0;
        char *cell = header_has(&rows->header, field)
                         ? cell_at(&rows->record, position[field] + moved)
                         : NULL;
        rows->supplied[field][0] = '\0';
        cells[field] = cell != NULL ? cell : rows->supplied[field];
    }
}

static void supply(struct claim_rows *rows, char **cells, size_t field, const char *text)
{
    cells[field] = rows->supplied[field];
    snprintf(cells[field], sizeof rows->supplied[field], "%s", text);
}

static void supply_count(struct claim_rows *rows, char **cells, size_t field, const char *prefix,
                         uint64_t count)
{
    cells[field] = rows->supplied[field];
    snprintf(cells[field], sizeof rows->supplied[field], "%s%" PRIu64, prefix, count);
}

static bool supply_number(struct claim_rows *rows, char **cells, struct claim *claim,
                          struct failure *failure)
{
    uint64_t exponent = 0;
    enum numeral numeral = read_exponent(cells[COLUMN_EXPONENT], &exponent);
    if (numeral != NUMERAL_GOOD) {
        return fail(failure, STATUS_FAILED, "exponent '%s' %s",
                    text_shown(cells[COLUMN_EXPONENT]).text, numeral_complaint(numeral));
    }
    bool has_name = header_has(&rows->header, COLUMN_NUMBER);
    char *name = cells[has_name ? COLUMN_NUMBER : COLUMN_EXPONENT];
    bool is_name = set_parse_name(name, &claim->outcome.number);
    claim->outcome.number.exponent = (uint32_t)exponent;
    supply_count(rows, cells, COLUMN_EXPONENT, "", exponent);
    cells[COLUMN_NUMBER] = name;
    if (has_name || is_name)
        return true;
    supply_count(rows, cells, COLUMN_NUMBER, "M", exponent);
    if (exponent > UINT32_MAX)
        claim->skip_reason = SKIP_OTHER_NUMBER;
    return true;
}

static bool read_if_given(const char *cell, const char *name, uint64_t *value,
                          struct failure *failure)
{
    enum numeral numeral = cell[0] != '\0' ? numeral_in_cell(cell, value) : NUMERAL_GOOD;
    return numeral == NUMERAL_GOOD || fail(failure, STATUS_FAILED, "%s '%s' %s", name,
                                           text_shown(cell).text, numeral_complaint(numeral));
}

/* Sets the claim's test from the row, or else from the title. Returns false if the row names a test
 * that is neither LL nor PRP. */
static bool find_test(const struct claim_rows *rows, char **cells, struct title title,
                      struct claim *claim)
{
    if (header_has(&rows->header, COLUMN_TEST))
        return claim_name_test(claim, cells[COLUMN_TEST]);
    if (claim_name_test(claim, cells[FIELD_RESIDUE_TYPE])) {
        cells[FIELD_RESIDUE_TYPE][0] = '\0';
        return true;
    }
    /* A list of Lucas-Lehmer residues may note factors too. */
    bool of_cofactor = cells[FIELD_KNOWN_FACTORS][0] != '\0' &&
                       (!rows->is_list || strcasecmp(cells[COLUMN_VERDICT],
                                                     verdict_name(VERDICT_PROBABLE_PRIME)) == 0);
    bool typed = cells[FIELD_RESIDUE_TYPE][0] != '\0' || cells[FIELD_BASE][0] != '\0';
    bool titled = title.ll != title.prp;
    bool prp = titled ? title.prp : typed || of_cofactor;
    bool fermat = claim->outcome.number.family == FAMILY_FERMAT;
    claim_set_test(claim, prp ? METHOD_PRP : fermat ? METHOD_PEPIN : METHOD_LL);
    claim->test_is_guessed = !titled && !prp && !fermat && !header_has(&rows->header, COLUMN_START);
    return true;
}

static bool supply_test(struct claim_rows *rows, char **cells, struct title title,
                        struct claim *claim, struct failure *failure)
{
    if (find_test(rows, cells, title, claim)) {
        supply(rows, cells, COLUMN_TEST, method_name(claim->outcome.method));
    } else {
        bool pepin = csv_names(cells[COLUMN_TEST], method_name(METHOD_PEPIN));
        bool quartic = csv_names(cells[COLUMN_TEST], method_name(METHOD_QUARTIC));
        claim_set_test(claim, pepin ? METHOD_PEPIN : quartic ? METHOD_QUARTIC : METHOD_LL);
    }
    /* A PRP test has only one start, so an empty cell leaves no doubt. */
    bool prp = claim->outcome.method == METHOD_PRP, fill = prp && cells[COLUMN_RES64][0] != '\0';
    if (!header_has(&rows->header, COLUMN_START) || (fill && cells[COLUMN_START][0] == '\0'))
        supply(rows, cells, COLUMN_START, claim->outcome.start);
    if (!header_has(&rows->header, COLUMN_ITERATIONS) ||
        (fill && cells[COLUMN_ITERATIONS][0] == '\0')) {
        supply_count(rows, cells, COLUMN_ITERATIONS, "", claim->outcome.iterations);
    }
    if (!prp)
        return true;
    const char *factors = cells[FIELD_KNOWN_FACTORS];
    claim->known = strpbrk(factors, "123456789") != NULL ? factors : NULL;
    claim->of_cofactor |= title.of_cofactors || claim->known != NULL;
    if (claim->of_cofactor)
        claim->residue_type = RESIDUE_TYPE_COFACTOR;
    return read_if_given(cells[FIELD_RESIDUE_TYPE], "residue type", &claim->residue_type,
                         failure) &&
           read_if_given(cells[FIELD_BASE], "base", &claim->base, failure);
}

/* A cell that is not a residue is left as it is, so that row_parse_finding reports it. */
static void supply_residue(struct claim_rows *rows, char **cells, const struct claim *claim,
                           struct res64 *res64)
{
    const char *cell = cells[COLUMN_RES64];
    bool in_report = !rows->is_list;
    bool prime = strncasecmp(cell, "prime", 5) == 0 || strncasecmp(cell, "prp", 3) == 0 ||
                 strncasecmp(cell, "probable", 8) == 0;
    if (!header_has(&rows->header, COLUMN_VERDICT))
        supply(rows, cells, COLUMN_VERDICT, verdict_name(VERDICT_UNDECIDED));
    for (size_t i = 0; i < COUNT_OF(verdict_words) && !claim_rows_is_table(rows); i++) {
        if (csv_names(cells[COLUMN_VERDICT], verdict_words[i].word))
            supply(rows, cells, COLUMN_VERDICT, verdict_name(verdict_words[i].verdict));
    }
    bool may_lack =
        in_report || (rows->is_renamed[COLUMN_VERDICT] && !header_has(&rows->header, COLUMN_TEST));
    if ((in_report && prime) || (may_lack && cell[0] == '\0')) {
        *res64 = (struct res64){.hidden = UINT64_MAX};
        bool proven = claim->outcome.method == METHOD_LL;
        if (prime) {
            supply(rows, cells, COLUMN_VERDICT,
                   verdict_name(proven ? VERDICT_PRIME : VERDICT_PROBABLE_PRIME));
        }
    } else if (claim_rows_is_table(rows) || !res64_parse(cell, strlen(cell), res64)) {
        *res64 = (struct res64){0};
        return;
    } else if (in_report) {
        res64_allow_for_early_programs(res64, claim->outcome.number.exponent);
    }
    cells[COLUMN_RES64] = rows->supplied[COLUMN_RES64];
    snprintf(cells[COLUMN_RES64], sizeof rows->supplied[0], "%016" PRIX64, res64->value);
}

/* Reads a row that gives only a factor. claim_finish sets the verdict, once it has checked the
 * factor. */
static bool read_factor(struct claim_rows *rows, char **cells, struct claim *claim,
                        struct failure *failure)
{
    supply(rows, cells, COLUMN_VERDICT, verdict_name(VERDICT_UNDECIDED));
    supply(rows, cells, COLUMN_TEST, method_name(METHOD_TRIAL));
    if (!row_parse_finding(cells, &claim->outcome, failure))
        return false;
    claim->factors = claim->outcome.factor;
    return true;
}

/* In a row with known factors, "composite" may refer to the whole number. So the cofactor is taken
 * to be composite only if the column `cofactor` says so. */
static void read_cofactor(char **cells, struct claim *claim)
{
    if (claim->of_cofactor && claim->outcome.verdict == VERDICT_COMPOSITE)
        claim->outcome.verdict = VERDICT_UNDECIDED;
    if (cofactor_parse(text_lower(cells[COLUMN_COFACTOR]), &claim->outcome.cofactor) &&
        cofactor_is_judged(claim->outcome.cofactor)) {
        char *factors =
            cells[cells[COLUMN_FACTORS][0] != '\0' ? COLUMN_FACTORS : FIELD_KNOWN_FACTORS];
        claim->known = factors[0] != '\0' ? factors : NULL;
    } else {
        claim->outcome.cofactor = COFACTOR_UNTESTED;
    }
}

static bool read_cells(struct claim_rows *rows, char **cells, struct claim *claim,
                       struct failure *failure)
{
    bool titled = rows->title.certain || !rows->is_list;
    struct title title = titled ? rows->title : (struct title){0};
    if (!supply_number(rows, cells, claim, failure))
        return false;
    if (title.bad || title_calls_bad(cells[FIELD_STATUS]))
        claim->skip_reason = SKIP_KNOWN_BAD;
    if (claim->skip_reason != SKIP_NONE)
        return true;
    if (!header_has(&rows->header, COLUMN_RES64) && !rows->is_renamed[COLUMN_VERDICT])
        return read_factor(rows, cells, claim, failure);
    struct res64 res64;
    if (!supply_test(rows, cells, title, claim, failure))
        return false;
    supply_residue(rows, cells, claim, &res64);
    if (!row_parse_finding(cells, &claim->outcome, failure))
        return false;
    if (res64.hidden != 0)
        claim_set_residue(claim, res64);
    claim->factors = claim->outcome.factor;
    read_cofactor(cells, claim);
    return true;
}

bool claim_rows_read_row(struct claim_rows *rows, struct row *row, struct record *record)
{
    char *cells[FIELD_COUNT];
    size_t shift = 0;
    struct failure ignored; /* claim_rows_read is tried next, and reports the error */
    if (!claim_rows_is_table(rows) || !header_has(&rows->header, COLUMN_COFACTOR) ||
        !find_shift(rows, &shift, &ignored))
        return false;
    find_cells(rows, shift, cells);
    return row_parse(cells, row, &ignored) && record_from_row(record, row, &ignored);
}

enum reading claim_rows_read(struct claim_rows *rows, struct claim *claim, struct failure *failure)
{
    char *cells[FIELD_COUNT];
    size_t shift = 0; /* wraps around for a shift to the left */
    if (!is_meant_as_row(rows))
        return READING_OTHER_KIND;
    if (!find_shift(rows, &shift, failure))
        return READING_DAMAGED;
    find_cells(rows, shift, cells);
    *claim = claim_blank();
    return read_cells(rows, cells, claim, failure) ? READING_CLAIM : READING_DAMAGED;
}
