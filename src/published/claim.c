#include "published/claim.h"

#include "computation/factor_list.h"
#include "primality/recurrence.h"
#include "text/numeral.h"
#include "text/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define USUAL_BASE 3

const char *skip_reason_label(enum skip_reason reason)
{
    static const char *const labels[SKIP_COUNT] = {
        [SKIP_NOT_IN_TABLE] = "not in the table",
        [SKIP_UNLIKE_ROW] = "unlike the table's test",
        [SKIP_KNOWN_BAD] = "marked as bad or suspect",
        [SKIP_OTHER_NUMBER] = "numbers of other forms",
        [SKIP_OTHER_BASE] = "PRP bases other than 3",
        [SKIP_OTHER_RESIDUE_TYPE] = "other PRP residue types",
        [SKIP_COFACTOR] = "verdicts on cofactors",
        [SKIP_INTERIM] = "other interim residues",
        [SKIP_NO_FACTOR] = "searches with no factor",
        [SKIP_FALSE_FACTOR] = "factors that do not divide",
        [SKIP_NO_RESULT] = "lines with no result",
    };
    return labels[reason];
}

const char *skip_reason_explanation(enum skip_reason reason)
{
    static const char *const explanations[SKIP_COUNT] = {
        [SKIP_UNLIKE_ROW] = "no test in common with the row, and one side has no verdict",
        [SKIP_OTHER_NUMBER] = "not a Mersenne or Fermat number that a table can hold",
        [SKIP_COFACTOR] = "the line gives neither a residue nor the known factors",
        [SKIP_INTERIM] = "from the middle of a test, in a form that cannot be compared",
        [SKIP_NO_FACTOR] = "the table has nothing to confirm or contradict them",
    };
    return explanations[reason];
}

struct claim claim_blank(void)
{
    return (struct claim){
        .outcome.method = METHOD_TRIAL, .base = USUAL_BASE, .residue_type = RESIDUE_TYPE_FERMAT};
}

void claim_set_number(struct claim *claim, uint64_t exponent, int addend)
{
    bool mersenne = addend == -1 && exponent >= 2;
    bool fermat = addend == 1 && __builtin_popcountll(exponent) == 1;
    if (exponent > UINT32_MAX || !(mersenne || fermat)) {
        claim->skip_reason = SKIP_OTHER_NUMBER;
        return;
    }
    claim->outcome.number =
        (struct modulus){fermat ? FAMILY_FERMAT : FAMILY_MERSENNE, (uint32_t)exponent};
}

void claim_set_test(struct claim *claim, enum method method)
{
    const struct recurrence *recurrence = recurrence_of(method);
    claim->outcome.method = method;
    claim->outcome.start = recurrence->usual_start.text;
    claim->outcome.iterations = recurrence_length(recurrence, claim->outcome.number);
}

bool claim_name_test(struct claim *claim, const char *name)
{
    if (strcasecmp(name, "LL") == 0) {
        claim_set_test(claim, METHOD_LL);
        return true;
    }
    if (strncasecmp(name, "PRP", 3) != 0)
        return false;
    const char *rest = name + 3 + (name[3] == '-');
    if (strcasecmp(rest, "CF") == 0) {
        claim->of_cofactor = true;
    } else if (strcasecmp(rest, ",P-1") == 0) {
        claim->base = 0; /* gpuowl went on from where the first stage of P-1 ended */
    } else if (*rest != '\0' && numeral_typed(rest, &claim->base) != NUMERAL_GOOD) {
        return false;
    }
    claim_set_test(claim, METHOD_PRP);
    return true;
}

void claim_set_residue(struct claim *claim, struct res64 res64)
{
    claim->outcome.has_residue = res64.hidden != UINT64_MAX;
    claim->outcome.res64 = res64.value;
    claim->hidden_bits = res64.hidden;
}

uint64_t claim_id(const char *id)
{
    uint64_t code = 0;
    for (; id != NULL && *id != '\0'; id++)
        code = code * 1000003 + (uint64_t)tolower((unsigned char)*id);
    return code;
}

/* Adds the factors in `text` that divide the number to `list`. Returns false if any does not. */
static bool gather_factors(const char *text, struct modulus number, char **list)
{
    struct buffer factor = {0};
    bool all_divide = true;
    const char *next = text != NULL ? text : "";
    for (size_t length; *(next += strcspn(next, DIGITS)) != '\0'; next += length) {
        length = strspn(next, DIGITS);
        buffer_reset(&factor);
        buffer_add(&factor, next, length);
        const char *trimmed = factor.text + strspn(factor.text, "0");
        if (factors_are_well_formed(trimmed) && factors_divide(trimmed, number)) {
            factors_join(list, trimmed);
        } else if (strncmp(next + length, "..", 2) != 0) { /* a long list may be cut short */
            all_divide = false;
        }
    }
    buffer_clear(&factor);
    return all_divide;
}

static const char *store(struct buffer *storage, const char *text)
{
    buffer_set_text(storage, text != NULL ? text : "");
    return text != NULL ? storage->text : NULL;
}

static bool finish_factors(struct claim *claim, struct claim_storage *storage)
{
    struct outcome *outcome = &claim->outcome;
    const char *known = claim->known != NULL ? claim->known : "";
    char *list = NULL;
    bool all_divide = gather_factors(known, outcome->number, &list);
    /* A claim about a cofactor or a search can be judged only if its list of known factors is
     * complete and correct. */
    bool is_whole = all_divide && known[strspn(known, DIGITS "/*,;()\" \t")] == '\0';
    outcome->factors = store(&storage->known, is_whole ? list : NULL);
    if (outcome->factors == NULL)
        outcome->cofactor = COFACTOR_UNTESTED;
    if (!is_whole)
        claim->search = (struct search){0};
    all_divide &= gather_factors(claim->factors, outcome->number, &list);
    outcome->factor = store(&storage->all, list);
    if (list != NULL && outcome->verdict == VERDICT_UNDECIDED)
        outcome->verdict = VERDICT_COMPOSITE;
    free(list);
    return all_divide;
}

/* Drops the parts of a PRP result that cannot be compared. Returns the reason to give if nothing
 * else is left of the claim, which is SKIP_NO_RESULT if nothing was dropped. */
static enum skip_reason finish_prp(struct claim *claim)
{
    struct outcome *outcome = &claim->outcome;
    bool type_5 = claim->residue_type == RESIDUE_TYPE_COFACTOR;
    bool type_1 = claim->residue_type == RESIDUE_TYPE_FERMAT && !claim->of_cofactor;
    if (claim->of_cofactor && claim->base == USUAL_BASE && outcome->verdict != VERDICT_UNDECIDED) {
        bool prime = verdict_is_positive(outcome->verdict);
        outcome->cofactor = prime ? COFACTOR_PROBABLE_PRIME : COFACTOR_COMPOSITE;
    }
    if (claim->base != USUAL_BASE || (outcome->has_residue && !type_1 && !type_5)) {
        outcome->has_residue = false;
        outcome->verdict = VERDICT_UNDECIDED;
        return claim->base != USUAL_BASE ? SKIP_OTHER_BASE : SKIP_OTHER_RESIDUE_TYPE;
    }
    /* A residue of type 5 may come from the test of a cofactor, even if the line lists no
     * factors. */
    if (claim->of_cofactor || (type_5 && outcome->verdict != VERDICT_COMPOSITE)) {
        outcome->verdict = VERDICT_UNDECIDED;
        return SKIP_COFACTOR;
    }
    return SKIP_NO_RESULT;
}

bool claim_finish(struct claim *claim, struct claim_storage *storage)
{
    if (claim->skip_reason != SKIP_NONE)
        return true;
    enum skip_reason reason =
        claim->outcome.method == METHOD_PRP ? finish_prp(claim) : SKIP_NO_RESULT;
    bool all_divide = finish_factors(claim, storage);
    if (claim->outcome.verdict == VERDICT_UNDECIDED && !claim->outcome.has_residue &&
        !method_is_search(claim->search.method)) {
        bool search = method_is_search(claim->outcome.method);
        claim->skip_reason = !all_divide ? SKIP_FALSE_FACTOR : search ? SKIP_NO_FACTOR : reason;
    }
    return all_divide;
}
