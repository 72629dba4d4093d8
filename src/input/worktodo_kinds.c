#include "input/worktodo_kinds.h"

#include "text/numeral.h"
#include "text/text.h"

#include <inttypes.h>
#include <string.h>

#define LEAST_ECM_B1 120

/* How many tests a factor would save, in tenths, as Prime95 counts them. A first test counts for
 * more than one, because it may have to be repeated. */
#define SAVED_BY_ONE_TEST 10
#define SAVED_BY_FIRST_TEST 13

bool fields_parse_number(struct fields *fields, const char *text, const char *what, uint64_t least,
                         uint64_t most, uint64_t *value)
{
    bool whole = numeral_typed(text, value) == NUMERAL_GOOD;
    if (whole && *value >= least && *value <= most)
        return true;
    fields->unsupported = whole && *value > most;
    return fail(fields->failure, STATUS_USAGE,
                "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", what, least,
                most, text_shown(text).text);
}

/* Returns a field, counted from the first after the number. It is empty if the line is shorter. */
static char *field_at(const struct fields *fields, size_t index)
{
    return fields->text[fields->after_number + index];
}

/* Reads a field that may have a fraction, in tenths. If the line has no such field, `*tenths` is
 * unchanged. Even fields that llsweep does not use are checked, since a bad one suggests that the
 * line is mistyped. */
static bool parse_real(struct fields *fields, size_t index, const char *what, uint64_t most,
                       uint64_t *tenths)
{
    if (fields->after_number + index >= fields->count)
        return true;
    char *text = field_at(fields, index), *point = strchr(text, '.');
    uint64_t whole = 0, fraction = 0;
    if (point != NULL && point[1 + strspn(point + 1, DIGITS)] == '\0') {
        fraction = point[1] != '\0' ? (uint64_t)(point[1] - '0') : 0;
        *point = '\0';
    }
    bool good = fields_parse_number(fields, text, what, 0, most, &whole);
    *tenths = 10 * whole + fraction;
    fields->unsupported = false;
    return good;
}

/* Reads the bits already factored, and the field after them. */
static bool parse_progress(struct fields *fields, struct assignment *assignment, const char *second,
                           uint64_t most, uint64_t *tenths)
{
    uint64_t bits = 0;
    bool good = parse_real(fields, 0, "the bits already factored", MOST_FACTORED_BITS, &bits) &&
                parse_real(fields, 1, second, most, tenths);
    assignment->has_progress = fields->count > fields->after_number;
    assignment->progress = (struct search_progress){(uint8_t)(bits / 10), (uint16_t)*tenths};
    return good;
}

static bool parse_tests_saved(struct fields *fields, struct assignment *assignment)
{
    return parse_progress(fields, assignment, "the tests saved", 99,
                          &(uint64_t){SAVED_BY_ONE_TEST});
}

static bool parse_test(struct fields *fields, struct assignment *assignment)
{
    uint64_t is_done = 0;
    bool good = parse_progress(fields, assignment, "the flag that says P-1 is done", 2, &is_done);
    assignment->test = ASSIGNED_LL;
    assignment->progress.tenths_saved = is_done ? 0 : SAVED_BY_FIRST_TEST;
    return good;
}

static bool parse_double_check(struct fields *fields, struct assignment *assignment)
{
    bool good = parse_test(fields, assignment);
    assignment->shifted = true;
    assignment->progress.tenths_saved =
        assignment->progress.tenths_saved > 0 ? SAVED_BY_ONE_TEST : 0;
    return good;
}

static bool parse_prp(struct fields *fields, struct assignment *assignment)
{
    assignment->test = ASSIGNED_PRP;
    if (!parse_tests_saved(fields, assignment))
        return false;
    /* A base or type that is 0 or absent means the default. Without known factors, residue types 5
     * and 1 are the same. */
    const char *base = field_at(fields, 2);
    const char *type = field_at(fields, 3);
    assignment->cofactor = fields->factors != NULL;
    if (strlen(base) <= 1 && strchr("03", base[0]) && strlen(type) <= 1 &&
        strchr(fields->factors != NULL ? "05" : "015", type[0]))
        return true;
    fields->unsupported = base[strspn(base, DIGITS)] == '\0' && type[strspn(type, DIGITS)] == '\0';
    return fail(fields->failure, STATUS_USAGE,
                "llsweep does PRP tests with base 3 and residue type %d, not base %s and type %s",
                fields->factors != NULL ? 5 : 1, text_shown(base).text, text_shown(type).text);
}

static bool parse_factor(struct fields *fields, struct assignment *assignment)
{
    uint64_t from = 0, to = 0;
    if (!fields_parse_number(fields, field_at(fields, 0), "the bits to start from", 0,
                             FACTOR_MAX_BITS - 1, &from) ||
        !fields_parse_number(fields, field_at(fields, 1), "the bits to go to", from + 1,
                             FACTOR_MAX_BITS, &to)) {
        return false;
    }
    assignment->search = search_of_bits(from, to);
    return true;
}

static bool parse_pminus1(struct fields *fields, struct assignment *assignment)
{
    struct search *search = &assignment->search;
    search->method = METHOD_PM1;
    if (!fields_parse_number(fields, field_at(fields, 0), "B1", 2, FACTOR_MAX_B1, &search->b1) ||
        !fields_parse_number(fields, field_at(fields, 1), "B2", 0, FACTOR_MAX_B2, &search->b2)) {
        return false;
    }
    assignment->leaves_open = search->b2 == 0;
    uint64_t tenths = 0, ignored;
    if (!parse_real(fields, 2, "the bits already factored", FACTOR_MAX_B2, &tenths))
        return false;
    /* A number too large for a bit level says where stage 2 should start. llsweep always starts it
     * at B1, which covers what the line asks for. */
    assignment->progress.bits = tenths / 10 <= MOST_FACTORED_BITS ? (uint8_t)(tenths / 10) : 0;
    return parse_real(fields, 3, "the start of the second stage", FACTOR_MAX_B2, &ignored);
}

static bool parse_pfactor(struct fields *fields, struct assignment *assignment)
{
    assignment->search.method = METHOD_PM1;
    return parse_tests_saved(fields, assignment);
}

static bool parse_old_pfactor(struct fields *fields, struct assignment *assignment)
{
    uint64_t is_second = 0;
    bool good = parse_progress(fields, assignment, "the double-check flag", 2, &is_second);
    assignment->search.method = METHOD_PM1;
    assignment->progress.tenths_saved = is_second ? SAVED_BY_ONE_TEST : SAVED_BY_FIRST_TEST;
    return good;
}

static bool parse_optional(struct fields *fields, size_t index, const char *what, uint64_t most,
                           uint64_t *value)
{
    return field_at(fields, index)[0] == '\0' ||
           fields_parse_number(fields, field_at(fields, index), what, 0, most, value);
}

/* As in Prime95, a field of 0 means the default, and a line with a sigma asks for that one
 * curve. */
static bool parse_ecm(struct fields *fields, struct assignment *assignment)
{
    struct search *ecm = &assignment->search;
    uint64_t curves = 0, sigma = 0;
    ecm->method = METHOD_ECM;
    if (!fields_parse_number(fields, field_at(fields, 0), "B1", 1, FACTOR_MAX_B1, &ecm->b1) ||
        !parse_optional(fields, 1, "B2", FACTOR_MAX_B2, &ecm->b2) ||
        !parse_optional(fields, 2, "the curves", ECM_MAX_CURVES, &curves) ||
        !parse_optional(fields, 3, "sigma", UINT64_MAX, &sigma))
        return false;
    ecm->b1 = ecm->b1 < LEAST_ECM_B1 ? LEAST_ECM_B1 : ecm->b1;
    ecm->b2 = ecm->b2 == 0 ? USUAL_B2_MULTIPLE * ecm->b1 : ecm->b2 < ecm->b1 ? ecm->b1 : ecm->b2;
    curves = sigma >= ECM_LEAST_SIGMA ? 1 : curves == 0 ? ECM_USUAL_CURVES : curves;
    assignment->leaves_open = sigma < ECM_LEAST_SIGMA;
    ecm->first = assignment->leaves_open ? ECM_USUAL_SIGMA : sigma;
    ecm->last = ecm->first + (curves - 1);
    return true;
}

const struct worktodo_kind worktodo_kinds[] = {
    {"Test", "p[,bits[,pm1_done]]", 1, 3, parse_test},
    {"Test", "k,b,n,c[,bits[,pm1_done]]", 4, 6, parse_test},
    {"DoubleCheck", "p[,bits[,pm1_done]]", 1, 3, parse_double_check},
    {"DoubleCheck", "k,b,n,c[,bits[,pm1_done]]", 4, 6, parse_double_check},
    {"AdvancedTest", "p", 1, 1, parse_test},
    {"PRP", "k,b,n,c[,bits,tests_saved[,base,type]]", 4, 8, parse_prp},
    {"PRP", "p", 1, 1, parse_prp},
    {"PRPDC", "k,b,n,c[,bits,tests_saved[,base,type]]", 4, 8, parse_prp},
    {"PRPDC", "p", 1, 1, parse_prp},
    {"Fermat,Test", "m", 1, 1, parse_prp},
    {"Factor", "p,from_bits,to_bits", 3, 3, parse_factor},
    {"Pminus1", "k,b,n,c,B1,B2[,bits][,B2_start]", 6, 8, parse_pminus1},
    {"Pfactor", "k,b,n,c,bits,tests_saved", 6, 6, parse_pfactor},
    {"Pfactor", "p,bits,double_check", 3, 3, parse_old_pfactor},
    {"Pfactor", "p", 1, 1, parse_pfactor},
    {"ECM2", "k,b,n,c,B1[,B2][,curves][,sigma]", 5, 8, parse_ecm},
    {"ECM", "k,b,n,c,B1[,B2][,curves][,sigma]", 5, 8, parse_ecm},
    {0},
};
