#include "verification/audit.h"

#include "computation/factor_list.h"
#include "computation/known.h"
#include "primality/recurrence.h"
#include "primality/single_test.h"
#include "primality/test_loop.h"
#include "text/text.h"

#include <inttypes.h>
#include <string.h>

/* Testing the cofactors of all exponents up to this one takes a second or two. Larger ones are
 * checked only by audit_recompute. */
#define LARGEST_AUDITED_COFACTOR 3000

static bool audit_verdict(const struct outcome *outcome, struct failure *failure)
{
    enum verdict known = known_verdict(outcome->number);
    const char *verdict = verdict_name(outcome->verdict);
    if (outcome->verdict == VERDICT_COMPOSITE && known == VERDICT_PRIME)
        return fail(failure, STATUS_FAILED, "is called composite, but is a known prime");
    if (verdict_is_positive(outcome->verdict) && known == VERDICT_COMPOSITE)
        return fail(failure, STATUS_FAILED, "is called %s, but is not a known prime", verdict);
    if (verdict_is_positive(outcome->verdict) && known == VERDICT_UNDECIDED) {
        return fail(failure, STATUS_FAILED,
                    "is called %s, and is larger than any known prime: confirm it elsewhere",
                    verdict);
    }
    if (outcome->lehmer != 0 && outcome->verdict != VERDICT_PRIME)
        return fail(failure, STATUS_FAILED, "is called %s, but has a Lehmer symbol", verdict);
    return true;
}

static bool audit_cofactor(const struct outcome *outcome, struct failure *failure)
{
    if (outcome->factors == NULL || outcome->number.exponent > LARGEST_AUDITED_COFACTOR)
        return true;
    return factors_judge_cofactor(outcome->factors, outcome->number) == outcome->cofactor ||
           fail(failure, STATUS_FAILED, "does not have a cofactor that is %s",
                cofactor_name(outcome->cofactor));
}

static uint64_t res64_of_prime(const struct outcome *outcome)
{
    uint32_t exponent = outcome->number.exponent;
    if (outcome->method == METHOD_PEPIN)
        return exponent < 64 ? UINT64_C(1) << exponent : 0;
    return outcome->method == METHOD_PRP ? 1 : 0;
}

static bool has_usual_start(const struct outcome *outcome)
{
    return strcmp(outcome->start, recurrence_of(outcome->method)->usual_start.text) == 0;
}

static bool has_valid_start(const struct outcome *outcome)
{
    struct start start;
    return has_usual_start(outcome) ||
           (outcome->method == METHOD_LL && outcome->number.exponent % 2 != 0 &&
            start_parse(outcome->start, &start) && start_is_valid(&start, outcome->number));
}

static bool audit_test(const struct outcome *outcome, struct failure *failure)
{
    const char *verdict = verdict_name(outcome->verdict);
    if (outcome->number.exponent <= 2)
        return fail(failure, STATUS_FAILED, "is too small for that test");
    if (outcome->verdict == VERDICT_UNDECIDED) {
        return outcome->has_residue || !has_valid_start(outcome) ||
               fail(failure, STATUS_FAILED, "has a valid start, but no residue");
    }
    if (!has_valid_start(outcome)) {
        return fail(failure, STATUS_FAILED, "is called %s, but start %s decides nothing for it",
                    verdict, text_shown(outcome->start).text);
    }
    uint64_t length = recurrence_length(recurrence_of(outcome->method), outcome->number);
    if (outcome->iterations != length) {
        return fail(failure, STATUS_FAILED,
                    "is called %s after %" PRIu64 " iterations, but its test takes %" PRIu64,
                    verdict, outcome->iterations, length);
    }
    return verdict_is_positive(outcome->verdict) == (outcome->res64 == res64_of_prime(outcome)) ||
           fail(failure, STATUS_FAILED, "is called %s, but has the residue %016" PRIX64, verdict,
                outcome->res64);
}

bool audit_record(const struct record *record, struct failure *failure)
{
    for (size_t i = 0; i < record->test_count; i++) {
        const struct outcome *test = &record->tests[i].outcome;
        if (!audit_verdict(test, failure) || !audit_cofactor(test, failure) ||
            (method_is_test(test->method) && !audit_test(test, failure)))
            return false;
        if (test->method == METHOD_DIRECT && test->number.exponent > 2)
            return fail(failure, STATUS_FAILED, "is too large to be decided without a test");
    }
    return true;
}

static bool recompute_test(const struct outcome *outcome, struct failure *failure)
{
    struct test_spec spec = test_spec_for(outcome->method);
    if (outcome->method == METHOD_LL)
        start_parse(outcome->start, &spec.start);
    if (outcome->verdict == VERDICT_UNDECIDED)
        spec.iterations = outcome->iterations;

    struct single_test single;
    single_test_init(&single);
    single.known_factors = outcome->factors;
    test_run(&spec, &(struct engine_request){.engine = ENGINE_GMP}, &outcome->number, 1,
             &single.supervisor);
    struct outcome again = single.outcome;
    single_test_clear(&single);
    if (!again.has_residue)
        return fail(failure, STATUS_FAILED, "gets no residue when it is recomputed");
    if (again.res64 != outcome->res64) {
        return fail(failure, STATUS_FAILED,
                    "has the residue %016" PRIX64 ", but GMP gets %016" PRIX64, outcome->res64,
                    again.res64);
    }
    if (again.cofactor != outcome->cofactor) {
        return fail(failure, STATUS_FAILED, "has a cofactor that is %s, but GMP finds it %s",
                    cofactor_name(outcome->cofactor), cofactor_name(again.cofactor));
    }
    return outcome->lehmer * again.lehmer >= 0 ||
           fail(failure, STATUS_FAILED, "has the Lehmer symbol %d, but GMP gets %d",
                outcome->lehmer, again.lehmer);
}

bool audit_recompute(const struct record *record, struct failure *failure)
{
    for (size_t i = 0; i < record->test_count; i++) {
        const struct outcome *test = &record->tests[i].outcome;
        if (method_is_test(test->method) && test->has_residue && !recompute_test(test, failure))
            return false;
    }
    return true;
}
