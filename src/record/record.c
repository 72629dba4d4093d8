#include "record/record.h"

#include "base/compare.h"
#include "base/memory.h"
#include "computation/factor_list.h"

#include <stdlib.h>

struct record record_blank(struct modulus number)
{
    return (struct record){.number = number, .effort = {.rank = -1, .cpu = -1}};
}

void record_clear(struct record *record)
{
    free(record->searches);
    free(record->tests);
    text_pool_clear(&record->texts);
    *record = record_blank(record->number);
}

void effort_add(struct effort *effort, const struct outcome *outcome)
{
    effort->seconds += outcome->seconds;
    effort->errors += outcome->errors;
    effort->threads = outcome->threads > effort->threads ? outcome->threads : effort->threads;
}

void effort_take_engine(struct effort *effort, const struct outcome *outcome)
{
    effort->engine = outcome->engine;
    effort->fft_length = outcome->fft_length;
    effort->max_roundoff = outcome->max_roundoff;
}

static const char *keep(struct record *record, const char *text)
{
    return text_pool_keep(&record->texts, text);
}

bool record_add_factors(struct record *record, const char *factors)
{
    if (factors == NULL || factors_include(record->factors, factors))
        return false;
    char *joined = NULL;
    if (record->factors != NULL || strchr(factors, '*') != NULL) {
        factors_join(&joined, record->factors);
        factors_join(&joined, factors);
    }
    record->factors = keep(record, joined != NULL ? joined : factors);
    free(joined);
    return true;
}

/* Searches */

static int compare_circumstances(const struct search_result *a, const struct search_result *b)
{
    int order = COMPARE_IN_TURN({a->stopped, b->stopped}, {a->stage, b->stage},
                                {a->finds_unrecorded, b->finds_unrecorded});
    order = order != 0 ? order : compare_texts(a->known, b->known);
    order = order != 0 ? order : compare_texts(a->found, b->found);
    return order != 0 ? order : compare_texts(a->id, b->id);
}

static int compare_searches(const void *left, const void *right)
{
    const struct search_result *a = left, *b = right;
    int order = search_compare(&a->search, &b->search);
    return order != 0 ? order : compare_circumstances(a, b);
}

bool searches_are_alike(const struct search_result *a, const struct search_result *b)
{
    const struct search *x = &a->search, *y = &b->search;
    return x->method == y->method && x->b1 == y->b1 && x->b2 == y->b2 &&
           compare_circumstances(a, b) == 0 && (a->found == NULL || search_compare(x, y) == 0);
}

static void append_search(struct record *record, const struct search_result *result)
{
    record->searches = memory_resize(record->searches, record->search_count + 1, sizeof *result);
    record->searches[record->search_count++] = *result;
}

/* Takes a range out of the search at `index`, which overlaps it. What lies above goes to the end.
 */
static void cut_search(struct record *record, size_t index, struct search range)
{
    struct search_result above = record->searches[index];
    if (above.search.first < range.first) {
        record->searches[index].search.last = range.first - 1;
    } else {
        record->searches[index] = record->searches[--record->search_count];
    }
    above.search.first = range.last + 1;
    if (above.search.last > range.last)
        append_search(record, &above);
}

/* Where like searches overlap, the earlier one stands. Where two of one time meet, as bits 0-20 and
 * 20-24 do, they become one. */
static void settle_searches(struct record *record)
{
    for (bool changed = record->search_count > 1; changed;) {
        changed = false;
        qsort(record->searches, record->search_count, sizeof *record->searches, compare_searches);
        for (size_t i = 0; i < record->search_count && !changed; i++) {
            struct search_result *a = &record->searches[i];
            for (size_t j = i + 1; j < record->search_count && !changed; j++) {
                const struct search_result *b = &record->searches[j];
                bool meets = a->made == b->made && b->search.first - 1 == a->search.last;
                changed = (b->search.first <= a->search.last || meets) && searches_are_alike(a, b);
                if (changed && a->made == b->made) {
                    a->search.last =
                        b->search.last > a->search.last ? b->search.last : a->search.last;
                    record->searches[j] = record->searches[--record->search_count];
                } else if (changed) {
                    cut_search(record, a->made < b->made ? j : i,
                               (a->made < b->made ? a : b)->search);
                }
            }
        }
    }
}

bool record_add_search(struct record *record, const struct search_result *result)
{
    struct search_result added = *result;
    record_add_factors(record, added.known = keep(record, result->known));
    record_add_factors(record, added.found = keep(record, result->found));
    added.id = keep(record, result->id);
    uint64_t known = 0; /* of its range; like searches do not overlap one another */
    for (size_t i = 0; i < record->search_count; i++) {
        struct search part = record->searches[i].search;
        part.first = part.first > added.search.first ? part.first : added.search.first;
        part.last = part.last < added.search.last ? part.last : added.search.last;
        known += part.first <= part.last && searches_are_alike(&record->searches[i], &added)
                     ? search_count(&part)
                     : 0;
    }
    append_search(record, &added);
    settle_searches(record);
    return known < search_count(&added.search);
}

/* Tests */

/* How much a result says. A factor comes between the tests that decide and those that do not. */
enum weight {
    WEIGHT_NONE,
    WEIGHT_INVALID_START,
    WEIGHT_INTERIM_RESIDUE,
    WEIGHT_FACTOR,
    WEIGHT_AT_A_GLANCE,
    WEIGHT_BASE_3_TEST,
    WEIGHT_LUCAS_TEST,
};

static enum weight weight_of_test(const struct outcome *test)
{
    if (test->verdict == VERDICT_UNDECIDED)
        return test->has_residue ? WEIGHT_INTERIM_RESIDUE : WEIGHT_INVALID_START;
    if (!method_is_test(test->method))
        return WEIGHT_AT_A_GLANCE;
    return method_has_proof(test->method) ? WEIGHT_BASE_3_TEST : WEIGHT_LUCAS_TEST;
}

/* 0 for two results of one test. */
static int compare_sequences(const struct outcome *a, const struct outcome *b)
{
    int order = COMPARE_IN_TURN({weight_of_test(b), weight_of_test(a)}, {a->method, b->method},
                                {b->iterations, a->iterations});
    order = order != 0 ? order : compare_texts(a->start, b->start);
    return order != 0 ? order : compare_texts(a->factor, b->factor);
}

static int compare_tests(const void *left, const void *right)
{
    const struct test_result *a = left, *b = right;
    const struct proof_mark *x = &a->outcome.proof, *y = &b->outcome.proof;
    int order = compare_sequences(&a->outcome, &b->outcome);
    order = order != 0 ? order : compare_texts(b->outcome.factors, a->outcome.factors);
    order =
        order != 0 ? order : COMPARE_IN_TURN({y->certified, x->certified}, {y->power, x->power});
    order = order != 0 ? order : strcmp(x->md5, y->md5);
    order = order != 0 ? order : COMPARE_IN_TURN({b->outcome.shift, a->outcome.shift});
    return order != 0 ? order : compare_texts(b->id, a->id);
}

/* What one result of a test has established holds for its other results too. Returns whether
 * `to` has gained anything. */
static bool share_checks(struct test_result *to, const struct test_result *from)
{
    struct outcome *own = &to->outcome;
    const struct outcome *other = &from->outcome;
    if (compare_sequences(own, other) != 0)
        return false;
    struct test_result before = *to;
    to->double_checked |= from->double_checked;
    own->verdict = other->verdict > own->verdict ? other->verdict : own->verdict;
    own->lehmer = own->lehmer != 0 ? own->lehmer : other->lehmer;
    own->proof.certified |= other->proof.certified && strcmp(own->proof.md5, other->proof.md5) == 0;
    return to->double_checked != before.double_checked || own->verdict != before.outcome.verdict ||
           own->lehmer != before.outcome.lehmer ||
           own->proof.certified != before.outcome.proof.certified;
}

static bool is_absent_or_same(const char *text, const char *other)
{
    return text == NULL || text[0] == '\0' || compare_texts(text, other) == 0;
}

static bool says_all_of(const struct test_result *whole, const struct test_result *part)
{
    return compare_sequences(&whole->outcome, &part->outcome) == 0 &&
           is_absent_or_same(part->outcome.factors, whole->outcome.factors) &&
           is_absent_or_same(part->outcome.proof.md5, whole->outcome.proof.md5) &&
           (part->outcome.shift == 0 || part->outcome.shift == whole->outcome.shift) &&
           is_absent_or_same(part->id, whole->id);
}

/* Whether a cofactor is left follows from the factors, so only a verdict on one is kept. */
static struct test_result copy_of_test(struct record *record, const struct test_result *result)
{
    const struct outcome *given = &result->outcome;
    bool judged = cofactor_is_judged(given->cofactor) &&
                  !factors_are_complete(given->factors, record->number);
    struct outcome copy = {
        .number = record->number,
        .verdict = given->verdict,
        .method = given->method,
        .has_residue = given->has_residue,
        .res64 = given->res64,
        .iterations = given->iterations,
        .start = keep(record, given->start),
        .factor = given->method == METHOD_ALGEBRAIC ? keep(record, given->factor) : NULL,
        .factors = judged ? keep(record, given->factors) : NULL,
        .cofactor = judged ? given->cofactor : COFACTOR_UNTESTED,
        .lehmer = given->lehmer,
        .shift = given->shift,
        .proof = given->proof,
    };
    return (struct test_result){copy, result->double_checked, keep(record, result->id),
                                result->made};
}

bool record_add_test(struct record *record, const struct test_result *result)
{
    struct test_result added = copy_of_test(record, result);
    record_add_factors(record, added.outcome.factor);
    record_add_factors(record, result->outcome.factors);
    for (size_t i = 0; i < record->test_count; i++)
        share_checks(&added, &record->tests[i]);

    bool is_new = true, has_checks = false;
    size_t count = 0;
    for (size_t i = 0; i < record->test_count; i++) {
        struct test_result *old = &record->tests[i];
        has_checks |= share_checks(old, &added);
        is_new = is_new && !says_all_of(old, &added);
        if (compare_tests(old, &added) == 0 && added.made < old->made)
            old->made = added.made;
        if (says_all_of(old, &added) || !says_all_of(&added, old))
            record->tests[count++] = *old;
    }
    record->tests = memory_resize(record->tests, count + 1, sizeof added);
    record->tests[count] = added;
    record->test_count = count + is_new;
    qsort(record->tests, record->test_count, sizeof added, compare_tests);
    return is_new || has_checks;
}

void record_stamp(struct record *record, int64_t now, const char *run)
{
    record->effort.finished = now;
    record->effort.run = run;
    for (size_t i = 0; i < record->search_count; i++)
        record->searches[i].made = record->searches[i].made < now ? record->searches[i].made : now;
    for (size_t i = 0; i < record->test_count; i++)
        record->tests[i].made = record->tests[i].made < now ? record->tests[i].made : now;
    settle_searches(record);
}

/* Joining */

static enum weight weight_of(const struct record *record)
{
    enum weight weight = record->test_count > 0 ? weight_of_test(&record->tests->outcome) : 0;
    return record->factors != NULL && weight < WEIGHT_FACTOR ? WEIGHT_FACTOR : weight;
}

/* Costs are not added up, or merging a table twice would double them. The effort that stands is
 * that of the weightier result, and then the greater, since a run adds its cost to the row's. */
static int compare_efforts(const struct record *first, const struct record *second)
{
    const struct effort *a = &first->effort, *b = &second->effort;
    int order = COMPARE_IN_TURN({weight_of(first), weight_of(second)});
    order = order != 0 ? order : (a->seconds > b->seconds) - (a->seconds < b->seconds);
    order = order != 0 ? order
                       : COMPARE_IN_TURN({a->errors, b->errors}, {a->threads, b->threads},
                                         {a->engine, b->engine}, {a->fft_length, b->fft_length},
                                         {(uint64_t)(a->rank + 1), (uint64_t)(b->rank + 1)},
                                         {(uint64_t)(a->cpu + 1), (uint64_t)(b->cpu + 1)});
    order = order != 0 ? order
                       : (a->max_roundoff > b->max_roundoff) - (a->max_roundoff < b->max_roundoff);
    return order != 0 ? order : compare_texts(a->host, b->host);
}

static void join_efforts(struct record *record, const struct record *other)
{
    const struct effort own = record->effort, *theirs = &other->effort;
    if (compare_efforts(record, other) < 0) {
        record->effort = *theirs;
        record->effort.host = keep(record, theirs->host);
    }
    bool are_later = own.finished != theirs->finished ? own.finished < theirs->finished
                                                      : compare_texts(own.run, theirs->run) < 0;
    record->effort.finished = are_later ? theirs->finished : own.finished;
    record->effort.run = are_later ? keep(record, theirs->run) : own.run;
}

bool record_contradicts(const struct record *record, const struct outcome *test)
{
    bool contradicts = record->factors != NULL && test->verdict > VERDICT_COMPOSITE;
    for (size_t i = 0; i < record->test_count; i++)
        contradicts = contradicts || outcomes_contradict(&record->tests[i].outcome, test);
    return contradicts;
}

static bool has_test_against(const struct record *record, const struct record *other)
{
    for (size_t i = 0; i < record->test_count; i++) {
        if (record_contradicts(other, &record->tests[i].outcome))
            return true;
    }
    return false;
}

enum joining record_join(struct record *record, const struct record *other)
{
    if (has_test_against(record, other) || has_test_against(other, record))
        return JOINING_REFUSED;
    join_efforts(record, other);
    if (compare_texts(record->named_proof, other->named_proof) < 0)
        record->named_proof = keep(record, other->named_proof);

    bool added = record_add_factors(record, other->factors);
    for (size_t i = 0; i < other->search_count; i++)
        added |= record_add_search(record, &other->searches[i]);
    for (size_t i = 0; i < other->test_count; i++)
        added |= record_add_test(record, &other->tests[i]);
    return added ? JOINING_ADDED : JOINING_ADDED_NOTHING;
}

static bool is_disproved(const struct outcome *test, const struct record *later)
{
    bool disproved = later->factors != NULL && test->verdict > VERDICT_COMPOSITE;
    for (size_t i = 0; i < later->test_count; i++) {
        const struct test_result *other = &later->tests[i];
        disproved |= (other->double_checked || other->outcome.proof.power > 0) &&
                     outcomes_contradict(test, &other->outcome);
    }
    return disproved;
}

bool record_overrule(struct record *record, const struct record *later)
{
    size_t before = record->test_count;
    record->test_count = 0;
    for (size_t i = 0; i < before; i++) {
        if (!is_disproved(&record->tests[i].outcome, later))
            record->tests[record->test_count++] = record->tests[i];
    }
    return record->test_count < before;
}
