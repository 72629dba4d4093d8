#include "verification/comparison.h"

#include "base/memory.h"
#include "base/note.h"
#include "computation/number.h"
#include "published/published.h"
#include "record/facts.h"
#include "verification/factor_evidence.h"

#include <stdlib.h>
#include <string.h>

/* A list that names no test is assumed to hold Lucas-Lehmer residues, unless one of them matches a
 * PRP row. That may show only late in the comparison, so until then, the results of comparing it
 * with the PRP rows are held here. */
struct as_prp {
    bool confirmed;
    struct comparison_counts counts;
    uint64_t disagreements;
    struct {
        uint64_t line;
        struct buffer text;
    } named[MOST_PROBLEMS_NAMED];
};

struct comparison {
    struct published published;
    struct comparison_counts *counts;
    struct problems *problems;
    struct sorter *sorter;
    uint32_t source;
    bool has_compared;
    struct as_prp as_prp;
    struct buffer text, own, other;
    struct csv_record record;
};

struct comparison *comparison_open(const char *path, struct column_names *names,
                                   struct comparison_counts *counts, struct problems *problems,
                                   struct failure *failure)
{
    struct comparison *comparison = memory_allocate(1, sizeof *comparison);
    comparison->counts = counts;
    comparison->problems = problems;
    if (published_open(&comparison->published, path, failure)) {
        comparison->published.rows.names = names;
        return comparison;
    }
    comparison_close(comparison);
    return NULL;
}

void comparison_close(struct comparison *comparison)
{
    if (comparison == NULL)
        return;
    published_close(&comparison->published);
    for (size_t i = 0; i < MOST_PROBLEMS_NAMED; i++)
        buffer_clear(&comparison->as_prp.named[i].text);
    buffer_clear(&comparison->text);
    buffer_clear(&comparison->own);
    buffer_clear(&comparison->other);
    csv_clear(&comparison->record);
    free(comparison);
}

/* Writes a claim as a line for the sorter. The format of a row will not do, because a claim may
 * lack cells that a row must have. */
static void pack(const struct claim *claim, struct buffer *text)
{
    const struct outcome *outcome = &claim->outcome;
    const uint64_t numbers[] = {
        outcome->number.family,
        outcome->number.exponent,
        outcome->verdict,
        outcome->method,
        outcome->has_residue,
        outcome->res64,
        outcome->iterations,
        (uint64_t)outcome->lehmer + 1,
        claim->hidden_bits,
        claim->test_is_guessed,
        outcome->cofactor,
        claim->is_row_detail,
        claim->has_found,
        claim->search.method,
        claim->search.b1,
        claim->search.b2,
        claim->search.first,
        claim->search.last,
        claim->curves,
        claim->sigma,
        claim->id,
    };
    buffer_reset(text);
    buffer_print(text, "%s,%s,%s", outcome->start != NULL ? outcome->start : "",
                 outcome->factor != NULL ? outcome->factor : "",
                 outcome->factors != NULL ? outcome->factors : "");
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        buffer_add_char(text, ',');
        buffer_add_number(text, numbers[i]);
    }
}

static uint64_t take_number(char ***cell)
{
    return strtoull(*(*cell)++, NULL, 10);
}

static struct claim unpack(const char *text, struct csv_record *record)
{
    struct claim claim = {0};
    struct outcome *outcome = &claim.outcome;
    csv_split(record, text, ',');
    char **cell = record->cells + 3;
    outcome->start = record->cells[0];
    outcome->factor = record->cells[1][0] != '\0' ? record->cells[1] : NULL;
    outcome->factors = record->cells[2][0] != '\0' ? record->cells[2] : NULL;
    outcome->number.family = (enum family)take_number(&cell);
    outcome->number.exponent = (uint32_t)take_number(&cell);
    outcome->verdict = (enum verdict)take_number(&cell);
    outcome->method = (enum method)take_number(&cell);
    outcome->has_residue = take_number(&cell);
    outcome->res64 = take_number(&cell);
    outcome->iterations = take_number(&cell);
    outcome->lehmer = (int)take_number(&cell) - 1;
    claim.hidden_bits = take_number(&cell);
    claim.test_is_guessed = take_number(&cell);
    outcome->cofactor = (enum cofactor)take_number(&cell);
    claim.is_row_detail = take_number(&cell);
    claim.has_found = take_number(&cell);
    claim.search.method = (enum method)take_number(&cell);
    claim.search.b1 = take_number(&cell);
    claim.search.b2 = take_number(&cell);
    claim.search.first = take_number(&cell);
    claim.search.last = take_number(&cell);
    claim.curves = take_number(&cell);
    claim.sigma = take_number(&cell);
    claim.id = take_number(&cell);
    return claim;
}

static void sort_claim(void *context, const struct claim *claim, uint64_t line)
{
    struct comparison *comparison = context;
    if (claim->skip_reason != SKIP_NONE) {
        comparison->counts->skipped[claim->skip_reason]++;
        return;
    }
    struct tag tag = {row_order(claim->outcome.number), line, comparison->source, 0};
    pack(claim, &comparison->text);
    sorter_add(comparison->sorter, tag, comparison->text.text);
}

bool comparison_read(struct comparison *comparison, struct sorter *sorter, uint32_t source)
{
    comparison->sorter = sorter;
    comparison->source = source;
    comparison->published.visit = sort_claim;
    comparison->published.context = comparison;
    bool read = published_read(&comparison->published);
    comparison->problems->count += comparison->published.damaged_lines;
    return read;
}

/* Returns the row's test that should have the same residue as the claim, or NULL. */
static const struct outcome *find_counterpart(const struct record *row, const struct claim *claim)
{
    for (size_t i = 0; i < row->test_count; i++) {
        if (outcomes_share_residue(&row->tests[i].outcome, &claim->outcome))
            return &row->tests[i].outcome;
    }
    return NULL;
}

static bool contradicts(const struct claim *claim, const struct record *row)
{
    const struct outcome *counterpart = find_counterpart(row, claim);
    struct outcome other = claim->outcome;
    other.res64 |= counterpart != NULL ? counterpart->res64 & claim->hidden_bits : 0;
    return record_contradicts(row, &other);
}

static void describe(struct comparison *comparison, const struct claim *claim, uint64_t line,
                     const struct record *row, struct buffer *text)
{
    struct buffer *own = &comparison->own, *other = &comparison->other;
    buffer_reset(own);
    buffer_reset(other);
    const struct outcome shown = row_finding(row), *counterpart = find_counterpart(row, claim);
    row_format_finding(counterpart != NULL ? counterpart : &shown, own);
    row_format_finding(&claim->outcome, other);
    char *res64 = other->text;
    for (size_t column = 0; column < COLUMN_RES64; column++)
        res64 += strcspn(res64, ",") + 1;
    for (unsigned i = 0; claim->outcome.has_residue && i < RES64_DIGITS; i++) {
        if ((claim->hidden_bits >> (60 - 4 * i) & 15) == 15)
            res64[i] = '_';
    }
    buffer_reset(text);
    buffer_print(text, DISAGREEMENT, number_name(row->number).text, comparison->published.path,
                 line, (int)own->length, own->text, (int)other->length, other->text);
}

/* Compares the claim as if it were of a PRP test. `counted` says that it is already counted as
 * compared, because of its verdict. */
static void try_as_prp(struct comparison *comparison, struct claim claim, uint64_t claim_line,
                       const struct record *row, uint64_t line, bool counted)
{
    struct as_prp *as_prp = &comparison->as_prp;
    uint64_t iterations = claim.outcome.iterations;
    claim_set_test(&claim, METHOD_PRP);
    if (iterations != claim.outcome.number.exponent - 2)
        claim.outcome.iterations = iterations;
    if (find_counterpart(row, &claim) == NULL)
        return;
    as_prp->counts.compared += !counted;
    as_prp->counts.residues++;
    as_prp->counts.partial_residues += claim.hidden_bits != 0;
    if (!contradicts(&claim, row)) {
        as_prp->confirmed |= __builtin_popcountll(claim.hidden_bits) <= 32;
    } else if (as_prp->disagreements++ < MOST_PROBLEMS_NAMED) {
        size_t place = as_prp->disagreements - 1;
        as_prp->named[place].line = line;
        describe(comparison, &claim, claim_line, row, &as_prp->named[place].text);
    }
}

void comparison_check(struct comparison *comparison, struct tag tag, const char *text,
                      const struct record *row, uint64_t line)
{
    struct comparison_counts *counts = comparison->counts;
    struct buffer *why = &comparison->text;
    struct claim claim = unpack(text, &comparison->record);
    bool only_search =
        claim.outcome.verdict == VERDICT_UNDECIDED && method_is_search(claim.search.method);
    if (row == NULL) {
        counts->skipped[only_search ? SKIP_NO_FACTOR : SKIP_NOT_IN_TABLE] += !claim.is_row_detail;
        return;
    }
    buffer_reset(why);
    enum evidence cofactors =
        claim.is_row_detail ? EVIDENCE_NONE : evidence_on_cofactors(&claim, row, why);
    enum evidence searches =
        why->length > 0 ? EVIDENCE_NONE : evidence_on_searches(&claim, row, why);
    bool residues = find_counterpart(row, &claim) != NULL;
    bool verdicts =
        record_verdict(row) != VERDICT_UNDECIDED && claim.outcome.verdict != VERDICT_UNDECIDED;
    if (!claim.is_row_detail) {
        bool compared = residues || verdicts || searches != EVIDENCE_NONE;
        comparison->has_compared |= compared;
        counts->compared += compared;
        counts->residues += residues;
        counts->partial_residues += residues && claim.hidden_bits != 0;
        counts->cofactors += cofactors != EVIDENCE_NONE;
        counts->searches += compared && !residues && !verdicts;
        counts->skipped[only_search ? SKIP_NO_FACTOR : SKIP_UNLIKE_ROW] += !compared;
    }
    if (why->length > 0) {
        comparison->has_compared = true;
        problems_add(comparison->problems, line, "%s disagrees with %s, line %" PRIu64 ":%s",
                     number_name(row->number).text, comparison->published.path, tag.line,
                     why->text);
    } else if (contradicts(&claim, row)) {
        describe(comparison, &claim, tag.line, row, &comparison->text);
        problems_add(comparison->problems, line, "%s", comparison->text.text);
    } else if (claim.test_is_guessed && !residues) {
        try_as_prp(comparison, claim, tag.line, row, line, verdicts);
    }
}

static void accept_as_prp(struct comparison *comparison)
{
    const struct as_prp *as_prp = &comparison->as_prp;
    struct comparison_counts *counts = comparison->counts;
    counts->compared += as_prp->counts.compared;
    counts->skipped[SKIP_UNLIKE_ROW] -= as_prp->counts.compared;
    counts->residues += as_prp->counts.residues;
    counts->partial_residues += as_prp->counts.partial_residues;
    size_t named = 0;
    for (; named < as_prp->disagreements && named < MOST_PROBLEMS_NAMED; named++) {
        problems_add(comparison->problems, as_prp->named[named].line, "%s",
                     as_prp->named[named].text.text);
    }
    comparison->problems->count += as_prp->disagreements - named;
}

void comparison_conclude(struct comparison *comparison)
{
    const char *path = comparison->published.path;
    if (comparison->as_prp.confirmed)
        accept_as_prp(comparison);
    if (comparison->has_compared || comparison->as_prp.confirmed)
        return;
    problems_add(comparison->problems, 0, "no row can be compared with one of %s", path);
    if (comparison->as_prp.disagreements > 0) {
        note("%s names no test, and none of its residues is that of a PRP row; if they should be, "
             "add a column test that says prp",
             path);
    }
}
