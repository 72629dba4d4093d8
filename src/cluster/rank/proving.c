#include "cluster/rank/proving.h"

#include "checkpoint/proof_folder.h"
#include "proof/proof_file.h"
#include "proof/prover.h"
#include "proof/verifier.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static void post(struct proving *proving, enum event_kind kind, const struct outcome *outcome,
                 const char *text)
{
    const struct batch *batch = proving->batch;
    mailbox_post_event(proving->mailbox,
                       (struct event){kind, batch->step, batch->pass, *outcome, .text = text});
}

static void post_about(struct proving *proving, enum event_kind kind, struct modulus number,
                       const char *text)
{
    post(proving, kind, &(struct outcome){.number = number}, text);
}

void proving_init(struct proving *proving, const struct checkpoint_writer *writer,
                  const char *workspace)
{
    proving->writer = *writer;
    proving->writer.table = workspace;
    proving->kept = (struct kept_residues){&proving->writer, proving->batch->step.proof,
                                           .pass = proving->batch->pass};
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
                   written ? NULL : failure.message);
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
        post_about(proving, EVENT_WARNING, label.number, warning.message);
    return found;
}

/* Proofs */

static struct path path_of(const struct proving *proving, struct modulus number)
{
    return proof_path(proving->writer.table, number, proving->batch->step.proof.keep);
}

/* Posts what the judgement means for the number. False if there is none, because of a stop. */
static bool conclude(struct proving *proving, enum judgement judgement,
                     const struct outcome *outcome, const char *cause)
{
    if (judgement != JUDGEMENT_STOPPED) {
        post(proving, event_kind_of(judgement), outcome,
             judgement == JUDGEMENT_VALID ? NULL : cause);
    }
    return judgement != JUDGEMENT_STOPPED;
}

/* The file is there already if a run ended before the row was written. A test that resumes at its
 * end keeps B again, except a prime's, which resumes in its Lucas-Lehmer test. */
static bool load_earlier(struct proving *proving, struct proof *proof, const struct outcome *tested)
{
    struct proof_file file;
    struct failure ignored;
    struct kept_label label = {proof->number, KEPT_TERM, proof->number.exponent};
    bool fits =
        proof_file_open(&file, path_of(proving, proof->number).text, &ignored) &&
        proof_file_is_of(&file, proof->number) && file.proof.power == proof->power &&
        file.proof.hash_bits == proof->hash_bits && proof_file_read(&file, &ignored) &&
        (proving_recall(proving, label, proof->final) ? mpz_cmp(proof->final, file.proof.final) == 0
                                                      : tested->verdict != VERDICT_COMPOSITE);
    if (fits) {
        struct proof blank = *proof;
        *proof = file.proof;
        file.proof = blank;
    }
    proof_file_close(&file);
    return fits;
}

static enum judgement build(struct proving *proving, struct proof *proof, struct outcome *outcome,
                            struct failure *cause)
{
    if (load_earlier(proving, proof, outcome))
        return JUDGEMENT_VALID;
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

/* No file and no checkpoint of a refuted test may lead the next one astray. */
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
    bool saved = proof_save(&proving->writer, number, proving->batch->pass, proving->costly,
                            path_of(proving, number).text, bytes, &cause);
    post_about(proving, saved ? EVENT_CHECKPOINT : EVENT_FAILURE, number,
               saved ? NULL : cause.message);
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
    return conclude(proving, judgement, &outcome, cause.message);
}

/* The factors stand only in the file's header, so the same residues prove any cofactor. */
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
    struct path path = path_of(proving, number);
    struct outcome shown = {.number = number};
    struct proof_file file;
    struct failure cause;
    enum judgement judgement = JUDGEMENT_INVALID;
    if (proof_file_open(&file, path.text, &cause) &&
        (proof_file_is_of(&file, number) ||
         fail(&cause, STATUS_FAILED, "it is of another number")) &&
        proof_file_read(&file, &cause)) {
        judgement = check_file(proving, &file, &shown, &cause);
    } else if (file.error != 0 && file.error != ENOENT) { /* no reason to throw a test away */
        fail(&cause, STATUS_FAILED, "%s: %s", path.text, cause.message);
        post_about(proving, EVENT_FAILURE, number, cause.message);
        judgement = JUDGEMENT_STOPPED;
    }
    proof_file_close(&file);
    if (judgement == JUDGEMENT_INVALID)
        discard(proving, number, path.text);
    return conclude(proving, judgement, &shown, cause.message);
}
