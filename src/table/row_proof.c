#include "table/row_proof.h"

#include "checkpoint/proof_folder.h"
#include "computation/number.h"
#include "proof/verifier.h"
#include "record/facts.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Reading all the proofs of a large table would hold up the start of every run. So a file larger
 * than this is read whole only if it has changed since its row was written. */
#define ALWAYS_READ_BYTES 65536

static bool results_match(const struct outcome *test, const struct proof *proof,
                          struct failure *cause)
{
    mpz_t tested;
    mpz_init(tested);
    proof_tested_residue(proof, tested);
    struct outcome in_proof = {
        .verdict = mpz_cmp_ui(tested, 1) == 0 ? VERDICT_PROBABLE_PRIME : VERDICT_COMPOSITE,
        .res64 = residue_low_bits(tested),
    };
    mpz_clear(tested);
    return verifier_agrees(test, &in_proof, cause);
}

/* If the test gave no verdict on a cofactor, it does not matter which factors the proof names. */
static bool factors_match(const struct outcome *test, const struct proof *proof,
                          struct failure *cause)
{
    struct proof own;
    proof_init(&own, test->number, 0);
    proof_set_factors(&own, test->factors);
    bool alike = test->cofactor == COFACTOR_UNTESTED || mpz_cmp(own.divisor, proof->divisor) == 0;
    proof_clear(&own);
    return alike || fail(cause, STATUS_FAILED, "its known factors differ from the row's");
}

bool row_proof_read(const struct outcome *test, struct proof_file *file, struct failure *cause)
{
    if (!proof_file_is_of(file, test->number))
        return fail(cause, STATUS_FAILED, "it is not of %s", number_name(test->number).text);
    if (!method_has_proof(test->method))
        return fail(cause, STATUS_FAILED, "the row's test is not to base 3, so it has no proof");
    bool is_named = test->proof.power > 0;
    if (is_named && test->proof.power != file->mark.power) {
        return fail(cause, STATUS_FAILED, "it has the power %u, and the row has %u",
                    file->mark.power, test->proof.power);
    }
    if (!proof_file_read(file, cause))
        return false;
    if (is_named && strcmp(test->proof.md5, file->mark.md5) != 0)
        return fail(cause, STATUS_FAILED, "its MD5 is %s, which is not the row's", file->mark.md5);
    return factors_match(test, &file->proof, cause) && results_match(test, &file->proof, cause);
}

bool row_proof_load(const char *table, const struct outcome *test, struct proof_file *file,
                    struct failure *cause)
{
    return proof_file_open(file, proof_kept_path(table, test->number).text, cause) &&
           row_proof_read(test, file, cause);
}

bool row_proof_is_there(const char *table, struct modulus number)
{
    return file_may_exist(proof_kept_path(table, number).text);
}

void row_proof_inspect(const char *table, struct record *record)
{
    const struct test_result *proved = record_proof(record);
    struct path path = proof_kept_path(table, record->number);
    struct stat status = {0};
    bool is_absent = stat(path.text, &status) != 0 && error_is_absence(errno);
    record->proof_file = is_absent ? PROOF_FILE_NONE : PROOF_FILE_OTHER;
    if (record->proof_file == PROOF_FILE_NONE || proved == NULL)
        return;
    const struct outcome *test = &proved->outcome;
    bool is_trusted =
        status.st_size > ALWAYS_READ_BYTES && status.st_mtime <= record->effort.finished;
    struct proof_file file;
    struct failure ignored;
    if (proof_file_open(&file, path.text, &ignored) &&
        (is_trusted
             ? proof_file_is_of(&file, record->number) && file.mark.power == test->proof.power &&
                   factors_match(test, &file.proof, &ignored)
             : row_proof_read(test, &file, &ignored)))
        record->proof_file = PROOF_FILE_NAMED;
    proof_file_close(&file);
}

void row_proof_choose(struct record *record, char *const *tables, size_t count)
{
    size_t proofs = 0;
    for (size_t i = 0; i < record->test_count; i++)
        proofs += record->tests[i].outcome.proof.power > 0;
    record->named_proof = NULL;
    for (size_t i = 0; proofs > 1 && i < record->test_count * count && record->named_proof == NULL;
         i++) {
        const struct outcome *test = &record->tests[i / count].outcome;
        struct proof_file file;
        struct failure ignored;
        if (row_proof_load(tables[i % count], test, &file, &ignored) && test->proof.power > 0)
            record->named_proof = text_pool_keep(&record->texts, test->proof.md5);
        proof_file_close(&file);
    }
}

static bool write_copy(const struct proof *proof, const char *path)
{
    struct buffer bytes = {0};
    proof_file_encode(proof, &bytes);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    bool written = descriptor >= 0 &&
                   file_finish(descriptor, file_write(descriptor, bytes.text, bytes.length));
    buffer_clear(&bytes);
    return written;
}

bool row_proof_copy(const char *from, const char *to, const struct outcome *test,
                    struct failure *failure)
{
    struct path source = proof_kept_path(from, test->number),
                target = proof_kept_path(to, test->number);
    struct path draft = path_print("%s" ENDING_DRAFT, target.text);
    struct proof_file file;
    bool copied = row_proof_load(from, test, &file, failure);
    failure->status = STATUS_DONE;
    if (proof_file_is_unreadable(&file)) {
        fail(failure, STATUS_FAILED, "%s: %s", source.text, failure->message);
    } else if (copied && !file_is_same(source.text, target.text)) {
        unlink(draft.text);
        copied = (folder_make(path_folder(target.text).text) &&
                  (link(source.text, draft.text) == 0 || write_copy(&file.proof, draft.text)) &&
                  rename(draft.text, target.text) == 0) ||
                 file_failure(failure, "write the proof", target.text);
        unlink(draft.text);
    }
    proof_file_close(&file);
    return copied;
}
