#include "cluster/recording/judging.h"

#include "base/note.h"
#include "checkpoint/checkpoint_folder.h"
#include "computation/number.h"
#include "primality/recurrence.h"
#include "proof/verifier.h"
#include "record/facts.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define MOST_REFUTATIONS 3

/* The checkpoints go too: resuming from them would give the same disagreeing results. */
static void give_up(struct ledger *ledger, struct modulus number, const struct step *step)
{
    ledger_abandon(ledger, number.exponent, step);
    ledger_release(ledger, number.exponent);
}

/* Attempts */

static void ask_for_second_attempt(struct ledger *ledger, unsigned rank, const struct event *event)
{
    uint32_t exponent = event->outcome.number.exponent;
    ballot_add(&ledger_entry(ledger, exponent)->ballot,
               &(struct test_attempt){rank, false, event->outcome});
    schedule_another_attempt(ledger->schedule, &event->step, &exponent, 1, &rank, 1);
}

/* Accepts the outcome, or asks for the check of its proof. Returns false if it contradicts the
 * record, and so needs a second attempt. */
static bool believe(struct ledger *ledger, unsigned rank, const struct step *step,
                    const struct outcome *outcome)
{
    if (outcome->proof.power == 0 || !step->proof.certify)
        return ledger_accept(ledger, rank, step, outcome);
    struct pending_row *entry = ledger_entry(ledger, outcome->number.exponent);
    entry->proved = (struct test_attempt){rank, false, *outcome};
    entry->proved.outcome.start = recurrence_of(outcome->method)->usual_start.text;
    entry->proved_by = *step;
    schedule_certify(ledger->schedule, step, entry->exponent, rank);
    return true;
}

static void confirm(struct ledger *ledger, unsigned rank, const struct event *event)
{
    struct outcome confirmed = event->outcome;
    const struct ballot *ballot = &ledger_entry(ledger, confirmed.number.exponent)->ballot;
    const struct test_attempt *odd = ballot_odd_attempt(ballot);
    if (odd != NULL) {
        char culprit[128] = "the table's row";
        if (odd->rank != NO_RANK) {
            snprintf(culprit, sizeof culprit, "host %s, rank %u,",
                     ledger->rank_infos[odd->rank].host, odd->rank);
        }
        progress_erase(ledger->progress);
        note("warning: %s: %s gave the wrong residue %016" PRIX64
             "; two other runs agree on %016" PRIX64,
             number_name(confirmed.number).text, culprit, odd->outcome.res64, confirmed.res64);
    }
    for (unsigned i = 0; i < ballot->count; i++) {
        confirmed.max_roundoff =
            fmax(confirmed.max_roundoff, ballot->attempts[i].outcome.max_roundoff);
    }
    ledger_charge(ledger, &(struct outcome){confirmed.number,
                                            .errors = ballot->count == BALLOT_MOST_ATTEMPTS});
    struct step step = event->step;
    step.twice = !step.repeats; /* either way, it now counts as double-checked */
    believe(ledger, rank, &step, &confirmed);
}

static void compare_attempts(struct ledger *ledger, unsigned rank, const struct event *event)
{
    struct modulus number = event->outcome.number;
    struct ballot *ballot = &ledger_entry(ledger, number.exponent)->ballot;
    const struct record *record = ledger_record(ledger, number.exponent);
    const struct test_result *first = record_test(record, event->step.method);
    if (ballot->count == 0 && event->step.repeats && first != NULL) {
        struct test_attempt earlier = {NO_RANK, false, first->outcome};
        /* Its own verdict on the cofactor may date from when fewer factors were known. */
        earlier.outcome.cofactor = record_cofactor(record);
        ballot_add(ballot, &earlier);
    }
    enum ruling ruling = ballot_add(
        ballot, &(struct test_attempt){rank, event->kind != EVENT_OUTCOME, event->outcome});
    if (ruling == RULING_CONFIRMED) {
        confirm(ledger, rank, event);
    } else if (ruling == RULING_TRY_AGAIN) {
        progress_erase(ledger->progress);
        note("warning: %s: the two runs do not agree, so a third will decide",
             number_name(number).text);
        const unsigned ranks[] = {ballot->attempts[0].rank, ballot->attempts[1].rank};
        schedule_another_attempt(ledger->schedule, &event->step, &number.exponent, 1, ranks, 2);
    } else if (ruling == RULING_HOPELESS) {
        progress_erase(ledger->progress);
        note("error: %s: no two of its %u runs agree", number_name(number).text, ballot->count);
        give_up(ledger, number, &event->step);
    }
}

static void hear_single_attempt(struct ledger *ledger, unsigned rank, const struct event *event)
{
    struct pending_row *entry = ledger_entry(ledger, event->outcome.number.exponent);
    bool may_doubt = suspects_may_doubt(&ledger->suspects, &event->outcome);
    bool is_doubted = may_doubt && ledger->suspects.ranks[rank].has_erred;
    if (may_doubt && !is_doubted) {
        entry->has_single_attempt = true;
        entry->single_attempt_rank = rank;
    }
    if (is_doubted || !believe(ledger, rank, &event->step, &event->outcome)) {
        entry->has_single_attempt &= !may_doubt;
        ask_for_second_attempt(ledger, rank, event);
    }
}

/* Proofs */

static void warn_of_refutation(struct ledger *ledger, struct modulus number, unsigned prover,
                               unsigned checker, const char *cause, bool is_last)
{
    char maker[128] = "of the table's row";
    if (prover != NO_RANK) {
        snprintf(maker, sizeof maker, "made on %s, rank %u,", ledger->rank_infos[prover].host,
                 prover);
    }
    progress_erase(ledger->progress);
    note("%s: %s: the proof %s fails its check on %s, rank %u: %s; %s",
         is_last ? "error" : "warning", number_name(number).text, maker,
         ledger->rank_infos[checker].host, checker, cause,
         is_last ? "its proofs keep failing" : "the number is tested again");
}

/* Repeats every attempt at the test, away from the host of `avoided_rank`, which may be NO_RANK. */
static void test_again(struct ledger *ledger, struct pending_row *entry, const struct step *test,
                       unsigned avoided_rank)
{
    entry->ballot.count = 0;
    for (unsigned attempt = 0; attempt <= test->twice; attempt++) {
        schedule_retest(ledger->schedule, test, entry->exponent, attempt + test->repeats,
                        avoided_rank);
    }
}

/* If a rank finds its own proof wrong, only that attempt is repeated. If the proof fails a later
 * check, all attempts at the test are. */
static void refute(struct ledger *ledger, unsigned checker, const struct event *event,
                   const char *cause)
{
    struct modulus number = event->outcome.number;
    struct pending_row *entry = ledger_entry(ledger, number.exponent);
    bool own = event->step.kind == STEP_TEST, is_last = ++entry->refutations >= MOST_REFUTATIONS;
    unsigned prover = own ? checker : entry->proved.rank;
    struct step test = event->step;
    test.kind = STEP_TEST;
    ledger_charge(ledger, &(struct outcome){number, .errors = 1});
    warn_of_refutation(ledger, number, prover, checker, cause, is_last);
    if (is_last && own && (test.twice || test.repeats)) {
        compare_attempts(ledger, checker, event); /* another attempt may be under way */
    } else if (is_last) {
        give_up(ledger, number, &test);
    } else if (own) {
        schedule_retest(ledger->schedule, &test, number.exponent, event->attempt, prover);
    } else {
        checkpoint_remove(ledger->workload->workspace, number);
        test_again(ledger, entry, &test, prover);
    }
}

/* No rank can find the proof's file, which does not show that the test was wrong. So the test
 * resumes from whatever it has saved, and no rank is blamed. Returns false if this keeps
 * happening. */
static bool replace_missing_proof(struct ledger *ledger, const struct event *event)
{
    struct pending_row *entry = ledger_entry(ledger, event->outcome.number.exponent);
    if (++entry->refutations >= MOST_REFUTATIONS)
        return false;
    progress_erase(ledger->progress);
    note("warning: %s: its proof is missing, and is made again",
         number_name(event->outcome.number).text);
    struct step test = event->step;
    test.kind = STEP_TEST;
    test_again(ledger, entry, &test, NO_RANK);
    return true;
}

/* Prepares to check a proof that an earlier run left. It must agree with the residue in the table's
 * row. */
static void adopt_old_proof(struct ledger *ledger, struct pending_row *entry,
                            const struct step *step)
{
    struct outcome tested =
        record_test(ledger_record(ledger, entry->exponent), step->method)->outcome;
    tested.cofactor = COFACTOR_UNTESTED;
    tested.proof = (struct proof_mark){0};
    entry->proved = (struct test_attempt){NO_RANK, false, tested};
    entry->proved_by = *step;
    entry->checks_old_proof = true;
}

static void hear_check(struct ledger *ledger, unsigned rank, const struct event *event)
{
    const struct outcome *shown = &event->outcome;
    struct pending_row *entry = ledger_entry(ledger, shown->number.exponent);
    struct outcome proved = entry->proved.outcome;
    struct step step = entry->proved_by;
    struct failure cause;
    if (!verifier_agrees(&proved, shown, &cause)) {
        refute(ledger, rank, event, cause.message);
    } else if (proved.proof.power > 0 && strcmp(proved.proof.md5, shown->proof.md5) != 0) {
        refute(ledger, rank, event, "it is not the file that was written");
    } else {
        proved.proof = shown->proof;
        proved.proof.certified = step.proof.certify;
        proved.factors = ledger_record(ledger, entry->exponent)->factors;
        proved.cofactor =
            step.of_cofactor && proved.factors != NULL ? shown->cofactor : COFACTOR_UNTESTED;
        ledger_accept(ledger, entry->proved.rank != NO_RANK ? entry->proved.rank : rank, &step,
                      &proved);
    }
}

void judging_hear(struct ledger *ledger, unsigned rank, const struct event *event)
{
    const struct step *step = &event->step;
    struct pending_row *entry = ledger_entry(ledger, event->outcome.number.exponent);
    ledger_charge(ledger, &event->outcome);
    if (step->kind == STEP_CERTIFY && entry->proved.outcome.number.exponent == 0)
        adopt_old_proof(ledger, entry, step);

    if (event->kind == EVENT_REFUTED) {
        refute(ledger, rank, event, event->text);
    } else if (step->kind == STEP_TEST &&
               (step->twice || step->repeats || entry->ballot.count > 0)) {
        compare_attempts(ledger, rank, event);
    } else if (event->kind == EVENT_ABANDONED) {
        bool is_missing = step->kind == STEP_CERTIFY && error_is_absence(event->error);
        if (!is_missing || !replace_missing_proof(ledger, event))
            ledger_abandon(ledger, entry->exponent, &(struct step){.kind = STEP_TEST});
    } else if (step->kind == STEP_CERTIFY) {
        hear_check(ledger, rank, event);
    } else {
        hear_single_attempt(ledger, rank, event);
    }
}
