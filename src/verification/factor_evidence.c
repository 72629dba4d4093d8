#include "verification/factor_evidence.h"

#include "base/primes.h"
#include "computation/factor_list.h"
#include "computation/number.h"

#include <inttypes.h>
#include <stdlib.h>

/* Within these limits, it is cheap to decide whether P-1 must find a given factor. */
#define MOST_SMOOTH_BITS 512
#define MOST_SMOOTH_DIVISOR 65536

/* Cofactors */

/* What the full list of known factors, `all`, shows about the cofactor that is left by the factors
 * in `given`. */
static enum cofactor implied_cofactor(struct modulus number, const char *given, const char *all)
{
    if (!factors_are_news(given, all))
        return COFACTOR_UNTESTED;
    if (!factors_are_complete(all, number))
        return COFACTOR_COMPOSITE;
    return factors_judge_cofactor(given, number);
}

static void describe_cofactor(struct buffer *why, const char *factors, enum cofactor cofactor)
{
    buffer_print(why, "\n  the cofactor of %s is %s", factors, cofactor_name(cofactor));
}

static void weigh(const char *factors, enum cofactor own, enum cofactor other,
                  enum evidence *evidence, struct buffer *why)
{
    if (*evidence == EVIDENCE_CONTRADICTS || !cofactor_is_judged(own) || !cofactor_is_judged(other))
        return;
    *evidence = own == other ? EVIDENCE_AGREES : EVIDENCE_CONTRADICTS;
    if (own != other) {
        describe_cofactor(why, factors, own);
        describe_cofactor(why, factors, other);
    }
}

enum evidence evidence_on_cofactors(const struct claim *claim, const struct record *row,
                                    struct buffer *why)
{
    const struct outcome *other = &claim->outcome;
    enum evidence evidence = EVIDENCE_NONE;
    bool judged =
        cofactor_is_judged(other->cofactor) && !factors_are_complete(other->factors, row->number);
    char *all = NULL;
    factors_join(&all, row->factors);
    factors_join(&all, other->factor);
    if (judged) {
        weigh(other->factors, implied_cofactor(row->number, other->factors, all), other->cofactor,
              &evidence, why);
    }
    for (size_t i = 0; i < row->test_count; i++) {
        const struct outcome *own = &row->tests[i].outcome;
        if (own->factors == NULL)
            continue;
        if (judged && !factors_are_news(own->factors, other->factors) &&
            !factors_are_news(other->factors, own->factors)) {
            weigh(own->factors, own->cofactor, other->cofactor, &evidence, why);
        } else if (factors_are_news(row->factors, all)) {
            weigh(own->factors, own->cofactor, implied_cofactor(row->number, own->factors, all),
                  &evidence, why);
        }
    }
    free(all);
    return evidence;
}

/* Searches */

/* Whether k divides lcm(1, ..., B1), or does after one prime up to B2 is taken out. Changes k. */
static bool is_smooth(mpz_t k, const struct search *bounds)
{
    for (uint64_t divisor = 2;
         divisor <= bounds->b1 && divisor <= MOST_SMOOTH_DIVISOR && mpz_cmp_ui(k, bounds->b1) > 0;
         divisor++) {
        for (uint64_t room = bounds->b1; mpz_divisible_ui_p(k, divisor); room /= divisor) {
            if (room < divisor)
                return false;
            mpz_divexact_ui(k, k, divisor);
        }
    }
    return mpz_cmp_ui(k, bounds->b1) <= 0 ||
           (mpz_cmp_ui(k, bounds->b2) <= 0 && is_prime(mpz_get_ui(k)));
}

static bool must_find(const struct search *search, struct modulus number, const mpz_t factor)
{
    size_t bits = mpz_sizeinbase(factor, 2);
    if (bits > MOST_SMOOTH_BITS || mpz_fdiv_ui(factor, factor_spacing(number)) != 1 ||
        mpz_probab_prime_p(factor, 1) == 0)
        return false;
    if (search->method != METHOD_PM1)
        return search->method == METHOD_TRIAL && bits >= search->first && bits <= search->last;
    mpz_t k;
    mpz_init(k);
    mpz_tdiv_q_ui(k, factor, factor_spacing(number));
    bool smooth = is_smooth(k, search);
    mpz_clear(k);
    return smooth;
}

/* Returns the first of `factors` that the search must have found, but that is not in `listed`, or
 * NULL. Release it with free. */
static char *find_missed(const struct search *search, struct modulus number, const char *listed,
                         const char *factors)
{
    if (!factors_are_news(listed, factors))
        return NULL;
    struct factor_list list = {0};
    char *missed = NULL;
    factor_list_add_text(&list, listed);
    factor_list_add_text(&list, factors);
    for (size_t i = 0; missed == NULL && i < list.count; i++) {
        char *text = decimal_text(list.items[i]);
        if (factors_are_news(listed, text) && must_find(search, number, list.items[i])) {
            missed = text;
        } else {
            free(text);
        }
    }
    factor_list_clear(&list);
    return missed;
}

static void describe_missed(struct buffer *why, const struct search *search, const char *factors)
{
    if (search->method == METHOD_TRIAL) {
        buffer_print(why, "\n  trial factoring from 2^%" PRIu64 " to 2^%" PRIu64, search->first - 1,
                     search->last);
    } else {
        buffer_print(why, "\n  %s with B1 = %" PRIu64 " and B2 = %" PRIu64,
                     search->method == METHOD_PM1 ? "P-1" : "ECM", search->b1, search->b2);
    }
    buffer_print(why, " did not find %s", factors);
}

/* Scores how likely it is that the claim reports this very search of the row. 0 means that it
 * cannot. Different users run different curves, so curves match only by their assignment id or by
 * their count. */
static unsigned match_score(const struct claim *claim, const struct search_result *result)
{
    const struct search *own = &result->search, *other = &claim->search;
    if (own->method != other->method)
        return 0;
    if (own->method == METHOD_TRIAL)
        return own->first <= other->last && other->first <= own->last;
    bool ended_early = own->method == METHOD_PM1 && result->stage == 1 && other->b2 == other->b1;
    if (own->b1 != other->b1 || (own->b2 != other->b2 && !ended_early) ||
        claim_id(result->id) != claim->id)
        return 0;
    if (own->method == METHOD_PM1)
        return 1;
    if (claim->sigma != 0 && (claim->sigma < own->first || claim->sigma > own->last))
        return 0;
    return (claim->id != 0 ? 1U : 0U) + (claim->curves == search_count(own));
}

static enum evidence judge_claimed_search(const struct claim *claim, const struct record *row,
                                          struct buffer *why)
{
    const struct search *search = &claim->search;
    /* Once P-1 has found a factor, it may stop early or report only the smallest one, so it cannot
     * be blamed for missing others. */
    bool went_on = search->method == METHOD_TRIAL || !claim->has_found;
    char *missed =
        went_on ? find_missed(search, row->number, claim->outcome.factor, row->factors) : NULL;
    const char *lacking = NULL;
    unsigned best = 0;
    for (size_t i = 0; i < row->search_count && !claim->is_row_detail; i++) {
        const struct search_result *result = &row->searches[i];
        unsigned like = match_score(claim, result);
        bool lacks = search->method != METHOD_TRIAL &&
                     factors_are_news(claim->outcome.factor, result->found);
        if (like > best || (like == best && !lacks)) {
            best = like;
            lacking = lacks ? result->found : NULL;
        }
    }
    lacking = missed != NULL ? missed : lacking;
    enum evidence evidence = lacking != NULL ? EVIDENCE_CONTRADICTS
                             : best > 0      ? EVIDENCE_AGREES
                                             : EVIDENCE_NONE;
    if (lacking != NULL) {
        buffer_print(why, "\n  it has the factors %s", row->factors);
        describe_missed(why, search, lacking);
    }
    free(missed);
    return evidence;
}

enum evidence evidence_on_searches(const struct claim *claim, const struct record *row,
                                   struct buffer *why)
{
    for (size_t i = 0; i < row->search_count && !claim->is_row_detail; i++) {
        const struct search_result *result = &row->searches[i];
        struct search done = result->search;
        /* Skip a search that may have stopped early. A row from an older release does not always
         * record that. */
        if (result->finds_unrecorded || (result->stopped && done.method != METHOD_TRIAL))
            continue;
        if (result->stopped && factors_least_bits(result->found) <= done.last)
            done.last = factors_least_bits(result->found) - 1;
        char *missed = find_missed(&done, row->number, row->factors, claim->outcome.factor);
        if (missed != NULL) {
            describe_missed(why, &done, missed);
            buffer_print(why, "\n  it has the factors %s", claim->outcome.factor);
            free(missed);
            return EVIDENCE_CONTRADICTS;
        }
    }
    return method_is_search(claim->search.method) ? judge_claimed_search(claim, row, why)
                                                  : EVIDENCE_NONE;
}
