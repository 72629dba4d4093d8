#include "record/steps.h"

#include "base/compare.h"
#include "record/facts.h"
#include "record/search_steps.h"

static const char *start_of(const struct goal *goal)
{
    return goal->test.method == METHOD_LL ? goal->test.start.text : "4";
}

bool steps_are_possible(const struct request *request, const struct record *record,
                        struct failure *failure)
{
    struct wishes wishes = wishes_of(request, record);
    struct outcome test = {.start = start_of(wishes.goal),
                           .iterations = wishes.goal->test.iterations,
                           .has_residue = true};
    for (size_t i = 0; i < wishes.test_count; i++) {
        test.method = wishes.tests[i];
        if (!record_admits(record, &test, failure))
            return false;
    }
    return true;
}

/* A factor spares a number its test, unless that is to judge the cofactor, or a line names both the
 * test and the factor. A run that does not search gives a second test to a row that has one. */
static bool is_spared(const struct wishes *wishes, enum method method)
{
    if (wishes->record->factors == NULL || (wishes->cofactor && method_has_proof(method)) ||
        (wishes->tests_are_named && !wishes_have_new_factor(wishes)))
        return false;
    return wishes->lines_search || wishes->goal->search_count > 0 ||
           wishes->record->test_count == 0;
}

static bool has_valid_start(const struct wishes *wishes, const struct step *step)
{
    return step->method != METHOD_LL || step->iterations > 0 ||
           strcmp(start_of(wishes->goal), "4") == 0 ||
           start_is_valid(&wishes->goal->test.start, wishes->record->number);
}

/* Sets the step's proof and cofactor, and returns whether the record lacks either. Work that has to
 * be done anyway keeps up what the record had: a verdict on the cofactor, and a certificate. */
static bool choose_proof_and_cofactor(const struct wishes *wishes, struct step *step)
{
    const struct record *record = wishes->record;
    struct proof_spec *proof = &step->proof;
    if (proof_power_for(&wishes->goal->test.proof, record->number) > 0)
        *proof = wishes->goal->test.proof;
    bool lacks = (wishes->cofactor && record->factors != NULL &&
                  record_cofactor(record) == COFACTOR_UNTESTED) ||
                 (proof->keep && record->proof_file != PROOF_FILE_NAMED) ||
                 (proof->certify &&
                  (!record_is_certified(record) || record->proof_file == PROOF_FILE_OTHER));
    step->of_cofactor = wishes->cofactor;
    for (size_t i = 0; i < record->test_count; i++) {
        step->of_cofactor |= record->tests[i].outcome.factors != NULL;
        proof->certify |= record->tests[i].outcome.proof.certified;
    }
    return lacks;
}

/* The line that asks for a test, or NULL. */
static const struct assignment *line_of_test(const struct request *request, enum method method)
{
    for (size_t i = 0; i < request->line_count; i++) {
        const struct assignment *line = &request->lines[i];
        if ((line->test == ASSIGNED_LL || line->test == ASSIGNED_PRP) &&
            (assigned_method(line->test, request->number.family) == method ||
             !method_is_test(method)))
            return line;
    }
    return NULL;
}

/* A DoubleCheck line with a new id wants an attempt of its own, if those on record had no shift. */
static bool wants_shifted_run(const struct record *record, const struct assignment *line)
{
    bool wants = line != NULL && line->shifted && line->id != NULL;
    for (size_t i = 0; i < record->test_count && wants; i++) {
        const struct test_result *test = &record->tests[i];
        wants = test->outcome.shift == 0 && compare_texts(test->id, line->id) != 0;
    }
    return wants;
}

static void list_test(const struct wishes *wishes, enum method method, struct steps *steps)
{
    /* A probable prime is tested again, since its test goes on to prove it prime. */
    const struct test_result *done = record_verdict(wishes->record) != VERDICT_PROBABLE_PRIME
                                         ? record_test(wishes->record, method)
                                         : NULL;
    struct step plain = {STEP_TEST, .method = method, .iterations = wishes->goal->test.iterations};
    if (done == NULL ? is_spared(wishes, method) : !done->outcome.has_residue)
        return;
    if (done == NULL && !has_valid_start(wishes, &plain)) {
        plain.kind = STEP_SETTLE;
        steps->at[steps->count++] = plain;
        return;
    }
    plain.twice = wishes->goal->double_check && done == NULL;
    const struct assignment *line = line_of_test(wishes->request, method);
    plain.shifted = line != NULL && line->shifted;
    plain.repeats = done != NULL && ((wishes->goal->double_check && !done->double_checked) ||
                                     wants_shifted_run(wishes->record, line));
    struct step full = plain;
    bool lacks = method_has_proof(method) && plain.iterations == 0 &&
                 choose_proof_and_cofactor(wishes, &full);
    if (done == NULL || (lacks && wishes->record->proof_file == PROOF_FILE_NONE)) {
        steps->at[steps->count++] = full;
        return;
    }
    if (plain.repeats)
        steps->at[steps->count++] = plain;
    if (lacks) {
        full.kind = STEP_CERTIFY;
        full.repeats = false;
        full.proof.keep = true;
        steps->at[steps->count++] = full;
    }
}

void steps_needed(const struct request *request, const struct record *record, struct steps *steps)
{
    struct wishes wishes = wishes_of(request, record);
    const struct test_spec *usual = &wishes.goal->test;
    uint32_t exponent = record->number.exponent;
    steps->count = 0;
    bool squares_anyway =
        usual->iterations > 0 && wishes.test_count > 0 && exponent > 2 && exponent % 2 != 0;
    if (!wishes.is_candidate && !squares_anyway) {
        enum method method = wishes.test_count > 0 ? wishes.tests[0] : usual->method;
        steps->at[0] = (struct step){STEP_SETTLE, .method = method,
                                     .iterations = exponent <= 2 ? usual->iterations : 0};
        steps->count = record->test_count == 0 || method_is_test(record->tests->outcome.method);
        return;
    }
    search_steps_list(&wishes, steps);
    for (size_t i = 0; i < wishes.test_count; i++)
        list_test(&wishes, wishes.tests[i], steps);
}

/* Learning */

/* More work on a test belongs to the assignment that the test had, unless a line names another. */
static const char *id_of_test(const struct request *request, const struct record *record,
                              enum method method)
{
    const struct assignment *line = line_of_test(request, method);
    const struct test_result *earlier = record_test(record, method);
    return line != NULL && line->id != NULL ? line->id : earlier != NULL ? earlier->id : NULL;
}

bool steps_learn(const struct request *request, struct record *record, const struct step *step,
                 const struct outcome *outcome)
{
    struct record news = record_blank(record->number);
    if (step_is_search(step)) {
        struct search_result result = {
            step->searching.search,
            .known = record->factors,
            .found = outcome->factors,
            .id = search_steps_id(request, record, step),
            .stopped = outcome->factors != NULL && !step->searching.exhaustive,
            .stage = outcome->stage,
            .made = MADE_JUST_NOW,
        };
        result.search.last = outcome->stage > 0 ? outcome->sigma : result.search.last;
        record_add_search(&news, &result);
    } else {
        record_add_test(&news, &(struct test_result){*outcome, step->twice || step->repeats,
                                                     id_of_test(request, record, outcome->method),
                                                     MADE_JUST_NOW});
    }
    record_overrule(record, &news);
    struct effort effort = record->effort;
    bool joined = record_join(record, &news) != JOINING_REFUSED;
    record->effort = effort;
    record_clear(&news);
    if (joined && outcome->proof.power > 0) {
        record->named_proof = text_pool_keep(&record->texts, outcome->proof.md5);
        if (step->proof.keep || record->proof_file != PROOF_FILE_NONE)
            record->proof_file = PROOF_FILE_NAMED;
    }
    return joined;
}
