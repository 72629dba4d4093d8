/* From a row's cells to its record, and whether they agree with each other. */
#include "base/compare.h"
#include "computation/factor_list.h"
#include "computation/number.h"
#include "record/facts.h"
#include "record/result_text.h"
#include "row/aid_cell.h"
#include "row/row.h"
#include "text/text.h"

#include <stdlib.h>

bool row_parse(char *const *cells, struct row *row, struct failure *failure)
{
    *row = (struct row){0};
    if (!row_parse_finding(cells, &row->outcome, failure))
        return false;
    for (enum column column = COLUMN_ENGINE; column < COLUMN_COUNT; column++)
        column_read(column, cells[column], row);
    return true;
}

static bool read_factors(struct record *record, const struct outcome *shown,
                         struct failure *failure)
{
    const char *all = shown->factors != NULL ? shown->factors : shown->factor;
    if (all == NULL) {
        return shown->cofactor == COFACTOR_UNTESTED ||
               fail(failure, STATUS_FAILED, "has a cofactor, but no factor");
    }
    if (shown->factor != NULL && !factors_divide(shown->factor, shown->number)) {
        return fail(failure, STATUS_FAILED, "does not have the factor %s",
                    text_shown(shown->factor).text);
    }
    if (compare_texts(all, shown->factor) != 0 &&
        !(factors_are_well_formed(all) && factors_divide(all, shown->number))) {
        return fail(failure, STATUS_FAILED, "does not have all the factors %s",
                    text_shown(all).text);
    }
    record_add_factors(record, all);
    if (!factors_include(record->factors, shown->factor))
        return fail(failure, STATUS_FAILED, "has a factor that is not among its factors");
    return shown->verdict <= VERDICT_COMPOSITE ||
           fail(failure, STATUS_FAILED, "is called %s, but has a factor",
                verdict_name(shown->verdict));
}

/* Releases 1 and 2 had room for one search of each method. They ran them in this order, up to the
 * one that found `factor`, and showed the bounds of the curves in b1 and b2 if P-1 had none. */
static void read_searches_from_columns(struct record *record, const struct row *row)
{
    const struct outcome *shown = &row->outcome;
    uint64_t from = row->bits_from > 0 ? (uint64_t)row->bits_from : 0;
    uint64_t before = row->ecm_stage > 0 ? row->curves - 1 : 0;
    bool has_curves = row->ecm_b1 > 0 && row->curves > 0 && row->sigma > before &&
                      row->sigma - before <= UINT64_MAX - (row->curves - 1);
    bool shows_curves =
        shown->method == METHOD_ECM && row->b1 == row->ecm_b1 && row->b2 == row->ecm_b2;
    struct search searches[] = {
        search_of_bits(from, row->bits_to),
        {METHOD_PM1, row->b1, .b2 = row->b1 > 0 ? row->b2 : 0},
        {METHOD_ECM, row->ecm_b1, row->ecm_b2, row->sigma - before,
         row->sigma - before + (row->curves - 1)},
    };
    bool were_run[] = {
        row->bits_to > from,
        shown->method == METHOD_PM1 ||
            (row->b1 > 0 && shown->method != METHOD_TRIAL && !shows_curves),
        has_curves || shown->method == METHOD_ECM,
    };
    searches[2] = has_curves ? searches[2] : (struct search){.method = METHOD_ECM};
    enum method lucky = has_curves && row->ecm_stage > 0 ? METHOD_ECM : shown->method;
    bool has_found = shown->factor != NULL && method_is_search(lucky);
    char *known = factors_without(record->factors, has_found ? shown->factor : NULL);
    struct buffer room = {0};
    for (size_t i = 0; i < 3; i++) {
        bool stopped = has_found && searches[i].method == lucky;
        struct search_result result = {
            searches[i],
            known,
            .found = stopped ? shown->factor : NULL,
            .id = were_run[i] ? aid_cell_read(row->aid, searches[i].method, &room) : NULL,
            .stopped = stopped,
            .stage = stopped && lucky == METHOD_ECM ? (unsigned)row->ecm_stage : 0,
            .finds_unrecorded = known != NULL && shown->verdict != VERDICT_UNDECIDED &&
                                searches[i].method != shown->method,
            .made = row->effort.finished,
        };
        if (were_run[i])
            record_add_search(record, &result);
    }
    buffer_clear(&room);
    free(known);
}

/* After `other_tests`. If no result there has a cofactor or a proof, those of the columns are the
 * main test's. */
static bool read_main_test(struct record *record, const struct row *row, struct failure *failure)
{
    struct buffer room = {0};
    struct test_result shown = {row->outcome, .double_checked = row->double_checked,
                                .made = row->tested == 0                 ? row->effort.finished
                                        : row->tested == TESTED_LONG_AGO ? 0
                                                                         : row->tested};
    struct outcome *test = &shown.outcome;
    bool has_proof_or_cofactor =
        method_has_proof(test->method) && test->verdict != VERDICT_UNDECIDED;
    for (size_t i = 0; i < record->test_count; i++) {
        const struct outcome *other = &record->tests[i].outcome;
        has_proof_or_cofactor =
            has_proof_or_cofactor && other->factors == NULL && other->proof.power == 0;
    }
    test->factors = record->factors;
    test->cofactor = has_proof_or_cofactor ? test->cofactor : COFACTOR_UNTESTED;
    if (has_proof_or_cofactor && row->proof_power > 0 && row->proof_md5 != NULL) {
        test->proof = (struct proof_mark){(uint8_t)row->proof_power, .certified = row->certified};
        memcpy(test->proof.md5, row->proof_md5, sizeof test->proof.md5);
    }
    if (test->method == METHOD_ALGEBRAIC && test->factor == NULL)
        return fail(failure, STATUS_FAILED, "is called algebraic, but has no factor");
    if (record_contradicts(record, test))
        return fail(failure, STATUS_FAILED, "has a test that contradicts its other tests");
    shown.id = aid_cell_read(row->aid, test->method, &room);
    record_add_test(record, &shown);
    buffer_clear(&room);
    return true;
}

/* A cell that someone has changed must not claim what the rest of the row does not bear out. */
static bool check_main_cells(const struct record *record, const struct row *row,
                             const char *factors, struct failure *failure)
{
    const struct outcome *shown = &row->outcome;
    const struct test_result *proved = record_proof(record);
    if (compare_texts(factors, record->factors) != 0)
        return fail(failure, STATUS_FAILED, "lacks a factor that its searches or tests name");
    if (shown->verdict != VERDICT_UNDECIDED && shown->verdict != record_verdict(record)) {
        return fail(failure, STATUS_FAILED, "is called %s without a test",
                    verdict_name(shown->verdict));
    }
    /* A table may have been cut down to the columns of an older release. */
    if (row->other_tests == NULL && !method_has_proof(shown->method) &&
        shown->cofactor != COFACTOR_NONE)
        return true;
    if (shown->cofactor != COFACTOR_UNTESTED && shown->cofactor != record_cofactor(record)) {
        return fail(failure, STATUS_FAILED, "does not have a cofactor that is %s",
                    cofactor_name(shown->cofactor));
    }
    if (row->other_tests == NULL || (row->proof_md5 == NULL && !row->certified))
        return true;
    return (proved != NULL && compare_texts(row->proof_md5, proved->outcome.proof.md5) == 0 &&
            row->proof_power == proved->outcome.proof.power &&
            (!row->certified || record_is_certified(record))) ||
           fail(failure, STATUS_FAILED, "claims a proof that is not among its tests");
}

static bool read_record(struct record *record, const struct row *row, struct failure *failure)
{
    if (!read_factors(record, &row->outcome, failure))
        return false;
    const char *factors = record->factors;
    record->effort = row->effort;
    record->effort.host = text_pool_keep(&record->texts, row->effort.host);
    record->effort.run = text_pool_keep(&record->texts, row->effort.run);
    if (row->searches == NULL)
        read_searches_from_columns(record, row);
    for (enum column column = COLUMN_SEARCHES; column <= COLUMN_OTHER_TESTS; column++) {
        const char *cell = column == COLUMN_SEARCHES ? row->searches : row->other_tests;
        if (!results_read(cell, record)) {
            return fail(failure, STATUS_FAILED, "cannot have the %s '%s'", columns[column].name,
                        text_shown(cell).text);
        }
    }
    record->named_proof = text_pool_keep(&record->texts, row->proof_md5);
    return (method_is_search(row->outcome.method) || read_main_test(record, row, failure)) &&
           check_main_cells(record, row, factors, failure);
}

bool record_from_row(struct record *record, const struct row *row, struct failure *failure)
{
    record_clear(record);
    record->number = row->outcome.number;
    return read_record(record, row, failure) ||
           fail(failure, STATUS_FAILED, "%s %s", number_name(record->number).text,
                failure->message);
}

void record_from_line(struct record *record, const char *line, struct csv_record *cells)
{
    struct failure impossible;
    struct row row;
    csv_split(cells, line, ',');
    row_parse(cells->cells, &row, &impossible);
    record_from_row(record, &row, &impossible);
}
