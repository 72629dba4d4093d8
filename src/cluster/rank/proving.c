#include "cluster/rank/proving.h"

#include "base/clock.h"
#include "checkpoint/proof_folder.h"
#include "checkpoint/visibility.h"
#include "proof/proof_file.h"
#include "proof/prover.h"
#include "proof/verifier.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* `cause` may be NULL. */
static void post(struct proving *proving, enum event_kind kind, const struct outcome *outcome,
                 const struct failure *cause)
{
    const struct batch *batch = proving->batch;
    struct event event = {kind, batch->step, .attempt = batch->attempt, .outcome = *outcome};
    if (cause != NULL) {
        event.text = cause->message;
        event.error = cause->error;
    }
    mailbox_post_event(proving->mailbox, event);
}

static void post_about(struct proving *proving, enum event_kind kind, struct modulus number,
                       const struct failure *cause)
{
    post(proving, kind, &(struct outcome){.number = number}, cause);
}

void proving_init(struct proving *proving, const struct checkpoint_writer *writer,
                  const char *workspace)
{
    proving->writer = *writer;
    proving->writer.table = workspace;
    proving->kept = (struct kept_residues){&proving->writer, proving->batch->step.proof,
                                           .attempt = proving->batch->attempt};
}

void proving_clear(struct proving *proving)
{
    kept_residues_clear(&proving->kept);
}

/* Residues */

void proving_save(struct proving *proving)
{
    struct modulus number;
    struct failure failure;
    while (proving->kept.count > 0) {
        bool written = kept_residues_write(&proving->kept, &number, &failure);
        post_about(proving, written ? EVENT_CHECKPOINT : EVENT_FAILURE, number,
                   written ? NULL : &failure);
    }
}

void proving_keep(struct proving *proving, struct kept_label label, const mpz_t residue)
{
    kept_residues_add(&proving->kept, label, residue);
    if (proving->kept.bytes > KEPT_RESIDUES_HELD_BYTES)
        proving_save(proving);
}

bool proving_recall(struct proving *proving, struct kept_label label, mpz_t residue)
{
    struct failure warning;
    bool found = kept_residues_find(&proving->kept, label, residue, &warning);
    if (warning.message[0] != '\0')
        post_about(proving, EVENT_WARNING, label.number, &warning);
    return found;
}

/* Proofs */

static struct path path_of(const struct proving *proving, struct modulus number)
{
    return proof_path(proving->writer.table, number, proving->batch->step.proof.keep);
}

/* Posts what the judgement means for the number. False if there is none, because of a stop. */
static bool conclude(struct proving *proving, enum judgement judgement,
                     const struct outcome *outcome, const struct failure *cause)
{
    if (judgement != JUDGEMENT_STOPPED) {
        post(proving, event_kind_of(judgement), outcome,
             judgement == JUDGEMENT_VALID ? NULL : cause);
    }
    return judgement != JUDGEMENT_STOPPED;
}

/* Waits a little for a file to appear on a shared file system, and returns false when the time is
 * up. If another rank has already failed at this batch, that rank has done the waiting. */
static bool wait_to_see(struct proving *proving, struct modulus number, const char *path)
{
    if (proving->waits_until == 0 && !proving->batch->afresh) {
        proving->waits_until =
            clock_seconds() + fmin(proving->rank_timeout, VISIBILITY_MOST_SECONDS);
        struct failure warning;
        fail(&warning, STATUS_FAILED, "cannot see %s yet, and waits for the file system", path);
        post_about(proving, EVENT_WARNING, number, &warning);
    }
    return visibility_pause(path, proving->waits_until);
}

static enum judgement read_once(const char *path, struct modulus number, struct proof_file *file,
                                struct failure *cause)
{
    if (proof_file_open(file, path, cause) &&
        (proof_file_is_of(file, number) || fail(cause, STATUS_FAILED, "it is of another number")) &&
        proof_file_read(file, cause))
        return JUDGEMENT_VALID;
    if (file->error == 0)
        return JUDGEMENT_INVALID;
    fail(cause, STATUS_FAILED, "%s: %s", path, cause->message);
    cause->error = file->error;
    return JUDGEMENT_UNRELIABLE;
}

/* Reads a proof that is known to have been written, waiting for it to appear if need be.
 * JUDGEMENT_VALID means only that it was read. */
static enum judgement read_patiently(struct proving *proving, struct modulus number,
                                     struct proof_file *file, struct failure *cause)
{
    visibility_refresh(path_of(proving, number).text);
    for (;;) {
        struct path path = path_of(proving, number);
        enum judgement judgement = read_once(path.text, number, file, cause);
        if (!visibility_may_explain(file->error))
            return judgement;
        if (supervisor_poll(proving->supervisor, &number, 1, 0) == DIRECTIVE_STOP)
            return JUDGEMENT_STOPPED;
        if (!wait_to_see(proving, number, path.text))
            return judgement;
        proof_file_close(file);
    }
}

/* The residues are removed once the proof is written. Without them, building the proof again would
 * take a whole test. */
static bool has_residues(const struct proving *proving, struct modulus number)
{
    mpz_t residue;
    mpz_init(residue);
    struct failure warning;
    struct kept_label halfway = {number, KEPT_TERM, proof_span(number, 1)};
    bool found = kept_residues_find(&proving->kept, halfway, residue, &warning);
    mpz_clear(residue);
    return found || warning.message[0] != '\0';
}

/* Whether an earlier proof is of this test, judged by the final residue. A test that resumes at its
 * end keeps that residue again. A prime's test does not, because it resumes in the Lucas-Lehmer
 * test that confirms it. */
static bool is_proof_of_test(struct proving *proving, const struct proof *earlier,
                             struct proof *wanted, const struct outcome *tested)
{
    struct kept_label last = {wanted->number, KEPT_TERM, wanted->number.exponent};
    return earlier->power == wanted->power && earlier->hash_bits == wanted->hash_bits &&
           (proving_recall(proving, last, wanted->final)
                ? mpz_cmp(wanted->final, earlier->final) == 0
                : tested->verdict != VERDICT_COMPOSITE);
}

/* The proof is on disk already if an earlier run ended before it wrote the row. Returns
 * JUDGEMENT_INVALID if the proof has to be built. */
static enum judgement load_earlier(struct proving *proving, struct proof *proof,
                                   const struct outcome *tested, struct failure *cause)
{
    struct proof_file file;
    struct path path = path_of(proving, proof->number);
    bool is_needed = !has_residues(proving, proof->number) &&
                     (visibility_lags(path.text) || file_may_exist(path.text));
    enum judgement judgement = is_needed ? read_patiently(proving, proof->number, &file, cause)
                                         : read_once(path.text, proof->number, &file, cause);
    if (judgement == JUDGEMENT_VALID && is_proof_of_test(proving, &file.proof, proof, tested)) {
        struct proof blank = *proof;
        *proof = file.proof;
        file.proof = blank;
    } else if (judgement == JUDGEMENT_VALID || !is_needed) {
        judgement = JUDGEMENT_INVALID;
    }
    proof_file_close(&file);
    return judgement;
}

static enum judgement build(struct proving *proving, struct proof *proof, struct outcome *outcome,
                            struct failure *cause)
{
    enum judgement earlier = load_earlier(proving, proof, outcome, cause);
    if (earlier != JUDGEMENT_INVALID)
        return earlier;
    enum powering_state state = prover_run(proof, proving->request, proving->supervisor, outcome);
    fail(cause, STATUS_FAILED, "the arithmetic kept failing in the building of its proof");
    return state == POWERING_GOING     ? JUDGEMENT_VALID
           : state == POWERING_STOPPED ? JUDGEMENT_STOPPED
                                       : JUDGEMENT_UNRELIABLE;
}

static enum judgement check_own(struct proving *proving, const struct proof *proof,
                                struct outcome *outcome, struct failure *cause)
{
    struct outcome shown;
    enum judgement judgement =
        verifier_run(proof, &outcome->proof, proving->request, proving->supervisor, &shown, cause);
    outcome->seconds += shown.seconds;
    outcome->errors += shown.errors;
    bool disagrees = judgement == JUDGEMENT_VALID && !verifier_agrees(outcome, &shown, cause);
    return disagrees ? JUDGEMENT_INVALID : judgement;
}

/* Removes all that a refuted test has saved, so that the next attempt cannot resume from it. */
static void discard(struct proving *proving, struct modulus number, const char *path)
{
    kept_residues_remove(&proving->kept, number);
    if (checkpoint_still_holds(&proving->writer)) {
        unlink(path);
        checkpoint_remove(proving->writer.table, number);
    }
}

static bool save(struct proving *proving, struct modulus number, const struct buffer *bytes)
{
    struct failure cause;
    bool saved = proof_save(&proving->writer, number, proving->batch->attempt, proving->costly,
                            path_of(proving, number).text, bytes, &cause);
    post_about(proving, saved ? EVENT_CHECKPOINT : EVENT_FAILURE, number, saved ? NULL : &cause);
    return saved;
}

bool proving_prove(struct proving *proving, const struct outcome *tested)
{
    const struct proof_spec *spec = &proving->batch->step.proof;
    struct outcome outcome = *tested;
    struct modulus number = outcome.number;
    struct path path = path_of(proving, number);
    struct proof proof;
    struct buffer bytes = {0};
    struct failure cause;
    proof_init(&proof, number, proof_power_for(spec, number));
    enum judgement judgement = build(proving, &proof, &outcome, &cause);
    if (judgement == JUDGEMENT_VALID) {
        proof_set_factors(&proof, outcome.factors);
        outcome.proof = proof_file_encode(&proof, &bytes);
        judgement = spec->certify ? judgement : check_own(proving, &proof, &outcome, &cause);
    }
    if (judgement == JUDGEMENT_VALID && !save(proving, number, &bytes))
        judgement = JUDGEMENT_STOPPED;
    if (judgement == JUDGEMENT_VALID) {
        kept_residues_remove(&proving->kept, number);
    } else if (judgement == JUDGEMENT_INVALID) {
        discard(proving, number, path.text);
    }
    buffer_clear(&bytes);
    proof_clear(&proof);
    return conclude(proving, judgement, &outcome, &cause);
}

/* The factors appear only in the file's header, so the same residues prove any cofactor. */
static enum judgement check_file(struct proving *proving, struct proof_file *file,
                                 struct outcome *shown, struct failure *cause)
{
    struct proof *proof = &file->proof;
    struct proof_mark mark = file->mark;
    struct buffer bytes = {0};
    const char *factors = supervisor_known_factors(proving->supervisor, proof->number);
    if (factors != NULL) {
        proof_set_factors(proof, factors);
        mark = proof_file_encode(proof, &bytes);
    }
    enum judgement judgement =
        verifier_run(proof, &mark, proving->request, proving->supervisor, shown, cause);
    if (judgement == JUDGEMENT_VALID && strcmp(mark.md5, file->mark.md5) != 0 &&
        !save(proving, proof->number, &bytes))
        judgement = JUDGEMENT_STOPPED;
    buffer_clear(&bytes);
    return judgement;
}

bool proving_certify(struct proving *proving, struct modulus number)
{
    struct outcome shown = {.number = number};
    struct proof_file file;
    struct failure cause;
    enum judgement judgement = read_patiently(proving, number, &file, &cause);
    if (judgement == JUDGEMENT_VALID)
        judgement = check_file(proving, &file, &shown, &cause);
    proof_file_close(&file);
    if (judgement == JUDGEMENT_INVALID)
        discard(proving, number, path_of(proving, number).text);
    return conclude(proving, judgement, &shown, &cause);
}
