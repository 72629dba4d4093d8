#include "primality/test_state.h"

#include "computation/number.h"
#include "primality/cofactor.h"
#include "primality/term_check.h"

#include <inttypes.h>
#include <stdio.h>

#define MAX_SETBACKS 5
#define MAX_CONFIRMATIONS 3

/* The layout of a snapshot. Checkpoints keep it, so only ever append. */
enum {
    COUNTER_POSITION,
    COUNTER_VERIFIED_AT,
    COUNTER_CONFIRMING,
    COUNTER_BLOCK,
    COUNTER_THREADS, /* left out while it is 1 */
};
enum {
    RESIDUE_TERM,
    RESIDUE_VERIFIED,
    RESIDUE_PRODUCT,
    RESIDUE_END_TERM,
    RESIDUE_COUNT,
};

/* A snapshot, and the text that it borrows. */
struct labelled_snapshot {
    struct snapshot snapshot;
    char settings[sizeof(struct start) + 48];
};

static void choose_stage(struct test_state *test, bool confirming)
{
    const struct test_spec *spec = test->spec;
    test->confirming = confirming;
    test->proof_power = confirming ? 0 : proof_power_for(&spec->proof, test->outcome.number);
    test->recurrence = recurrence_of(confirming ? METHOD_LL : spec->method);
    test->start = confirming ? &test->recurrence->usual_start : &spec->start;
    test->end = spec->iterations > 0
                    ? spec->iterations
                    : recurrence_length(test->recurrence, test->outcome.number) - 1;
}

static void label_snapshot(struct labelled_snapshot *labelled, const struct test_state *test)
{
    const struct test_spec *spec = test->spec;
    char limit[40] = "";
    if (spec->iterations > 0)
        snprintf(limit, sizeof limit, " iterations=%" PRIu64, spec->iterations);
    snprintf(labelled->settings, sizeof labelled->settings, "start=%s%s", spec->start.text, limit);
    snapshot_begin(&labelled->snapshot, test->outcome.number, spec->method, spec->attempt,
                   labelled->settings);
}

/* Swapped and not copied, since a residue can be hundreds of megabytes. */
static void swap_residues(struct test_state *test, struct snapshot *snapshot)
{
    mpz_swap(test->term, snapshot->residues[RESIDUE_TERM]);
    mpz_swap(test->verified, snapshot->residues[RESIDUE_VERIFIED]);
    mpz_swap(test->product, snapshot->residues[RESIDUE_PRODUCT]);
    mpz_swap(test->end_term, snapshot->residues[RESIDUE_END_TERM]);
}

void test_state_save(struct test_state *test)
{
    struct labelled_snapshot labelled;
    struct snapshot *snapshot = &labelled.snapshot;
    label_snapshot(&labelled, test);
    snapshot->done = test->position < test->end ? test->position : test->end;
    snapshot->total = test->end + (test->spec->iterations == 0);
    snapshot->errors = test->outcome.errors;
    snapshot->max_roundoff = test->outcome.max_roundoff;
    snapshot->seconds = test->outcome.seconds;
    snapshot->counter_count = COUNTER_THREADS + (test->outcome.threads > 1);
    snapshot->counters[COUNTER_THREADS] = test->outcome.threads;
    snapshot->counters[COUNTER_POSITION] = test->position;
    snapshot->counters[COUNTER_VERIFIED_AT] = test->verified_at;
    snapshot->counters[COUNTER_CONFIRMING] = test->confirming;
    snapshot->counters[COUNTER_BLOCK] = test->block;
    snapshot->residue_count = RESIDUE_COUNT;
    swap_residues(test, snapshot);
    supervisor_save(test->supervisor, snapshot);
    swap_residues(test, snapshot);
    snapshot_clear(snapshot);
}

/* False, leaving the test to be set again, if the snapshot's parts do not fit together. */
static bool adopt(struct test_state *test, struct snapshot *snapshot)
{
    bool confirming = snapshot->counters[COUNTER_CONFIRMING] != 0;
    if (snapshot->counter_count < COUNTER_THREADS || snapshot->residue_count < RESIDUE_COUNT ||
        (confirming && (test->spec->method != METHOD_PRP || test->spec->iterations > 0))) {
        return false;
    }
    choose_stage(test, confirming);
    test->position = snapshot->counters[COUNTER_POSITION];
    test->verified_at = snapshot->counters[COUNTER_VERIFIED_AT];
    test->block = snapshot->counters[COUNTER_BLOCK];
    bool in_interval = test_state_has_gerbicz(test) && test->position > test->verified_at;
    if (test->verified_at > test->position || test->verified_at > test->end ||
        (test->block > 0) != in_interval || test->block > test->end ||
        (test->position > test->end && !in_interval)) {
        return false;
    }
    for (unsigned i = 0; i < RESIDUE_COUNT; i++)
        modulus_reduce(snapshot->residues[i], test->outcome.number);
    swap_residues(test, snapshot);
    test->outcome.errors = snapshot->errors;
    test->outcome.max_roundoff = snapshot->max_roundoff;
    test->outcome.seconds = snapshot->seconds;
    if (snapshot->counter_count > COUNTER_THREADS)
        test->outcome.threads = (unsigned)snapshot->counters[COUNTER_THREADS];
    return true;
}

/* A checksum shows that a snapshot is what was saved, not that what was saved was right. Every
 * retry goes back to the verified term, so no later check could mend that one. */
static bool verified_term_can_be_true(struct test_state *test)
{
    struct modulus number = test->outcome.number;
    if (test->position == test->verified_at && mpz_cmp(test->term, test->verified) != 0)
        return false;
    mpz_t opening;
    mpz_init(opening);
    bool is_opening = start_opening(opening, test->start, number, test->end) == test->verified_at;
    bool same = mpz_cmp(opening, test->verified) == 0;
    mpz_clear(opening);
    struct term_statement statement = {test->recurrence, test->start, number, test->verified_at,
                                       test->verified};
    return is_opening ? same
                      : term_check(&statement, test->spec->iterations == 0) == TERM_PLAUSIBLE;
}

/* From the newest snapshot, or else the one before. */
static bool restore(struct test_state *test)
{
    bool restored = false;
    for (unsigned tries = 0, age = 0; !restored && tries < 2; tries++) {
        struct labelled_snapshot labelled;
        label_snapshot(&labelled, test);
        bool found = supervisor_restore(test->supervisor, &labelled.snapshot, age);
        bool fits = found && adopt(test, &labelled.snapshot);
        if (found && !fits) {
            supervisor_warn(test->supervisor, test->outcome.number,
                            "passing over a checkpoint that does not fit this test");
        }
        restored = fits && verified_term_can_be_true(test);
        if (fits && !restored)
            test->outcome.errors++;
        if (!fits || (!restored && !supervisor_reject(test->supervisor, &labelled.snapshot, age)))
            age++;
        snapshot_clear(&labelled.snapshot);
    }
    return restored;
}

void test_state_init(struct test_state *test, const struct test_spec *spec, struct modulus number,
                     const struct supervisor *supervisor)
{
    *test = (struct test_state){
        .spec = spec,
        .supervisor = supervisor,
        .outcome = {.number = number, .method = spec->method, .start = spec->start.text},
    };
    mpz_inits(test->term, test->verified, test->product, test->end_term, NULL);
    if (!restore(test)) {
        choose_stage(test, false);
        test_state_rewind(test);
    }
}

void test_state_clear(struct test_state *test)
{
    mpz_clears(test->term, test->verified, test->product, test->end_term, NULL);
}

uint64_t test_state_goal(const struct test_state *test)
{
    return test->doubt.until > 0 ? test->doubt.until : test->end;
}

uint64_t test_state_next_kept(const struct test_state *test)
{
    if (test->proof_power == 0)
        return UINT64_MAX;
    uint64_t next = proof_next_iteration(test->outcome.number, test->proof_power, test->position);
    return next <= test->end ? next : UINT64_MAX;
}

void test_state_keep(const struct test_state *test, uint64_t position, const mpz_t term)
{
    struct kept_label label = {test->outcome.number, KEPT_TERM, position};
    test->supervisor->keep(test->supervisor->context, label, term);
}

uint64_t test_state_next_interim(const struct test_state *test)
{
    uint64_t every = test->spec->interim;
    uint64_t next = every > 0 ? (test->position / every + 1) * every : UINT64_MAX;
    return next <= test->end ? next : UINT64_MAX;
}

void test_state_show_interim(const struct test_state *test, uint64_t position, const mpz_t term)
{
    const struct supervisor *supervisor = test->supervisor;
    if (test->spec->interim == 0 || position % test->spec->interim != 0 ||
        supervisor->interim == NULL)
        return;
    struct outcome interim = {.number = test->outcome.number,
                              .method = test->confirming ? METHOD_LL : test->spec->method,
                              .iterations = position,
                              .res64 = residue_low_bits(term)};
    supervisor->interim(supervisor->context, &interim);
}

/* A proof and a cofactor need the term of the whole exponent, a step or two past the engine's last.
 */
static void use_last_terms(struct test_state *test)
{
    struct outcome *outcome = &test->outcome;
    const char *factors = supervisor_known_factors(test->supervisor, outcome->number);
    if (factors == NULL && test->proof_power == 0)
        return;
    mpz_t term;
    mpz_init_set(term, test->term);
    for (uint64_t position = test->end + 1; position <= outcome->number.exponent; position++) {
        recurrence_step(test->recurrence, term, term, outcome->number);
        if (test->proof_power > 0)
            test_state_keep(test, position, term);
    }
    if (factors != NULL) {
        cofactor_tested_residue(term, outcome->number);
        outcome->factors = factors;
        outcome->cofactor = cofactor_judge(outcome->number, factors, term);
    }
    mpz_clear(term);
}

static void leave_interval(struct test_state *test)
{
    test->block = 0;
    mpz_set_ui(test->product, 0);
    mpz_set_ui(test->end_term, 0);
}

void test_state_accept(struct test_state *test)
{
    if (test->block > 0 && test->position >= test->end) {
        test->position = test->end;
        mpz_swap(test->term, test->end_term);
    }
    leave_interval(test);
    test->verified_at = test->position;
    mpz_set(test->verified, test->term);
    test->setbacks = 0;
    test->doubt = (struct doubt){0};
}

void test_state_roll_back(struct test_state *test)
{
    leave_interval(test);
    test->position = test->verified_at;
    mpz_set(test->term, test->verified);
}

void test_state_rewind(struct test_state *test)
{
    struct modulus number = test->outcome.number;
    test->verified_at = start_opening(test->verified, test->start, number, test->end);
    /* No engine sees the terms up to that one. */
    uint64_t every = test->spec->interim;
    for (uint64_t position = every; every > 0 && position <= test->verified_at; position += every) {
        start_opening(test->term, test->start, number, position);
        test_state_show_interim(test, position, test->term);
    }
    test_state_roll_back(test);
}

void test_state_count_error(struct test_state *test, const char *symptom)
{
    test->outcome.errors++;
    if (++test->setbacks >= MAX_SETBACKS) {
        test->over = true;
        supervisor_abandon(test->supervisor, test->outcome.number,
                           "%d tries failed, the last by iteration %" PRIu64 ": %s", MAX_SETBACKS,
                           test->position, symptom);
        return;
    }
    supervisor_warn(test->supervisor, test->outcome.number,
                    "%s by iteration %" PRIu64 "; going back to iteration %" PRIu64, symptom,
                    test->position, test->verified_at);
    if (!test_state_has_gerbicz(test) && test->doubt.until == 0)
        test->doubt.until = test->position;
    test_state_roll_back(test);
}

/* The transforms' limits leave a wide margin, so this too is most likely the hardware. */
void test_state_lengthen(struct test_state *test, double roundoff)
{
    char symptom[96];
    snprintf(symptom, sizeof symptom, "transform length %" PRIu32 " had a round-off of %.3g",
             test->outcome.fft_length, roundoff);
    test->longer_than = test->outcome.fft_length;
    test_state_count_error(test, symptom);
}

/* Takes the final step with GMP, so that no verdict rests on the fast engine alone. */
static bool find_verdict(struct test_state *test)
{
    struct outcome *outcome = &test->outcome;
    mpz_t last;
    mpz_init(last);
    recurrence_step(test->recurrence, last, test->term, outcome->number);
    test_state_show_interim(test, test->end + 1, last);
    bool consistent = test->recurrence->conclude(outcome, test->term, last);
    mpz_clear(last);
    return consistent;
}

/* Whether a Lucas-Lehmer test is to be run now for a probable prime. No composite Mersenne number
 * is known to pass the base-3 test, so one that fails is taken for a fault. */
static bool needs_confirmation(struct test_state *test)
{
    struct outcome *outcome = &test->outcome;
    if (!test->confirming)
        return outcome->verdict == VERDICT_PROBABLE_PRIME;
    outcome->res64 = 1; /* the row stays that of the base-3 test */
    if (outcome->verdict == VERDICT_PRIME)
        return false;
    outcome->verdict = VERDICT_PROBABLE_PRIME;
    outcome->errors++;
    supervisor_warn(test->supervisor, outcome->number,
                    "a probable prime failed its Lucas-Lehmer test");
    return ++test->failed_confirmations < MAX_CONFIRMATIONS;
}

void test_state_conclude(struct test_state *test)
{
    struct outcome *outcome = &test->outcome;
    outcome->has_residue = true;
    outcome->iterations = test_squarings(test->spec, outcome->number);
    if (test_state_has_gerbicz(test) && test->spec->iterations == 0)
        use_last_terms(test);
    if (test->spec->iterations > 0) {
        outcome->res64 = residue_low_bits(test->term);
    } else if (!find_verdict(test)) {
        test->over = true;
        supervisor_abandon(test->supervisor, outcome->number,
                           "its last two terms contradict each other");
        return;
    } else if (needs_confirmation(test)) {
        choose_stage(test, true);
        test_state_rewind(test);
        return;
    }
    if (test->spec->save_last)
        test_state_save(test);
    test->over = true;
    test->supervisor->finish(test->supervisor->context, outcome);
}
