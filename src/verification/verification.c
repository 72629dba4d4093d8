/* First each row is checked by itself, as it is read. Then all rows are visited in sorted order, to
 * find repeated and missing numbers and to compare them with the claims of the other files. */
#include "verification/verification.h"

#include "base/memory.h"
#include "base/primes.h"
#include "checkpoint/proof_folder.h"
#include "computation/number.h"
#include "record/facts.h"
#include "table/row_proof.h"
#include "table/sorter.h"
#include "table/table_reader.h"
#include "text/numeral.h"
#include "text/text.h"
#include "verification/audit.h"
#include "verification/gaps.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Without --covers, a table is assumed to be of a whole range if it has at least this many rows,
 * and this share of the prime exponents between its first and its last. */
#define RANGE_LEAST_ROWS 10
#define RANGE_LEAST_SHARE 0.9

/* Where a line in the sorter came from. The files of --against are numbered from OTHER up. */
enum source {
    OWN,
    OTHER
};

/* A row as it comes out of the sorter. */
struct sorted_row {
    struct tag tag;
    struct buffer text;
    struct csv_record cells;
    struct record record;
    bool is_parsed;
};

struct table_checker {
    struct verification *verification;
    struct problems problems;
    struct comparison **comparisons; /* one for each other file */
    struct sorter *sorter;
    struct buffer scratch;
    struct set expected;
    bool range_is_guessed;
    bool has_proofs;

    enum family family;
    struct span ends;
    uint64_t prime_exponents;

    /* The rows for --recompute: a uniform sample of those with a residue, by reservoir sampling. */
    struct sorted_row *sample;
    size_t sample_count;
    uint64_t candidates;
    unsigned short random[3];
};

static void sorted_row_set(struct sorted_row *row, struct tag tag, const char *text)
{
    row->tag = tag;
    row->is_parsed = false;
    buffer_set_text(&row->text, text);
}

static struct record *record_of(struct sorted_row *row)
{
    if (!row->is_parsed)
        record_from_line(&row->record, row->text.text, &row->cells);
    row->is_parsed = true;
    return &row->record;
}

static void sorted_row_clear(struct sorted_row *row)
{
    buffer_clear(&row->text);
    csv_clear(&row->cells);
    record_clear(&row->record);
}

static void offer_to_sample(struct table_checker *checker, struct tag tag, const char *text)
{
    size_t place = (size_t)(erand48(checker->random) * (double)++checker->candidates);
    if (checker->sample_count < checker->verification->recompute) {
        place = checker->sample_count++;
        checker->sample = memory_resize(checker->sample, place + 1, sizeof *checker->sample);
        checker->sample[place] = (struct sorted_row){0};
    }
    if (place < checker->sample_count)
        sorted_row_set(&checker->sample[place], tag, text);
}

static void count_row(struct table_checker *checker, const struct outcome *outcome)
{
    struct verification *verification = checker->verification;
    uint32_t exponent = outcome->number.exponent;
    if (verification->rows++ == 0) {
        checker->family = outcome->number.family;
        checker->ends = (struct span){exponent, exponent};
    }
    checker->ends.first = exponent < checker->ends.first ? exponent : checker->ends.first;
    checker->ends.last = exponent > checker->ends.last ? exponent : checker->ends.last;
    checker->prime_exponents += outcome->method != METHOD_ALGEBRAIC;
    verification->primes += outcome->verdict == VERDICT_PRIME;
    verification->undecided += outcome->verdict == VERDICT_UNDECIDED;
    for (const char *factor = outcome->factors; factor != NULL; factor = strchr(factor + 1, '*'))
        verification->factors++;
}

/* A missing proof is not always a problem. A table may have been copied without its folder of
 * proofs, and --certify without --proof keeps none. */
static bool check_proof(struct table_checker *checker, const struct record *record,
                        struct failure *cause)
{
    struct verification *verification = checker->verification;
    if (record_proof(record) == NULL)
        return true;
    const struct outcome *outcome = &record_proof(record)->outcome;
    if (!checker->has_proofs ||
        (outcome->proof.certified && !row_proof_is_there(verification->table, record->number))) {
        verification->proofs_absent++;
        return true;
    }
    struct proof_file file;
    bool matches = row_proof_load(verification->table, outcome, &file, cause);
    const char *problem =
        proof_file_is_unreadable(&file) ? "could not be compared with" : "does not match";
    proof_file_close(&file);
    verification->proofs += matches;
    return matches || fail(cause, STATUS_FAILED, "%s its proof: %s", problem, cause->message);
}

/* Returns false if the row is wrong. */
static bool check_row(struct table_checker *checker, const struct table_reader *reader)
{
    const struct outcome shown = row_finding(&reader->record), *outcome = &shown;
    const char *cell = text_plain(reader->cells[COLUMN_DIGITS]);
    uint64_t digits = number_digits(outcome->number), stated = digits;
    struct failure cause;
    count_row(checker, outcome);
    if (reader->map.position[COLUMN_DIGITS] != NO_SUCH_COLUMN &&
        (numeral_in_cell(cell, &stated) != NUMERAL_GOOD || stated != digits)) {
        fail(&cause, STATUS_FAILED, "has %" PRIu64 " digits, not '%s'", digits,
             text_shown(cell).text);
    } else if (audit_record(&reader->record, &cause) &&
               check_proof(checker, &reader->record, &cause)) {
        return true;
    }
    problems_add(&checker->problems, reader->fields.line, "%s %s",
                 number_name(outcome->number).text, cause.message);
    return false;
}

static bool read_rows(struct table_checker *checker, struct table_reader *reader)
{
    while (table_reader_next(reader)) {
        const struct record *record = &reader->record;
        struct tag tag = {row_order(record->number), reader->fields.line, OWN, 0};
        buffer_reset(&checker->scratch);
        row_format(record, NULL, &checker->scratch);
        sorter_add(checker->sorter, tag, checker->scratch.text);
        const struct outcome *best = record->test_count > 0 ? &record->tests->outcome : NULL;
        if (check_row(checker, reader) && best != NULL && method_is_test(best->method) &&
            best->has_residue)
            offer_to_sample(checker, tag, checker->scratch.text);
    }
    checker->problems.count += reader->damaged_lines;
    if (reader->torn_line != 0)
        problems_add(&checker->problems, reader->torn_line, "the last line is torn");
    return !reader->lines.failed;
}

static bool read_covers(struct table_checker *checker, struct failure *failure)
{
    const struct verification *verification = checker->verification;
    set_clear(&checker->expected);
    checker->expected.family = checker->family;
    for (size_t i = 0; i < verification->cover_count; i++) {
        if (!set_add_text(&checker->expected, verification->covers[i], failure))
            return false;
    }
    set_settle(&checker->expected);
    return true;
}

/* A table does not say which numbers were asked for, but a lost row should be noticed even without
 * --covers. So a table that has nearly all the primes of a range is expected to have them all. A
 * quick estimate comes first, to avoid sieving the range of a sparse table. */
static void guess_range(struct table_checker *checker)
{
    double rows = (double)checker->prime_exponents;
    struct span ends = checker->ends;
    if (checker->family != FAMILY_MERSENNE || rows < RANGE_LEAST_ROWS ||
        prime_count_estimate(ends.first, ends.last) > 3 * rows) {
        return;
    }
    struct prime_stream primes;
    uint64_t count = 0;
    prime_stream_init(&primes, ends.first, ends.last);
    while (prime_stream_next(&primes) != 0)
        count++;
    prime_stream_clear(&primes);
    checker->range_is_guessed = rows >= RANGE_LEAST_SHARE * (double)count;
    if (checker->range_is_guessed)
        set_add_range(&checker->expected, ends.first, ends.last);
}

static void check_gap(struct table_checker *checker, struct gap gap)
{
    /* If the range is only a guess, a longer gap may just lie between two ranges that were
     * swept. */
    if (gap.count == 0 || (checker->range_is_guessed && gap.count > 1 && gap.known_prime == 0))
        return;
    struct buffer *text = &checker->scratch;
    buffer_reset(text);
    if (gap.count == 1) {
        buffer_print(text, "%s is missing%s", number_name(gap.first).text,
                     gap.known_prime != 0 ? ", and is a known prime" : "");
    } else {
        buffer_print(text, "%" PRIu64 " rows are missing, from %s to %s", gap.count,
                     number_name(gap.first).text, number_name(gap.last).text);
        if (gap.known_prime != 0)
            buffer_print(text, ", with the known prime M%" PRIu32, gap.known_prime);
    }
    problems_add(&checker->problems, 0, "%s%s", text->text,
                 checker->range_is_guessed ? " (if that is intended, give the set with --covers)"
                                           : "");
}

static int finding_length(const struct sorted_row *row)
{
    const char *end = row->text.text;
    for (enum column column = 0; column < COLUMN_DIGITS; column++)
        end += strcspn(end, ",") + 1;
    return (int)(end - 1 - row->text.text);
}

/* An unfinished sweep may have a second row for a number, but only one that adds to the first. A
 * row that contradicts it or only repeats it is a problem. */
static void join_rows(struct table_checker *checker, struct sorted_row *first,
                      struct sorted_row *second)
{
    enum joining joining = record_join(record_of(first), record_of(second));
    struct number_name name = number_name(first->record.number);
    if (joining == JOINING_REFUSED) {
        problems_add(&checker->problems, first->tag.line, DISAGREEMENT, name.text,
                     checker->verification->table, second->tag.line, finding_length(first),
                     first->text.text, finding_length(second), second->text.text);
    } else if (joining == JOINING_ADDED_NOTHING) {
        problems_add(&checker->problems, second->tag.line, "%s has a row already, in line %" PRIu64,
                     name.text, first->tag.line);
    }
}

/* Call this after any later rows of the number have been joined to `row`. */
static void check_decided(struct table_checker *checker, struct sorted_row *row)
{
    if (checker->verification->decided && row->text.length > 0 &&
        record_verdict(record_of(row)) == VERDICT_UNDECIDED) {
        problems_add(&checker->problems, row->tag.line, "%s is undecided",
                     number_name(row->record.number).text);
    }
}

static void check_in_order(struct table_checker *checker)
{
    struct gaps gaps;
    struct sorted_row held = {0}, next = {0};
    struct tag tag;
    gaps_init(&gaps, &checker->expected);
    for (const char *text; (text = sorter_next(checker->sorter, &tag)) != NULL;) {
        bool has_row = tag.key == held.tag.key;
        if (tag.source >= OTHER) {
            comparison_check(checker->comparisons[tag.source - OTHER], tag, text,
                             has_row ? record_of(&held) : NULL, held.tag.line);
        } else if (has_row) {
            sorted_row_set(&next, tag, text);
            join_rows(checker, &held, &next);
        } else {
            check_decided(checker, &held);
            sorted_row_set(&held, tag, text);
            check_gap(checker, gaps_before(&gaps, tag.key));
        }
    }
    check_decided(checker, &held);
    struct failure ignored; /* the caller reports it; rows that the sorter lost are not a gap */
    if (sorter_check(checker->sorter, &ignored))
        check_gap(checker, gaps_before(&gaps, UINT64_MAX));
    checker->verification->covered = gaps.found;
    gaps_clear(&gaps);
    sorted_row_clear(&held);
    sorted_row_clear(&next);
}

static void recompute_sample(struct table_checker *checker)
{
    for (size_t i = 0; i < checker->sample_count; i++) {
        const struct record *record = record_of(&checker->sample[i]);
        struct failure cause;
        checker->verification->recomputed++;
        if (!audit_recompute(record, &cause)) {
            problems_add(&checker->problems, checker->sample[i].tag.line, "%s %s",
                         number_name(record->number).text, cause.message);
        }
    }
}

static bool read_others(struct table_checker *checker, struct failure *failure)
{
    const struct verification *verification = checker->verification;
    for (size_t i = 0; i < verification->against_count; i++) {
        if (!comparison_read(checker->comparisons[i], checker->sorter, OTHER + (uint32_t)i))
            return false;
    }
    for (enum column column = 0; column < COLUMN_DIGITS; column++) {
        const char *name = verification->names.of[column];
        if (name != NULL && !verification->names.was_met[column]) {
            return fail(failure, STATUS_USAGE,
                        "--column %s: no header of --against has a column named '%s'",
                        columns[column].name, text_shown(name).text);
        }
    }
    return true;
}

static bool check_all(struct table_checker *checker, struct table_reader *reader,
                      struct failure *failure)
{
    struct verification *verification = checker->verification;
    if (!table_reader_open(reader, verification->table, 0, failure))
        return false;
    for (size_t i = 0; i < verification->against_count; i++) {
        checker->comparisons[i] =
            comparison_open(verification->against[i], &verification->names,
                            &verification->comparison, &checker->problems, failure);
        if (checker->comparisons[i] == NULL)
            return false;
    }
    if (!read_rows(checker, reader) || !read_covers(checker, failure) ||
        !read_others(checker, failure))
        return false;
    if (verification->cover_count == 0)
        guess_range(checker);
    check_in_order(checker);
    if (!sorter_check(checker->sorter, failure))
        return false;
    for (size_t i = 0; i < verification->against_count; i++)
        comparison_conclude(checker->comparisons[i]);
    recompute_sample(checker);
    return true;
}

bool verification_run(struct verification *verification, struct failure *failure)
{
    uint64_t seed = verification->seed;
    struct table_checker checker = {
        .verification = verification,
        .problems.table = verification->table,
        .comparisons =
            memory_allocate(verification->against_count + 1, sizeof(struct comparison *)),
        .has_proofs = proof_folder_exists(verification->table),
        .sorter = sorter_open(NULL, SORTER_USUAL_BYTES),
        .random = {(unsigned short)seed, (unsigned short)(seed >> 16),
                   (unsigned short)(seed >> 32)},
    };
    struct table_reader reader;
    bool checked = check_all(&checker, &reader, failure);
    verification->problems = checker.problems.count;
    table_reader_close(&reader);
    for (size_t i = 0; i < verification->against_count; i++)
        comparison_close(checker.comparisons[i]);
    free(checker.comparisons);
    for (size_t i = 0; i < checker.sample_count; i++)
        sorted_row_clear(&checker.sample[i]);
    free(checker.sample);
    set_clear(&checker.expected);
    buffer_clear(&checker.scratch);
    sorter_close(checker.sorter);
    return checked;
}
