#include "published/json_result.h"

#include "base/memory.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char *const member_names[MEMBER_COUNT] = {
    "exponent",
    "k",
    "b",
    "n",
    "c",
    "worktype",
    "status",
    "res64",
    "residue-type",
    "base",
    "factors",
    "known-factors",
    "res2048",
    "bitlo",
    "bithi",
    "rangecomplete",
    "b1",
    "b2",
    "curves",
    "sigma",
    "aid",
};

void json_result_clear(struct json_result *result)
{
    json_reader_clear(&result->json);
    for (size_t i = 0; i < MEMBER_COUNT; i++)
        buffer_clear(&result->members[i]);
}

const char *json_result_find(const char *text)
{
    /* In the middle of other text, a brace starts an object only if a quoted name or the end of the
     * line follows it. */
    const char *start = text + strspn(text, " \t");
    for (; (text = strchr(text, '{')) != NULL; text++) {
        char first = text[1 + strspn(text + 1, " \t")];
        if (first == '\0' || first == '"' || (text == start && strchr(text, ':') != NULL))
            return text;
    }
    return NULL;
}

static bool spells(const char *text, const char *name)
{
    while (*name != '\0' && (*text == '_' ? '-' : tolower((unsigned char)*text)) == *name) {
        text++;
        name++;
    }
    return *text == '\0' && *name == '\0';
}

static void keep_member(void *context, const char *name, const char *value)
{
    struct json_result *result = context;
    for (enum json_member member = 0; member < MEMBER_COUNT; member++) {
        struct buffer *kept = &result->members[member];
        bool named = spells(name, member_names[member]) ||
                     (member == MEMBER_FACTORS && spells(name, "factor"));
        if (!named || *value == '\0' || strcmp(kept->text, value) == 0)
            continue;
        buffer_add_text(kept, kept->length > 0 ? ", " : "");
        buffer_add_text(kept, value);
    }
}

enum json json_result_parse(struct json_result *result, const char *text)
{
    for (size_t i = 0; i < MEMBER_COUNT; i++)
        buffer_reset(&result->members[i]);
    result->json.visit = keep_member;
    result->json.context = result;
    return json_read_object(&result->json, text);
}

static bool refuse(char *const *members, enum json_member member, const char *cause,
                   struct failure *failure)
{
    if (members[member][0] == '\0')
        return fail(failure, STATUS_FAILED, "the result has no %s", member_names[member]);
    return fail(failure, STATUS_FAILED, "%s '%s' %s", member_names[member],
                text_shown(members[member]).text, cause);
}

static bool read_whole(char *const *members, enum json_member member, uint64_t *value,
                       struct failure *failure)
{
    enum numeral numeral = numeral_in_cell(members[member], value);
    return numeral == NUMERAL_GOOD || refuse(members, member, numeral_complaint(numeral), failure);
}

static bool read_if_given(char *const *members, enum json_member member, uint64_t *value,
                          struct failure *failure)
{
    return members[member][0] == '\0' || read_whole(members, member, value, failure);
}

static bool equals(const char *text, uint64_t wanted)
{
    uint64_t value = 0;
    return numeral_in_cell(text, &value) == NUMERAL_GOOD && value == wanted;
}

/* A result gives its number as an exponent, or as k*b^n+c. If it has only `n`, that is some other
 * number written out in full. */
static bool read_number(char *const *members, struct claim *claim, struct failure *failure)
{
    bool general = members[MEMBER_N][0] != '\0' && members[MEMBER_B][0] != '\0';
    uint64_t exponent = 0;
    int addend = -1;
    if (!general && members[MEMBER_N][0] != '\0' && members[MEMBER_EXPONENT][0] == '\0') {
        claim->skip_reason = SKIP_OTHER_NUMBER;
        return true;
    }
    if (!read_whole(members, general ? MEMBER_N : MEMBER_EXPONENT, &exponent, failure))
        return false;
    if (general) {
        const char *k = members[MEMBER_K], *c = members[MEMBER_C];
        bool power_of_2 = (*k == '\0' || equals(k, 1)) && equals(members[MEMBER_B], 2);
        bool beside = equals(c + (*c == '-' || *c == '+'), 1);
        addend = !power_of_2 || !beside ? 0 : *c == '-' ? -1 : 1;
    }
    claim_set_number(claim, exponent, addend);
    return true;
}

static bool check_long_residue(char *const *members, struct claim *claim, struct failure *failure)
{
    const char *text = members[MEMBER_RES2048];
    size_t length = strlen(text);
    struct res64 end;
    if (length < RES64_DIGITS || !res64_parse(text + length - RES64_DIGITS, RES64_DIGITS, &end))
        return length == 0 || refuse(members, MEMBER_RES2048, "is not in hex digits", failure);
    if (!claim->outcome.has_residue)
        claim_set_residue(claim, end);
    return ((end.value ^ claim->outcome.res64) & ~(end.hidden | claim->hidden_bits)) == 0 ||
           refuse(members, MEMBER_RES64, "is not the end of res2048", failure);
}

static bool read_test(char *const *members, struct claim *claim, struct failure *failure)
{
    struct outcome *outcome = &claim->outcome;
    const char *status = members[MEMBER_STATUS], *residue = members[MEMBER_RES64];
    if (strcasecmp(status, "C") == 0) {
        outcome->verdict = VERDICT_COMPOSITE;
    } else if (strcasecmp(status, "P") == 0) {
        outcome->verdict = outcome->method == METHOD_LL ? VERDICT_PRIME : VERDICT_PROBABLE_PRIME;
    } else if (strcasecmp(status, "F") != 0 && (*status != '\0' || *residue == '\0')) {
        return refuse(members, MEMBER_STATUS, "is not P or C", failure);
    }
    if (*residue != '\0') {
        struct res64 res64;
        if (!res64_parse(residue, strlen(residue), &res64))
            return refuse(members, MEMBER_RES64, "is not 16 hex digits", failure);
        claim_set_residue(claim, res64);
    }
    if (members[MEMBER_KNOWN_FACTORS][0] != '\0') {
        claim->of_cofactor = true;
        claim_set_test(claim, METHOD_PRP);
    }
    return check_long_residue(members, claim, failure) &&
           read_if_given(members, MEMBER_RESIDUE_TYPE, &claim->residue_type, failure) &&
           read_if_given(members, MEMBER_BASE, &claim->base, failure);
}

/* Returns 0 unless the member is a whole number. The search is then compared without that
 * detail. */
static uint64_t count_of(char *const *members, enum json_member member)
{
    uint64_t value = 0;
    return numeral_in_cell(members[member], &value) == NUMERAL_GOOD ? value : 0;
}

static bool are_within(char *factors, const struct search *bits)
{
    bool within = true;
    mpz_t factor;
    mpz_init(factor);
    for (int length = 0; gmp_sscanf(factors, "%Zd%n", factor, &length) == 1;
         factors += (size_t)length + strspn(factors + length, ", ")) {
        within &=
            mpz_sizeinbase(factor, 2) >= bits->first && mpz_sizeinbase(factor, 2) <= bits->last;
    }
    mpz_clear(factor);
    return within;
}

static bool read_trial(char *const *members, struct claim *claim, struct failure *failure)
{
    uint64_t low = 0, high = count_of(members, MEMBER_BITHI);
    if (numeral_in_cell(members[MEMBER_BITLO], &low) != NUMERAL_GOOD || high == 0)
        return true;
    struct search bits = search_of_bits(low, high);
    if (!claim->has_found || strcasecmp(members[MEMBER_RANGECOMPLETE], "true") == 0)
        claim->search = bits;
    return are_within(members[MEMBER_FACTORS], &bits) ||
           refuse(members, MEMBER_FACTORS, "are not all between bitlo and bithi", failure);
}

static bool read_search(char *const *members, enum method method, struct claim *claim,
                        struct failure *failure)
{
    const char *status = members[MEMBER_STATUS];
    if (*status != '\0' && strcasecmp(status, "F") != 0 && strcasecmp(status, "NF") != 0)
        return refuse(members, MEMBER_STATUS, "is not F or NF", failure);
    if (*status == '\0')
        return true;
    claim->id = claim_id(members[MEMBER_AID]);
    if (method == METHOD_TRIAL)
        return read_trial(members, claim, failure);
    uint64_t b1 = count_of(members, MEMBER_B1), b2 = count_of(members, MEMBER_B2);
    if (b1 > 0)
        claim->search = (struct search){method, b1, .b2 = b2 > b1 ? b2 : b1};
    claim->curves = count_of(members, MEMBER_CURVES);
    claim->sigma = count_of(members, MEMBER_SIGMA);
    return true;
}

static const struct {
    const char *worktype;
    enum method method;
} searches[] = {
    {"tf", METHOD_TRIAL}, {"p-1", METHOD_PM1}, {"pm1", METHOD_PM1}, {"ecm", METHOD_ECM}};

static bool read_members(char *const *members, struct claim *claim, struct failure *failure)
{
    if (!read_number(members, claim, failure))
        return false;
    /* New factors must be plain numbers. Known factors need not be, because Prime95 abbreviates a
     * long list of them. */
    if (members[MEMBER_FACTORS][strspn(members[MEMBER_FACTORS], DIGITS ", ")] != '\0')
        return refuse(members, MEMBER_FACTORS, "are not whole numbers", failure);
    bool found = claim->has_found = strpbrk(members[MEMBER_FACTORS], DIGITS) != NULL;
    bool searched = strcasecmp(members[MEMBER_STATUS], "NF") == 0;
    if (found ? searched : strcasecmp(members[MEMBER_STATUS], "F") == 0)
        return refuse(members, MEMBER_FACTORS, "cannot go with the status NF", failure);
    claim->factors = members[MEMBER_FACTORS];
    claim->known = members[MEMBER_KNOWN_FACTORS];
    if (claim_name_test(claim, members[MEMBER_WORKTYPE]))
        return read_test(members, claim, failure);
    if (members[MEMBER_RES64][0] != '\0' && !found)
        return refuse(members, MEMBER_WORKTYPE, "has a residue, but is not LL or PRP", failure);
    for (size_t i = 0; i < COUNT_OF(searches); i++) {
        if (spells(members[MEMBER_WORKTYPE], searches[i].worktype))
            return read_search(members, searches[i].method, claim, failure);
    }
    if (!found && claim->skip_reason == SKIP_NONE)
        claim->skip_reason = searched ? SKIP_NO_FACTOR : SKIP_NO_RESULT;
    return true;
}

enum reading json_result_read(struct json_result *result, struct claim *claim,
                              struct failure *failure)
{
    char *members[MEMBER_COUNT];
    for (size_t i = 0; i < MEMBER_COUNT; i++)
        members[i] = text_plain(result->members[i].text);
    *claim = claim_blank();
    if (members[MEMBER_WORKTYPE][0] == '\0' && members[MEMBER_EXPONENT][0] == '\0' &&
        members[MEMBER_RES64][0] == '\0') {
        return READING_OTHER_KIND;
    }
    return read_members(members, claim, failure) ? READING_CLAIM : READING_DAMAGED;
}
