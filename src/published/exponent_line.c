#include "published/exponent_line.h"

#include "base/memory.h"
#include "base/primes.h"
#include "published/title.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define GAPS CSV_SEPARATORS "\" "

/* The positions of the cells in a test's result, which semicolons divide. For a PRP test, the last
 * two cells are the residue type and the base. */
enum {
    CELL_STATUS,
    CELL_RESIDUE = 3,
    CELL_FACTOR_COUNT,
};

static const struct test_kind {
    const char *name;
    enum method method;
    size_t cells;
    bool of_cofactor;
} tests[] = {
    {"LL", METHOD_LL, 4, false},
    {"PRP", METHOD_PRP, 7, false},
    {"PRPCofactor", METHOD_PRP, 8, true},
};

void exponent_lines_clear(struct exponent_lines *lines)
{
    csv_clear(&lines->cells);
    buffer_clear(&lines->factors);
}

/* Reads the exponent and moves past the separator after it. In a line with tabs, the exponent may
 * have thousands separators from a spreadsheet. */
static enum numeral take_exponent(const char **text, struct claim *claim)
{
    const char *start = *text + strspn(*text, "\"| ");
    start += toupper((unsigned char)*start) == 'M';
    size_t length = strcspn(start, strchr(start, '\t') != NULL ? "\t\"" : GAPS);
    char cell[32] = "";
    uint64_t exponent = 0;
    if (!isdigit((unsigned char)*start) || length >= sizeof cell)
        return NUMERAL_MALFORMED;
    enum numeral numeral = numeral_in_cell(text_trim(memcpy(cell, start, length)), &exponent);
    *claim = claim_blank();
    claim_set_number(claim, exponent, -1);
    *text = start + length + strspn(start + length, GAPS);
    return numeral;
}

static bool take_word(const char **text, const char *word)
{
    size_t length = strcspn(*text, GAPS);
    bool taken = length == strlen(word) && strncasecmp(*text, word, length) == 0;
    *text += taken ? length + strspn(*text + length, GAPS) : 0;
    return taken;
}

static bool read_count(char *cell, uint64_t *count)
{
    cell[strcspn(cell, "\"")] = '\0';
    return *text_trim(cell) == '\0' || numeral_in_cell(text_trim(cell), count) == NUMERAL_GOOD;
}

static bool read_test(const struct exponent_lines *lines, const struct test_kind *kind,
                      struct claim *claim)
{
    char **cells = lines->cells.cells;
    uint64_t factor_count = 0;
    if (lines->cells.count < kind->cells ||
        (kind->of_cofactor && !read_count(cells[CELL_FACTOR_COUNT], &factor_count)) ||
        (kind->method == METHOD_PRP && !(read_count(cells[kind->cells - 2], &claim->residue_type) &&
                                         read_count(cells[kind->cells - 1], &claim->base))))
        return false;
    claim_set_test(claim, kind->method);
    claim->of_cofactor = kind->of_cofactor;
    /* The line gives only the count of its known factors. They are taken from the "Factored" line
     * above, if that has as many. */
    if (factor_count == lines->factor_count && lines->factored == claim->outcome.number.exponent)
        claim->known = lines->factors.text;
    if (title_calls_bad(cells[CELL_STATUS]))
        claim->skip_reason = SKIP_KNOWN_BAD;
    const char *residue = text_trim(cells[CELL_RESIDUE]);
    struct res64 res64;
    if (strncasecmp(residue, "pr", 2) == 0) { /* Prime, or PRP_PRP_PRP_PRP_ */
        claim->outcome.verdict = kind->method == METHOD_LL ? VERDICT_PRIME : VERDICT_PROBABLE_PRIME;
        return true;
    }
    if (!res64_parse(residue, strlen(residue), &res64))
        return false;
    if (kind->of_cofactor)
        claim->outcome.verdict = VERDICT_COMPOSITE;
    res64_allow_for_early_programs(&res64, claim->outcome.number.exponent);
    claim_set_residue(claim, res64);
    return true;
}

static enum reading read_kind(struct exponent_lines *lines, const char *line, struct claim *claim,
                              struct failure *failure)
{
    if (take_word(&line, "Unfactored") && strncmp(line, "2^", 2) == 0) {
        claim->search = search_of_bits(0, strtoull(line + 2, NULL, 10));
        return READING_CLAIM;
    }
    if (take_word(&line, "Factored") && isdigit((unsigned char)*line)) {
        csv_split(&lines->cells, line, ';');
        buffer_set_text(&lines->factors, line);
        lines->factored = claim->outcome.number.exponent;
        lines->factor_count = csv_filled(&lines->cells);
        claim->factors = lines->factors.text;
        return READING_CLAIM;
    }
    for (const struct test_kind *kind = tests; kind < tests + COUNT_OF(tests); kind++) {
        if (!take_word(&line, kind->name) || strchr(line, ';') == NULL)
            continue;
        csv_split(&lines->cells, line, ';');
        if (read_test(lines, kind, claim))
            return READING_CLAIM;
        fail(failure, STATUS_FAILED, "'%s' is not a result of the kind %s", text_shown(line).text,
             kind->name);
        return READING_DAMAGED;
    }
    return READING_OTHER_KIND;
}

enum reading exponent_line_read_status(struct exponent_lines *lines, const char *line,
                                       struct claim *claim, struct failure *failure)
{
    enum numeral numeral = take_exponent(&line, claim);
    enum reading reading =
        numeral != NUMERAL_MALFORMED ? read_kind(lines, line, claim, failure) : READING_OTHER_KIND;
    if (reading == READING_OTHER_KIND || numeral == NUMERAL_GOOD)
        return reading;
    fail(failure, STATUS_FAILED, "the exponent %s", numeral_complaint(numeral));
    return READING_DAMAGED;
}

bool exponent_line_read_pair(struct exponent_lines *lines, const char *line, struct claim *claim)
{
    if (take_exponent(&line, claim) != NUMERAL_GOOD || !is_prime(claim->outcome.number.exponent))
        return false;
    size_t length = strspn(line, DIGITS "."); /* take dots too, to report a rounded factor */
    lines->factored = 0;
    buffer_reset(&lines->factors);
    buffer_add(&lines->factors, line, length);
    claim->factors = lines->factors.text;
    return isdigit((unsigned char)*line) && length == strcspn(line, GAPS);
}
