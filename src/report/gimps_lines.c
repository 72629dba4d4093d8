#include "report/gimps_lines.h"

#include "base/compare.h"
#include "base/count.h"
#include "base/note.h"
#include "computation/factor_list.h"
#include "computation/number.h"
#include "factor/pm1/pm1.h"
#include "provenance/run_log.h"
#include "record/facts.h"
#include "table/row_proof.h"
#include "table/table_reader.h"
#include "text/json.h"
#include "text/timestamp.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define LONG_RESIDUE_BITS 2048

enum omission {
    OMITTED_FERMAT,
    OMITTED_UNTESTED,
    OMITTED_UNDECIDED,
    OMITTED_START,
    OMITTED_DEPTH,
    OMITTED_FACTORED,
    OMITTED_FINDS,
    OMITTED_UNDATED,
    OMISSION_COUNT,
};

static const char *const omission_reasons[OMISSION_COUNT] = {
    "of Fermat numbers",
    "that needed no test (direct or algebraic)",
    "of tests with no verdict",
    "with a start other than 4",
    "of searches whose depth is not recorded",
    "of numbers that have no cofactor left",
    "of searches for which an older release did not record what they found",
    "with no finishing time to compare with --since",
};

struct exporter {
    const char *table;
    int64_t since;
    uint64_t omitted[OMISSION_COUNT];
    uint64_t bad_proofs;
    struct run_log runs;
    uint64_t unknown_versions; /* of lines */
};

/* OMISSION_COUNT for a test that GIMPS has a line for. */
static enum omission omission_of(const struct record *record, const struct outcome *test)
{
    if (!method_is_test(test->method))
        return OMITTED_UNTESTED;
    if (test->verdict == VERDICT_UNDECIDED)
        return OMITTED_UNDECIDED;
    if (test->method == METHOD_LL)
        return strcmp(test->start, "4") != 0 ? OMITTED_START : OMISSION_COUNT;
    return record_cofactor(record) == COFACTOR_NONE ? OMITTED_FACTORED : OMISSION_COUNT;
}

static void open_line(const struct record *record, const char *status, const char *worktype)
{
    printf("{\"status\":\"%s\",\"exponent\":%" PRIu32 ",\"worktype\":\"%s\"", status,
           record->number.exponent, worktype);
}

/* They need no escaping: the reader lets only digits into them. */
static void print_factors(const char *key, const char *factors)
{
    if (factors == NULL)
        return;
    printf(",\"%s\":[\"", key);
    for (; *factors != '\0'; factors++)
        printf(*factors == '*' ? "\",\"" : "%c", *factors);
    printf("\"]");
}

static void print_id(const char *id)
{
    struct buffer json = {0};
    json_add_text(&json, id);
    printf(",\"aid\":%s", json.text);
    buffer_clear(&json);
}

static void close_line(struct exporter *exporter, const struct record *record, const char *id,
                       int64_t made)
{
    if (id != NULL)
        print_id(id);
    struct run_name version = run_log_version_at(
        &exporter->runs, record->effort.run, made < record->effort.finished ? made : MADE_JUST_NOW);
    exporter->unknown_versions += version.text[0] == '\0';
    printf(",\"program\":{\"name\":\"llsweep\",\"version\":\"%s\"}",
           version.text[0] != '\0' ? version.text : "unknown");
    struct timestamp time = timestamp_format(made);
    if (made > 0)
        printf(",\"timestamp\":\"%.10s %.8s\"", time.text, time.text + 11);
    puts("}");
}

static void print_long_residue(const struct proof *proof)
{
    mpz_t residue;
    mpz_init(residue);
    proof_tested_residue(proof, residue);
    if (mpz_sizeinbase(residue, 2) > LONG_RESIDUE_BITS) {
        mpz_tdiv_r_2exp(residue, residue, LONG_RESIDUE_BITS);
        gmp_printf(",\"res2048\":\"%0*ZX\"", LONG_RESIDUE_BITS / 4, residue);
    }
    mpz_clear(residue);
}

/* A line that tells of a proof promises its file, so one that was dropped is not told of. */
static void print_proof(struct exporter *exporter, const struct outcome *outcome)
{
    bool is_there = row_proof_is_there(exporter->table, outcome->number);
    if (!is_there && outcome->proof.certified)
        return;
    struct proof_file file;
    struct failure cause;
    bool loaded = row_proof_load(exporter->table, outcome, &file, &cause);
    if (loaded && outcome->cofactor != COFACTOR_PROBABLE_PRIME)
        print_long_residue(&file.proof);
    proof_file_close(&file);
    if (is_there && !loaded) {
        note("left out the proof of %s: %s", number_name(outcome->number).text, cause.message);
        exporter->bad_proofs++;
    } else if (outcome->proof.md5[0] != '\0') {
        printf(",\"proof\":{\"version\":2,\"power\":%u,\"hashsize\":%d,\"md5\":\"%s\"}",
               outcome->proof.power, PROOF_USUAL_HASH_BITS, outcome->proof.md5);
    }
}

static void print_test(struct exporter *exporter, const struct record *record,
                       const struct test_result *result)
{
    const struct outcome *test = &result->outcome;
    const struct effort *effort = &record->effort;
    bool composite =
        test->verdict == VERDICT_COMPOSITE && test->cofactor != COFACTOR_PROBABLE_PRIME;
    open_line(record, composite ? "C" : "P", test->method == METHOD_LL ? "LL" : "PRP-3");
    if (composite)
        printf(",\"res64\":\"%016" PRIX64 "\"", test->res64);
    if (composite && test->method == METHOD_PRP)
        printf(",\"residue-type\":%d", test->factors != NULL ? 5 : 1);
    print_factors("known-factors", test->factors);
    if (result == record_proof(record))
        print_proof(exporter, test);
    if (effort->fft_length > 0 && result == record_main_test(record))
        printf(",\"fft-length\":%" PRIu64, effort->fft_length);
    printf(",\"shift-count\":%" PRIu64 ",\"error-code\":\"%08" PRIX64 "\"", test->shift,
           effort->errors);
    close_line(exporter, record, result->id, result->made);
}

static void print_search(struct exporter *exporter, const struct record *record,
                         const struct search_result *result)
{
    static const char *const worktypes[] = {"TF", "P-1", "ECM"};
    const struct search *search = &result->search;
    open_line(record, result->found != NULL ? "F" : "NF", worktypes[search->method - METHOD_TRIAL]);
    print_factors("factors", result->found);
    print_factors("known-factors", result->known);
    if (search->method == METHOD_TRIAL) {
        /* One that stopped did so at its factor's level of bits. */
        uint64_t high = result->stopped ? factors_least_bits(result->found) : search->last;
        printf(",\"bitlo\":%" PRIu64 ",\"bithi\":%" PRIu64 ",\"rangecomplete\":%s",
               (search->first < high ? search->first : high) - 1, high,
               result->stopped ? "false" : "true");
    } else {
        printf(",\"b1\":%" PRIu64, search->b1);
    }
    bool skipped_stage_2 =
        search->method == METHOD_PM1 && result->stopped &&
        (result->stage == 1 || pm1_stopped_early(search, record->number, result->found));
    if (search->b2 > search->b1 && !skipped_stage_2)
        printf(",\"b2\":%" PRIu64, search->b2);
    if (search->method == METHOD_ECM && result->stage > 0)
        printf(",\"sigma\":%" PRIu64 ",\"stage\":%u", search->last, result->stage);
    if (search->method == METHOD_ECM)
        printf(",\"curves\":%" PRIu64, search_count(search));
    close_line(exporter, record, result->id, result->made);
}

/* Of one test's results only the best gets a line, and any with the proof or another id. */
static bool is_superseded(const struct record *record, const struct test_result *result)
{
    const struct test_result *best = record_test(record, result->outcome.method);
    return result != best && result != record_proof(record) &&
           compare_texts(result->id, best->id) == 0;
}

/* Searches that only their times keep apart, such as two runs of curves, get one line. */
static void export_searches(struct exporter *exporter, const struct record *record)
{
    struct record news = record_blank(record->number);
    for (size_t i = 0; i < record->search_count; i++) {
        const struct search_result *result = &record->searches[i];
        struct search_result timeless = *result;
        timeless.made = 0;
        if (result->made >= exporter->since)
            record_add_search(&news, &timeless);
    }
    bool lacks_depth = record->search_count + record->test_count == 0 &&
                       record->effort.finished >= exporter->since;
    bool lacks_finds = false;
    for (size_t i = 0; i < news.search_count; i++) {
        struct search_result *line = &news.searches[i];
        for (size_t j = 0; j < record->search_count; j++) {
            const struct search_result *part = &record->searches[j];
            if (part->search.last == line->search.last && part->made > line->made &&
                searches_are_alike(part, line))
                line->made = part->made;
        }
        bool has_depth = line->search.b1 > 0 || line->search.first > 0;
        lacks_depth |= !has_depth;
        lacks_finds |= line->finds_unrecorded;
        if (has_depth && !line->finds_unrecorded)
            print_search(exporter, record, line);
    }
    exporter->omitted[OMITTED_DEPTH] += lacks_depth;
    exporter->omitted[OMITTED_FINDS] += lacks_finds;
    record_clear(&news);
}

static void export_row(void *context, const struct record *record)
{
    struct exporter *exporter = context;
    if (record->number.family == FAMILY_FERMAT) {
        exporter->omitted[OMITTED_FERMAT]++;
        return;
    }
    exporter->omitted[OMITTED_UNDATED] += exporter->since > 0 && record->effort.finished == 0;
    export_searches(exporter, record);
    for (size_t i = 0; i < record->test_count; i++) {
        const struct test_result *result = &record->tests[i];
        enum omission omission = omission_of(record, &result->outcome);
        if (is_superseded(record, result) || result->made < exporter->since)
            continue;
        if (omission != OMISSION_COUNT) {
            exporter->omitted[omission]++;
        } else {
            print_test(exporter, record, result);
        }
    }
}

bool gimps_lines_print(const char *table, int64_t since, struct failure *failure)
{
    struct exporter exporter = {table, .since = since};
    const uint64_t *omitted = exporter.omitted;
    run_log_gather(&exporter.runs, &table, 1);
    bool exported = table_read(table, export_row, &exporter, failure);
    run_log_clear(&exporter.runs);
    fflush(stdout); /* or a note could land inside a line where both go to one place */
    for (size_t i = 0; i < OMISSION_COUNT; i++) {
        if (omitted[i] > 0) {
            note("left out %" PRIu64 " row%s %s", omitted[i], count_plural(omitted[i]),
                 omission_reasons[i]);
        }
    }
    if (exporter.unknown_versions > 0) {
        note("the version of %" PRIu64 " line%s is unknown, since %s.runs does not record it",
             exporter.unknown_versions, count_plural(exporter.unknown_versions), table);
    }
    return exported && (exporter.bad_proofs == 0 ||
                        fail(failure, STATUS_FAILED, "%" PRIu64 " proof%s did not match the table",
                             exporter.bad_proofs, count_plural(exporter.bad_proofs)));
}
