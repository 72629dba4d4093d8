/* Which of a record's facts the columns show. */
#include "base/compare.h"
#include "computation/number.h"
#include "record/facts.h"
#include "record/result_text.h"
#include "row/aid_cell.h"
#include "row/row.h"

static bool has_lesser_factor(const char *factors, const char *others)
{
    size_t length = strcspn(factors, "*"), other_length = strcspn(others, "*");
    return length != other_length ? length < other_length : strncmp(factors, others, length) < 0;
}

/* Of the searches that found something, the one with the least factor. Or NULL. */
static const struct search_result *find_luckiest(const struct record *record, bool only_curves)
{
    const struct search_result *best = NULL;
    for (size_t i = 0; i < record->search_count; i++) {
        const struct search_result *result = &record->searches[i];
        if (result->found != NULL &&
            (!only_curves || (result->search.method == METHOD_ECM && result->stage > 0)) &&
            (best == NULL || has_lesser_factor(result->found, best->found)))
            best = result;
    }
    return best;
}

/* The searches ascend by method and then by bounds, so this has the highest. Or NULL. */
static const struct search_result *find_last(const struct record *record, enum method method)
{
    for (size_t i = record->search_count; i-- > 0;) {
        if (record->searches[i].search.method == method)
            return &record->searches[i];
    }
    return NULL;
}

struct outcome row_finding(const struct record *record)
{
    const struct test_result *test = record_main_test(record);
    const struct search_result *lucky = test == NULL ? find_luckiest(record, false) : NULL;
    struct outcome shown = {.number = record->number, .method = METHOD_TRIAL};
    if (test != NULL) {
        shown = test->outcome;
    } else if (record->search_count > 0) {
        shown.method =
            (lucky != NULL ? lucky : &record->searches[record->search_count - 1])->search.method;
    }
    shown.verdict = record_verdict(record);
    if (shown.factor == NULL)
        shown.factor = lucky != NULL ? lucky->found : record->factors;
    shown.factors = record->factors;
    shown.cofactor = record_cofactor(record);
    return shown;
}

/* The highest stretch of bits that has no gap. */
static void show_trial_factoring(const struct record *record, struct row *row)
{
    row->bits_from = -1;
    for (size_t i = 0; i < record->search_count; i++) {
        const struct search *search = &record->searches[i].search;
        if (search->method != METHOD_TRIAL || search->first == 0)
            continue;
        if (row->bits_from < 0 || search->first - 1 > row->bits_to)
            row->bits_from = (int64_t)search->first - 1;
        row->bits_to = search->last > row->bits_to ? search->last : row->bits_to;
    }
}

/* The lucky curve's bounds, or else the highest, and all the curves that reached those. */
static void show_curves(const struct record *record, struct row *row)
{
    const struct search_result *lucky = find_luckiest(record, true);
    const struct search_result *shown = lucky != NULL ? lucky : find_last(record, METHOD_ECM);
    if (shown == NULL || shown->search.first == 0)
        return;
    struct search all = {METHOD_ECM, shown->search.b1, shown->search.b2, 1, UINT64_MAX}, gap;
    row->ecm_b1 = all.b1;
    row->ecm_b2 = all.b2;
    row->ecm_stage = shown->stage;
    struct record run = record_blank(record->number); /* in which lucky curves count too */
    for (size_t i = 0; i < record->search_count; i++)
        record_add_search(&run, &(struct search_result){.search = record->searches[i].search});
    row->curves = record_covered(&run, &all);
    uint64_t first = record_first_gap(&run, &all, &gap) && gap.first == 1 ? gap.last + 1 : 1;
    row->sigma = lucky != NULL ? lucky->search.last : first;
    record_clear(&run);
}

static void show_searches(const struct record *record, struct row *row)
{
    show_trial_factoring(record, row);
    show_curves(record, row);
    const struct search_result *pm1 = find_last(record, METHOD_PM1);
    if (row->outcome.method == METHOD_PM1 && find_luckiest(record, false) != NULL)
        pm1 = find_luckiest(record, false);
    bool shows_curves = row->outcome.method == METHOD_ECM;
    row->b1 = pm1 != NULL ? pm1->search.b1 : shows_curves ? row->ecm_b1 : 0;
    row->b2 = pm1 != NULL ? pm1->search.b2 : shows_curves ? row->ecm_b2 : 0;
}

static bool has_proof_or_cofactor(const struct test_result *result)
{
    return result->outcome.factors != NULL || result->outcome.proof.power > 0;
}

/* The columns of the cofactor and the proof count as the main test's only if no other result has
 * either, and a cofactor only if it is the present one. */
static bool is_all_in_columns(const struct record *record, const struct test_result *shown)
{
    bool others_have_one = false;
    for (size_t i = 1; i < record->test_count; i++)
        others_have_one |= has_proof_or_cofactor(&record->tests[i]);
    const char *factors = shown->outcome.factors;
    return !has_proof_or_cofactor(shown) ||
           (!others_have_one && (factors == NULL || compare_texts(factors, record->factors) == 0));
}

void row_format(const struct record *record, const struct row *original, struct buffer *line)
{
    const struct test_result *shown = record_main_test(record), *proved = record_proof(record);
    int64_t finished = record->effort.finished;
    struct buffer searches = {0}, other_tests = {0}, aid = {0};
    for (size_t i = 0; i < record->search_count; i++)
        search_result_write(&record->searches[i], finished, &searches);
    for (size_t i = shown != NULL && is_all_in_columns(record, shown); i < record->test_count; i++)
        test_result_write(&record->tests[i], finished, &other_tests);
    aid_cell_write(record, &aid);
    struct row row = {
        row_finding(record),
        record->effort,
        .tested = shown == NULL || shown->made >= finished ? 0
                  : shown->made > 0                        ? shown->made
                                                           : TESTED_LONG_AGO,
        .double_checked = shown != NULL && shown->double_checked,
        .proof_power = proved != NULL ? proved->outcome.proof.power : 0,
        .proof_md5 = proved != NULL ? proved->outcome.proof.md5 : NULL,
        .certified = record_is_certified(record),
        .aid = aid.text,
        .searches = searches.text,
        .other_tests = other_tests.text,
    };
    row.effort.threads += row.effort.threads == 0;
    show_searches(record, &row);
    for (enum column column = COLUMN_ENGINE; original != NULL && column <= COLUMN_FINISHED;
         column++)
        row.spoilt[column] = original->spoilt[column];
    row.spoilt[COLUMN_RUN] = original != NULL ? original->spoilt[COLUMN_RUN] : NULL;

    row_format_finding(&row.outcome, line);
    buffer_add_char(line, ',');
    buffer_add_number(line, number_digits(record->number));
    for (enum column column = COLUMN_ENGINE; column < COLUMN_COUNT; column++) {
        buffer_add_char(line, ',');
        column_write(column, &row, line);
    }
    buffer_clear(&searches);
    buffer_clear(&other_tests);
    buffer_clear(&aid);
}

void row_format_header(struct buffer *line)
{
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        buffer_print(line, "%s%s", i > 0 ? "," : "", columns[i].name);
}

bool row_fits(const char *line, size_t length, struct failure *failure)
{
    return length <= LINES_MAX_LINE_BYTES ||
           fail(failure, STATUS_FAILED,
                "the row of %.*s would pass the limit of 64 KiB; put further work on it into "
                "another table",
                (int)strcspn(line, ","), line);
}
