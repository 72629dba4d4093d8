#include "row/columns.h"

#include "base/memory.h"
#include "computation/proof_spec.h"
#include "proof/md5.h"
#include "provenance/run_name.h"
#include "text/csv.h"
#include "text/numeral.h"
#include "text/text.h"
#include "text/timestamp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define AT(member) .offset = offsetof(struct row, member)

const struct column_rule columns[COLUMN_COUNT] = {
    {"number", .edition = 1},
    {"exponent", .edition = 1},
    {"verdict", .edition = 1},
    {"res64", .edition = 1},
    {"test", .edition = 1},
    {"start", .edition = 1},
    {"iterations", .edition = 1},
    {"lehmer", .edition = 1},
    {"factor", .edition = 1},
    {"digits", .edition = 1},
    {"engine", 1, CELL_ENGINE, AT(effort.engine)},
    {"fft_length", 1, CELL_POSITIVE, AT(effort.fft_length), UINT32_MAX},
    {"max_roundoff", 1, CELL_ROUNDOFF, AT(effort.max_roundoff)},
    {"errors", 1, CELL_COUNT, AT(effort.errors), UINT32_MAX},
    {"seconds", 1, CELL_SECONDS, AT(effort.seconds)},
    {"host", 1, CELL_TEXT, AT(effort.host)},
    {"rank", 1, CELL_INDEX, AT(effort.rank), INT32_MAX},
    {"cpu", 1, CELL_INDEX, AT(effort.cpu), INT32_MAX},
    {"finished", 1, CELL_TIME, AT(effort.finished)},
    {"bits_from", 1, CELL_INDEX, AT(bits_from), FACTOR_MAX_BITS},
    {"bits_to", 1, CELL_POSITIVE, AT(bits_to), FACTOR_MAX_BITS},
    {"b1", 1, CELL_POSITIVE, AT(b1), INT64_MAX},
    {"b2", 1, CELL_POSITIVE, AT(b2), INT64_MAX},
    {"double_checked", 1, CELL_FLAG, AT(double_checked)},
    {"threads", 2, CELL_COUNT, AT(effort.threads), INT32_MAX},
    {"aid", 2, CELL_TEXT, AT(aid)},
    {"factors", 2, CELL_TEXT, AT(outcome.factors)},
    {"cofactor", 2, CELL_COFACTOR, AT(outcome.cofactor)},
    {"sigma", 2, CELL_POSITIVE, AT(sigma)},
    {"curves", 2, CELL_POSITIVE, AT(curves)},
    {"ecm_b1", 2, CELL_POSITIVE, AT(ecm_b1), INT64_MAX},
    {"ecm_b2", 2, CELL_POSITIVE, AT(ecm_b2), INT64_MAX},
    {"ecm_stage", 2, CELL_POSITIVE, AT(ecm_stage), 2},
    {"proof_power", 2, CELL_POSITIVE, AT(proof_power), PROOF_MAX_POWER},
    {"proof_md5", 2, CELL_MD5, AT(proof_md5)},
    {"certified", 2, CELL_FLAG, AT(certified)},
    {"searches", 3, CELL_TEXT, AT(searches)},
    {"other_tests", 3, CELL_TEXT, AT(other_tests)},
    {"shift", 4, CELL_POSITIVE, AT(outcome.shift), UINT32_MAX},
    {"tested", 4, CELL_TIME, AT(tested)},
    {"run", 5, CELL_RUN, AT(effort.run)},
};

/* The text of a cell that is not a number, or NULL. */
static const char *text_of(enum cell_type type, const void *value, struct timestamp *room)
{
    switch (type) {
    case CELL_TIME:
        if (*(const int64_t *)value == 0)
            return NULL;
        *room = timestamp_format(*(const int64_t *)value);
        return room->text;
    case CELL_FLAG:
        return *(const bool *)value ? "yes" : "no";
    case CELL_ENGINE:
        return *(const enum engine *)value != ENGINE_AUTO ? engine_name(*(const enum engine *)value)
                                                          : NULL;
    case CELL_COFACTOR:
        return cofactor_name(*(const enum cofactor *)value);
    default:
        return *(const char *const *)value;
    }
}

void column_write(enum column column, const struct row *row, struct buffer *line)
{
    enum cell_type type = columns[column].type;
    const void *value = (const char *)row + columns[column].offset;
    struct timestamp room;
    if (row->spoilt[column] != NULL) {
        csv_add_cell(line, row->spoilt[column]);
    } else if (type == CELL_POSITIVE || type == CELL_COUNT || type == CELL_INDEX) {
        uint64_t number = *(const uint64_t *)value;
        if (type == CELL_COUNT || number != (type == CELL_INDEX ? UINT64_MAX : 0))
            buffer_add_number(line, number);
    } else if (type == CELL_ROUNDOFF || type == CELL_SECONDS) {
        if (type == CELL_SECONDS || row->effort.fft_length > 0)
            buffer_add_fixed(line, *(const double *)value, type == CELL_SECONDS ? 6 : 4);
    } else {
        const char *text = text_of(type, value, &room);
        if (text != NULL && text[0] != '\0')
            csv_add_cell(line, text);
    }
}

/* A spreadsheet may have made its point a comma. */
static bool read_real(char *cell, double *value)
{
    char *comma = strchr(cell, ','), *end = NULL;
    if (comma != NULL && numeral_skip_thousands(cell) == NULL)
        *comma = '.';
    double number = strtod(cell, &end);
    if (comma != NULL)
        *comma = ',';
    bool good = *end == '\0' && isfinite(number) && number >= 0;
    *value = good ? number : 0;
    return good;
}

/* For a cell that is not empty. The value stays as it is if the cell makes no sense. */
static bool read_value(const struct column_rule *rule, char *cell, void *value)
{
    uint64_t number = 0;
    enum cofactor cofactor = COFACTOR_UNTESTED;
    switch (rule->type) {
    case CELL_ROUNDOFF:
    case CELL_SECONDS:
        return read_real(cell, value);
    case CELL_TIME:
        return timestamp_parse(cell, value);
    case CELL_FLAG:
        *(bool *)value = strcasecmp(cell, "yes") == 0;
        return *(bool *)value || strcasecmp(cell, "no") == 0;
    case CELL_ENGINE:
        for (enum engine engine = ENGINE_GMP; engine < ENGINE_COUNT; engine++) {
            if (strcasecmp(cell, engine_name(engine)) == 0)
                *(enum engine *)value = engine;
        }
        return *(enum engine *)value != ENGINE_AUTO;
    case CELL_COFACTOR:
        *(enum cofactor *)value = cofactor_parse(text_lower(cell), &cofactor) ? cofactor : 0;
        return cofactor != COFACTOR_COUNT;
    case CELL_MD5:
        if (strlen(cell) != MD5_DIGITS || strspn(cell, DIGITS "ABCDEFabcdef") != MD5_DIGITS)
            return false;
        *(const char **)value = text_lower(cell);
        return true;
    case CELL_RUN:
        *(const char **)value = run_name_is_valid(cell) ? cell : NULL;
        return run_name_is_valid(cell);
    case CELL_TEXT:
        *(const char **)value = cell;
        return true;
    default:
        if (numeral_in_cell(cell, &number) != NUMERAL_GOOD ||
            (rule->most > 0 && number > rule->most))
            return false;
        *(uint64_t *)value = number;
        return true;
    }
}

void column_read(enum column column, char *cell, struct row *row)
{
    const struct column_rule *rule = &columns[column];
    void *value = (char *)row + rule->offset;
    if (rule->type == CELL_INDEX)
        *(int64_t *)value = -1;
    if (cell[0] != '\0')
        cell = rule->type == CELL_TEXT ? text_trim(cell) : text_plain(cell);
    if (cell[0] == '\0' || !read_value(rule, cell, value))
        row->spoilt[column] = cell;
}

bool column_would_write(enum column column, const char *cell)
{
    enum cell_type type = columns[column].type;
    if (cell[0] == '\0')
        return type != CELL_COUNT && type != CELL_FLAG;
    struct row row = {0};
    char *copy = memory_copy_text(cell);
    column_read(column, copy, &row);
    free(copy);
    return row.spoilt[column] == NULL &&
           (column != COLUMN_FACTORS || strchr(DIGITS, cell[0]) != NULL);
}
