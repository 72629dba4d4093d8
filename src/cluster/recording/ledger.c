#include "cluster/recording/ledger.h"

#include "base/clock.h"
#include "base/count.h"
#include "base/note.h"
#include "computation/number.h"
#include "record/facts.h"

#include <inttypes.h>
#include <stdlib.h>

static struct agenda *agenda_of(const struct ledger *ledger)
{
    return &ledger->workload->model.agenda;
}

void ledger_clear(struct ledger *ledger)
{
    suspects_clear(&ledger->suspects);
    exponent_map_clear(&ledger->pending, pending_row_free);
    while (ledger->obsolete != NULL) {
        struct pending_row *entry = ledger->obsolete;
        ledger->obsolete = entry->next;
        pending_row_free(entry);
    }
}

struct pending_row *ledger_entry(struct ledger *ledger, uint32_t exponent)
{
    return exponent_map_get(&ledger->pending, exponent, sizeof(struct pending_row));
}

struct record *ledger_record(struct ledger *ledger, uint32_t exponent)
{
    return agenda_open(agenda_of(ledger), exponent);
}

void ledger_release(struct ledger *ledger, uint32_t exponent)
{
    struct pending_row *entry = exponent_map_take(&ledger->pending, exponent);
    if (entry != NULL && entry->checkpoint_rank_count > 0) {
        entry->next = ledger->obsolete;
        ledger->obsolete = entry;
    } else {
        pending_row_free(entry);
    }
}

void ledger_charge(struct ledger *ledger, const struct outcome *outcome)
{
    effort_add(&ledger_record(ledger, outcome->number.exponent)->effort, outcome);
    ledger->workload->summary.errors += outcome->errors;
}

/* Rows */

static void announce(struct ledger *ledger, const struct outcome *shown)
{
    if (shown->verdict == VERDICT_PRIME) {
        uint32_t digits = number_digits(shown->number);
        progress_announce(ledger->progress, "%s is prime (%" PRIu32 " digit%s)",
                          number_name(shown->number).text, digits, count_plural(digits));
    }
    if (shown->cofactor == COFACTOR_PROBABLE_PRIME) {
        progress_announce(ledger->progress, "%s has a cofactor that is a probable prime",
                          number_name(shown->number).text);
    }
}

/* A later row of the same number is joined to it when the table is sorted. */
static void append_row(struct ledger *ledger, struct record *record)
{
    record_stamp(record, (int64_t)clock_date(), ledger->run);
    table_append(ledger->workload->table, record);
}

static void write_row(struct ledger *ledger, uint32_t exponent)
{
    struct summary *summary = &ledger->workload->summary;
    struct record *record = ledger_record(ledger, exponent);
    struct pending_row entry = *ledger_entry(ledger, exponent);
    struct outcome shown = row_finding(record);
    append_row(ledger, record);
    if (!entry.is_recheck || shown.verdict == VERDICT_PRIME) {
        announce(ledger, &shown);
        summary_add(summary, &shown);
    }
    summary->proofs += entry.has_new_proof;
    summary->new_factors += entry.has_new_factor;
    summary->written++;
    if (entry.has_single_attempt)
        suspects_remember(&ledger->suspects, entry.single_attempt_rank, record);
    ledger_release(ledger, exponent);
    agenda_close(agenda_of(ledger), exponent);
    if (entry.has_single_attempt && ledger->suspects.ranks[entry.single_attempt_rank].has_erred)
        ledger_suspect(ledger, entry.single_attempt_rank);
}

/* The ends of a step */

static void end_step(struct ledger *ledger, uint32_t exponent, const struct step *step)
{
    struct pending_row *entry = ledger_entry(ledger, exponent);
    if (!entry->is_recheck)
        schedule_step_done(ledger->schedule, entry->checks_old_proof ? STEP_CERTIFY : step->kind);
    campaign_clear(&entry->campaign);
    entry->ballot.count = entry->refutations = entry->proved.outcome.number.exponent = 0;
    entry->checks_old_proof = false;
}

void ledger_abandon(struct ledger *ledger, uint32_t exponent, const struct step *step)
{
    end_step(ledger, exponent, step);
    agenda_close(agenda_of(ledger), exponent);
    ledger->workload->summary.abandoned++;
}

void ledger_go_on(struct ledger *ledger, uint32_t exponent, const struct step *step)
{
    struct steps steps;
    agenda_steps(agenda_of(ledger), exponent, &steps);
    if (steps.count > 0 && step_compare(&steps.at[0], step) == 0) {
        progress_erase(ledger->progress);
        note("error: %s: its result does not answer what was asked",
             number_name(ledger_record(ledger, exponent)->number).text);
        ledger_abandon(ledger, exponent, step);
        return;
    }
    end_step(ledger, exponent, step);
    if (steps.count > 0 && !ledger_entry(ledger, exponent)->is_recheck) {
        /* A test that has ended has no checkpoint, so a stop in the next step would lose it. */
        if (step->kind == STEP_TEST)
            append_row(ledger, ledger_record(ledger, exponent));
        schedule_add(ledger->schedule, exponent);
    } else {
        write_row(ledger, exponent);
    }
}

bool ledger_accept(struct ledger *ledger, unsigned rank, const struct step *step,
                   const struct outcome *outcome)
{
    uint32_t exponent = outcome->number.exponent;
    if (!agenda_learn(agenda_of(ledger), step, outcome))
        return false;
    struct record *record = ledger_record(ledger, exponent);
    struct effort *effort = &record->effort;
    if (step->kind != STEP_CERTIFY &&
        (row_finding(record).method == outcome->method || effort->host == NULL)) {
        effort_take_engine(effort, outcome);
        effort->host = ledger->rank_infos[rank].host;
        effort->rank = rank;
        effort->cpu = ledger->rank_infos[rank].cpu;
    }
    ledger_entry(ledger, exponent)->has_new_proof |= outcome->proof.power > 0;
    ledger_entry(ledger, exponent)->has_new_factor |=
        step_is_search(step) && outcome->factors != NULL;
    ledger_go_on(ledger, exponent, step);
    return true;
}

/* Suspects */

static void reopen(struct ledger *ledger, const struct shelved *row, unsigned rank,
                   enum method method)
{
    struct record *record = ledger_record(ledger, row->exponent);
    struct pending_row *entry = ledger_entry(ledger, row->exponent);
    shelf_get(&ledger->suspects.shelf, row, record);
    entry->is_recheck = true;
    const struct test_result *first = record_test(record, method);
    if (first != NULL)
        ballot_add(&entry->ballot, &(struct test_attempt){rank, false, first->outcome});
}

void ledger_suspect(struct ledger *ledger, unsigned rank)
{
    const struct goal *goal = &agenda_of(ledger)->goal;
    struct suspect suspect = suspects_accuse(&ledger->suspects, rank);
    struct step step = {STEP_TEST,
                        .method = goal->family == FAMILY_FERMAT ? METHOD_QUARTIC : METHOD_LL,
                        .iterations = goal->test.iterations};
    for (size_t first = 0, count = 0; first < suspect.count; first += count) {
        uint32_t exponents[ENGINE_MAX_LANES];
        for (count = 0; count < ENGINE_MAX_LANES && first + count < suspect.count; count++) {
            exponents[count] = suspect.rows[first + count].exponent;
            reopen(ledger, &suspect.rows[first + count], rank, step.method);
        }
        schedule_another_attempt(ledger->schedule, &step, exponents, count, &rank, 1);
    }
    free(suspect.rows);
    ledger->workload->summary.written -= suspect.count;
    if (suspect.count > 0) {
        progress_erase(ledger->progress);
        note("warning: on %s, rank %u: its %zu earlier row%s will be double-checked; if the run "
             "stops before its end, go on with --double-check",
             ledger->rank_infos[rank].host, rank, suspect.count, count_plural(suspect.count));
    }
}
