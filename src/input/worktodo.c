#include "input/worktodo.h"

#include "computation/known.h"
#include "computation/number.h"
#include "input/set.h"
#include "input/worktodo_kinds.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define ID_DIGITS 32
#define LONGEST_EXPONENT (sizeof "M4_294_967_295" - 1)

static bool has_general_form(const struct worktodo_kind *kind)
{
    return kind->layout[0] == 'k';
}

static bool is_primenet_id(const char *field)
{
    return strlen(field) == ID_DIGITS && strspn(field, DIGITS "ABCDEFabcdef") == ID_DIGITS;
}

static bool means_no_id(const char *field)
{
    return strcasecmp(field, "N/A") == 0 || strcmp(field, "0") == 0;
}

/* Whether the word may be a mistyped exponent, such as 6O7 with a letter O. */
static bool resembles_exponent(const char *word)
{
    size_t length = 0, digits = 0;
    for (; word[length] != '\0'; length++)
        digits += isdigit((unsigned char)word[length]) != 0;
    return length <= LONGEST_EXPONENT && 2 * digits > length;
}

/* Whether the first field is an assignment id. Any word can be an id, but a mistyped exponent must
 * not be taken for one. The next field, which is a bit level, would then be tested as the
 * exponent. */
static bool starts_with_id(const struct worktodo_kind *kind, const struct fields *fields)
{
    const char *first = fields->text[0], *second = fields->text[1];
    if (is_primenet_id(first) || means_no_id(first))
        return true;
    if (fields->count < 2 || first[0] == '\0' || strpbrk(first, " \t") != NULL)
        return false;
    uint64_t value = 0;
    uint32_t exponent = 0;
    struct failure ignored;
    bool is_number = numeral_typed(first, &value) != NUMERAL_MALFORMED ||
                     set_parse_member(FAMILY_MERSENNE, first, &exponent, &ignored);
    if (has_general_form(kind))
        return !is_number || strcmp(second, "1") == 0; /* "1" must be k, as no base b is 1 */
    bool one_too_many = fields->count > kind->most_fields;
    bool bits_follow = numeral_typed(second, &value) == NUMERAL_GOOD && value <= MOST_FACTORED_BITS;
    if (!is_number)
        return one_too_many || !bits_follow || !resembles_exponent(first);
    bool thousands = strlen(first) <= 3 && strlen(second) == 3;
    return one_too_many && !bits_follow && !thousands;
}

static bool take_id(struct fields *fields)
{
    const char *id = fields->text[0];
    memmove(fields->text, fields->text + 1, (MOST_FIELDS - 1) * sizeof *fields->text);
    fields->count--;
    fields->id = means_no_id(id) ? NULL : id;
    if (strlen(id) > ASSIGNMENT_MAX_ID_BYTES) {
        return fail(fields->failure, STATUS_USAGE,
                    "the assignment id '%s' is past the limit of %d bytes", text_shown(id).text,
                    ASSIGNMENT_MAX_ID_BYTES);
    }
    return strcmp(text_shown(id).text, id) == 0 ||
           fail(fields->failure, STATUS_USAGE, "the assignment id '%s' has a control character",
                text_shown(id).text);
}

/* Whether the line has one of its keyword's less common layouts. These are matched strictly, so
 * that a truncated or mistyped line of the usual layout is not taken for one. The id must be 32 hex
 * digits, 0 or N/A. The number must begin with 1,2 if the layout is k,b,n,c, and must not be 1
 * otherwise. */
static bool fits_other_layout(const struct worktodo_kind *kind, const struct fields *fields,
                              bool *has_id)
{
    *has_id = is_primenet_id(fields->text[0]) || means_no_id(fields->text[0]);
    size_t count = fields->count - *has_id;
    return count >= kind->least_fields && count <= kind->most_fields &&
           has_general_form(kind) == (strcmp(fields->text[*has_id], "1") == 0) &&
           (!has_general_form(kind) || strcmp(fields->text[*has_id + 1], "2") == 0);
}

/* Splits the line into fields. `*kind` comes in as the keyword's usual layout, and is set to the
 * layout that the line has. */
static bool split_fields(const struct worktodo_kind **kind, char *text, struct fields *fields)
{
    static char absent[] = "";
    for (size_t i = 0; i < MOST_FIELDS; i++)
        fields->text[i] = absent;
    bool length_is_second = false;
    while (text != NULL && fields->count < MOST_FIELDS) {
        char *field = text_trim(strsep(&text, ","));
        if (fields->count <= 1 && strncasecmp(field, "FFT", 3) == 0 && strchr(field, '=') != NULL) {
            length_is_second = fields->count == 1;
        } else {
            fields->text[fields->count++] = field;
        }
    }
    const struct worktodo_kind *usual = *kind;
    bool has_id = false;
    for (const struct worktodo_kind *other = usual + 1; *kind == usual && other->keyword != NULL;
         other++) {
        if (strcmp(other->keyword, usual->keyword) == 0 &&
            fits_other_layout(other, fields, &has_id))
            *kind = other;
    }
    has_id = *kind == usual ? starts_with_id(usual, fields) : has_id;
    if (has_id && !take_id(fields))
        return false;
    fields->after_number = has_general_form(*kind) ? 4 : 1;
    return (fields->count >= (*kind)->least_fields && (has_id || !length_is_second) &&
            fields->count <= (*kind)->most_fields) ||
           fail(fields->failure, STATUS_USAGE, "the line should read %s=[id,]%s", usual->keyword,
                usual->layout);
}

static bool is_integer(const char *text)
{
    text += text[0] == '-' || text[0] == '+';
    return text[0] != '\0' && text[strspn(text, DIGITS)] == '\0';
}

static bool parse_fermat_exponent(const struct worktodo_kind *kind, struct fields *fields,
                                  uint32_t *exponent)
{
    char *const *text = fields->text;
    uint64_t n = 0;
    bool is_fermat = has_general_form(kind) && strcmp(text[0], "1") == 0 &&
                     strcmp(text[1], "2") == 0 && strcmp(text[3] + (text[3][0] == '+'), "1") == 0 &&
                     numeral_typed(text[2], &n) == NUMERAL_GOOD && n > 0 && n <= UINT32_MAX &&
                     (n & (n - 1)) == 0;
    *exponent = (uint32_t)n;
    fields->unsupported = !is_fermat;
    return is_fermat ||
           fail(fields->failure, STATUS_USAGE,
                "this line is not about a Fermat number, whose k,b,n,c is 1,2,n,1 with n "
                "a power of two");
}

static bool parse_exponent(const struct worktodo_kind *kind, struct fields *fields,
                           uint32_t *exponent)
{
    char *const *text = fields->text;
    bool general = has_general_form(kind);
    if (kind->layout[0] == 'm') {
        fields->unsupported = fields->family != FAMILY_FERMAT;
        if (fields->unsupported)
            return fail(fields->failure, STATUS_USAGE, "this line is for 'llsweep fermat'");
        uint64_t index = 0;
        bool good =
            fields_parse_number(fields, text[0], "the Fermat index", 0, MAX_FERMAT_INDEX, &index);
        *exponent = good ? UINT32_C(1) << index : 0;
        return good;
    }
    if (fields->family == FAMILY_FERMAT)
        return parse_fermat_exponent(kind, fields, exponent);
    if (general &&
        (strcmp(text[0], "1") != 0 || strcmp(text[1], "2") != 0 || strcmp(text[3], "-1") != 0)) {
        fields->unsupported = is_integer(text[0]) && is_integer(text[1]) && is_integer(text[3]);
        return fail(fields->failure, STATUS_USAGE,
                    "k,b,n,c = %s,%s,%s,%s is not a Mersenne number, which is 1,2,p,-1",
                    text_shown(text[0]).text, text_shown(text[1]).text, text_shown(text[2]).text,
                    text_shown(text[3]).text);
    }
    const char *written = text[general ? 2 : 0];
    uint64_t value = 0;
    fields->unsupported = numeral_typed(written, &value) == NUMERAL_GOOD && value > UINT32_MAX;
    return set_parse_member(FAMILY_MERSENNE, written, exponent, fields->failure);
}

/* 1 for B1=..., 2 for B2=..., and otherwise 0. */
static int stage_of(const char *text)
{
    text += strspn(text, " \t");
    bool named = toupper((unsigned char)text[0]) == 'B' && (text[1] == '1' || text[1] == '2');
    return named && text[2 + strspn(text + 2, " \t")] == '=' ? text[1] - '0' : 0;
}

/* Takes gpuowl's `B1=n,B2=n;` off the line. A bound of 0 is the same as none. */
static bool parse_bounds(char **line, struct fields *fields, struct search *bounds)
{
    bool good = true;
    while (good && *line != NULL && stage_of(*line) != 0) {
        bool first_stage = stage_of(*line) == 1;
        const char *text = text_trim(strchr(strsep(line, ",;"), '=') + 1);
        if (strcmp(text, "0") == 0)
            continue;
        good = first_stage ? fields_parse_number(fields, text, "B1", 2, FACTOR_MAX_B1, &bounds->b1)
                           : fields_parse_number(fields, text, "B2", 0, FACTOR_MAX_B2, &bounds->b2);
    }
    if (!good)
        return false;
    if (*line != NULL && worktodo_is_line(*line))
        return true;
    fail(fields->failure, STATUS_USAGE,
         "bounds go before the work on its line, as in B1=1000,B2=30000;Pfactor=...");
    return false;
}

/* Applies those bounds to the line's search. On a line that asks for a test, they add P-1 before
 * it. */
static bool apply_bounds(const struct search *bounds, struct fields *fields, struct search *search)
{
    if (bounds->b1 == 0 && bounds->b2 == 0)
        return true;
    if (search->last > 0) {
        return fail(fields->failure, STATUS_USAGE, "%s line has no use for B1= or B2=",
                    search->method == METHOD_TRIAL ? "a Factor" : "an ECM2");
    }
    if (bounds->b1 > 0)
        search->b1 = bounds->b1;
    if (bounds->b2 > 0)
        search->b2 = bounds->b2;
    search->method = METHOD_PM1;
    return true;
}

/* Splits off the quoted list of known factors, by terminating it at its closing quote, and the rest
 * of the line at its last comma. */
static bool close_quotes(const struct worktodo_kind *kind, char *line, struct fields *fields)
{
    char *comma = strrchr(line, ','), *quote = strchr(fields->factors, '"');
    const char *after = quote != NULL ? text_trim(quote + 1) : "?";
    if (!has_general_form(kind)) {
        return fail(fields->failure, STATUS_USAGE, "a %s line takes no known factors",
                    kind->keyword);
    }
    if (comma == NULL || quote == NULL || text_trim(comma + 1)[0] != '\0' ||
        (after[0] != '\0' && after[0] != ';')) {
        return fail(fields->failure, STATUS_USAGE,
                    "known factors end the line, as in ...,\"5399,307687\"");
    }
    *comma = *quote = '\0';
    if (text_trim(fields->factors)[0] == '\0')
        fields->factors = NULL;
    return true;
}

static bool parse_line(char *line, struct fields *fields, struct assignment *assignment)
{
    struct search bounds = {0};
    if (!parse_bounds(&line, fields, &bounds))
        return false;
    char *end = line + strcspn(line, ";\"");
    fields->factors = *end == '"' ? end + 1 : NULL;
    *end = '\0';
    const char *keyword = text_trim(strsep(&line, "="));
    const struct worktodo_kind *kind = worktodo_kinds;
    while (kind->keyword != NULL && strcasecmp(keyword, kind->keyword) != 0)
        kind++;
    if (kind->keyword == NULL) {
        fields->unsupported = true;
        return fail(fields->failure, STATUS_USAGE,
                    "llsweep does no '%s' work; it takes Test, DoubleCheck, PRP, PRPDC, Factor, "
                    "Pminus1, Pfactor and ECM2 lines",
                    text_shown(keyword).text);
    }
    if (fields->factors != NULL && !close_quotes(kind, line, fields))
        return false;
    struct search *search = &assignment->search;
    if (!split_fields(&kind, line, fields) ||
        !parse_exponent(kind, fields, &assignment->exponent) || !kind->parse(fields, assignment) ||
        !apply_bounds(&bounds, fields, search))
        return false;
    fields->unsupported = assignment->test == ASSIGNED_LL && fields->family == FAMILY_FERMAT;
    if (fields->unsupported)
        return fail(fields->failure, STATUS_USAGE, "a Fermat number has no Lucas-Lehmer test");
    assignment->leaves_open &= search->method != METHOD_PM1 || search->b2 == 0;
    if (assignment->leaves_open && search->method == METHOD_PM1)
        search->b2 = USUAL_B2_MULTIPLE * search->b1;
    return true;
}

bool worktodo_is_line(const char *text)
{
    static const char of_mlucas[] = "Fermat,";
    text += strspn(text, " \t");
    text += strncasecmp(text, of_mlucas, strlen(of_mlucas)) == 0 ? strlen(of_mlucas) : 0;
    if (!isalpha((unsigned char)*text))
        return false;
    while (isalnum((unsigned char)*text))
        text++;
    return text[strspn(text, " \t")] == '=';
}

enum worktodo worktodo_parse(char *line, const struct worktodo_context *context,
                             struct assignment *assignment, struct failure *failure)
{
    struct fields fields = {.family = context->family, .failure = failure};
    *assignment = (struct assignment){0};
    if (!parse_line(line, &fields, assignment))
        return fields.unsupported ? WORKTODO_UNSUPPORTED : WORKTODO_MISTAKEN;
    struct modulus number = {context->family, assignment->exponent};
    if (fields.factors != NULL &&
        !given_factors_read(context->factors, number, fields.factors, failure))
        return WORKTODO_MISTAKEN;
    assignment->has_search = method_is_search(assignment->search.method);
    /* As in Prime95, P-1 and curves on a Fermat number treat its published factors as known. */
    if (assignment->test == ASSIGNED_NO_TEST && assignment->search.method != METHOD_TRIAL)
        given_factors_add(context->factors, number, known_fermat_factors(number));
    assignment->id = text_pool_keep(context->ids, fields.id);
    return WORKTODO_GOOD;
}
