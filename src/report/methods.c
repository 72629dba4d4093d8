#include "report/methods.h"

#include "base/count.h"
#include "record/facts.h"

#include <inttypes.h>

static const char *const titles[METHOD_COUNT] = {
    [METHOD_LL] = "Lucas-Lehmer",
    [METHOD_PRP] = "Base 3 (PRP)",
    [METHOD_QUARTIC] = "Quartic",
    [METHOD_PEPIN] = "P&eacute;pin",
    [METHOD_TRIAL] = "Trial factoring",
    [METHOD_PM1] = "P-1",
    [METHOD_ECM] = "ECM",
    [METHOD_ALGEBRAIC] = "None needed: the exponent is composite",
    [METHOD_DIRECT] = "None needed: the number is tiny",
};

/* Counting */

static void extend(struct value_range *extent, uint64_t value)
{
    if (value > 0 && (extent->least == 0 || value < extent->least))
        extent->least = value;
    extent->most = value > extent->most ? value : extent->most;
}

static void count_test(struct test_tally *tally, const struct record *record, enum method method)
{
    const struct test_result *best = record_test(record, method), *proved = record_proof(record);
    if (best == NULL)
        return;
    bool has_proof = proved != NULL && proved->outcome.method == method;
    tally->numbers++;
    tally->verdicts[best->outcome.verdict]++;
    tally->double_checked += best->double_checked;
    tally->proofs += has_proof;
    tally->certified += has_proof && record_is_certified(record);
}

/* `highest` is the record's last search of its method, which has the highest bounds. */
static void count_depth(struct search_tally *tally, const struct record *record,
                        struct search highest, uint64_t most_bits)
{
    extend(&tally->b1, highest.b1);
    extend(&tally->b2, highest.b2);
    if (highest.method == METHOD_TRIAL && most_bits > 0) {
        struct search all = search_of_bits(0, most_bits);
        extend(&tally->bits, most_bits);
        tally->with_gaps += record_covered(record, &all) < search_count(&all);
    } else if (highest.method == METHOD_ECM) {
        struct search all = {METHOD_ECM, highest.b1, highest.b2, 1, UINT64_MAX};
        extend(&tally->curves, record_covered(record, &all));
    }
}

/* Returns whether the method found a factor. */
static bool count_searches(struct search_tally *tally, const struct record *record,
                           enum method method)
{
    const struct search *highest = NULL;
    uint64_t furthest = 0;
    bool has_found = false;
    for (size_t i = 0; i < record->search_count; i++) {
        const struct search_result *result = &record->searches[i];
        if (result->search.method == method) {
            highest = &result->search;
            furthest = highest->last > furthest ? highest->last : furthest;
            has_found |= result->found != NULL;
        }
    }
    tally->numbers += highest != NULL;
    tally->successes += has_found;
    if (record->factors == NULL && highest != NULL) {
        count_depth(tally, record, *highest, furthest);
    } else if (record->factors == NULL && !verdict_is_positive(record_verdict(record))) {
        tally->passed_over++;
    }
    return has_found;
}

void methods_add(struct methods *methods, const struct record *record)
{
    bool is_explained = record_test(record, METHOD_ALGEBRAIC) != NULL;
    for (enum method method = 0; method < METHOD_COUNT; method++) {
        if (method_is_search(method)) {
            is_explained |= count_searches(&methods->searches[method], record, method);
        } else {
            count_test(&methods->tests[method], record, method);
        }
    }
    methods->given += record->factors != NULL && !is_explained;
}

/* The page */

static void add_count(struct buffer *page, uint64_t count)
{
    buffer_print(page, "<td class=\"n\">%s", count_format(count).text);
}

static void add_tests(struct buffer *page, const struct methods *methods)
{
    struct buffer rows = {0};
    for (enum method method = 0; method < METHOD_COUNT; method++) {
        const struct test_tally *tally = &methods->tests[method];
        if (tally->numbers == 0)
            continue;
        buffer_print(&rows, "\n<tr><td>%s", titles[method]);
        add_count(&rows, tally->numbers);
        add_count(&rows, tally->verdicts[VERDICT_PRIME] + tally->verdicts[VERDICT_PROBABLE_PRIME]);
        add_count(&rows, tally->verdicts[VERDICT_COMPOSITE]);
        add_count(&rows, tally->verdicts[VERDICT_UNDECIDED]);
        add_count(&rows, tally->double_checked);
        add_count(&rows, tally->proofs);
        add_count(&rows, tally->certified);
    }
    if (rows.length > 0) {
        buffer_print(page,
                     "<div class=\"wide\"><table><tr><th>Test<th class=\"n\">Numbers"
                     "<th class=\"n\">Passed<th class=\"n\">Composite<th class=\"n\">Undecided"
                     "<th class=\"n\">Double-checked<th class=\"n\">With a proof"
                     "<th class=\"n\">Certified%s\n</table></div>\n",
                     rows.text);
    }
    buffer_clear(&rows);
}

static void add_extent(struct buffer *page, const char *before, struct value_range extent)
{
    buffer_print(page, "%s%s", before, count_format(extent.least).text);
    if (extent.most > extent.least)
        buffer_print(page, " to %s", count_format(extent.most).text);
}

static void add_depth(struct buffer *page, const struct search_tally *tally)
{
    buffer_add_text(page, "<td class=\"prose\">");
    if (tally->bits.most > 0) {
        add_extent(page, "", tally->bits);
        buffer_add_text(page, " bits");
    }
    if (tally->with_gaps > 0) {
        buffer_print(page, "; %s with some lower bits not searched",
                     count_format(tally->with_gaps).text);
    }
    if (tally->b1.most > 0) {
        add_extent(page, "B1 = ", tally->b1);
        add_extent(page, "; B2 = ", tally->b2);
    }
    if (tally->curves.most > 0) {
        add_extent(page, "; ", tally->curves);
        buffer_print(page, " curve%s", count_plural(tally->curves.most));
    }
}

static void add_searches(struct buffer *page, const struct methods *methods)
{
    struct buffer rows = {0};
    for (enum method method = 0; method < METHOD_COUNT; method++) {
        const struct search_tally *tally = &methods->searches[method];
        if (tally->numbers == 0)
            continue;
        buffer_print(&rows, "\n<tr><td>%s", titles[method]);
        add_count(&rows, tally->numbers);
        add_count(&rows, tally->successes);
        add_depth(&rows, tally);
        add_count(&rows, tally->passed_over);
    }
    if (rows.length == 0) {
        buffer_add_text(page, "<p class=\"note\">No number was searched for factors.</p>\n");
    } else {
        buffer_print(page,
                     "<div class=\"wide\"><table><tr><th>Search<th class=\"n\">Numbers"
                     "<th class=\"n\">Factored<th>Depth, where no factor is known"
                     "<th class=\"n\">Not searched%s\n</table></div>\n<p class=\"note\">"
                     "&ldquo;Not searched&rdquo; leaves out primes, and numbers that have a "
                     "factor.</p>\n",
                     rows.text);
    }
    buffer_clear(&rows);
}

void methods_describe(struct buffer *page, const struct methods *methods)
{
    buffer_add_text(page, "<h2>What each method found</h2>\n");
    add_tests(page, methods);
    add_searches(page, methods);
    if (methods->given > 0) {
        buffer_print(page,
                     "<p class=\"note\">Factors from elsewhere, checked by division: %s "
                     "number%s.</p>\n",
                     count_format(methods->given).text, count_plural(methods->given));
    }
}
