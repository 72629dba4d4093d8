#include "cluster/certify/finding.h"

#include "base/note.h"
#include "checkpoint/visibility.h"
#include "computation/number.h"
#include "primality/jacobi.h"
#include "proof/estimate.h"
#include "proof/verifier.h"
#include "table/row_proof.h"

#include <inttypes.h>
#include <string.h>

/* The processor seconds allowed for reading a header, when the size of the number is not yet
 * known. */
#define SLOWEST_HEADER 60.0

void finding_pack_proof(const struct listed_proof *listed, struct buffer *bytes)
{
    buffer_add(bytes, listed, sizeof *listed);
    buffer_print(bytes, "%s%c%s%c", listed->path, 0, listed->factors != NULL ? listed->factors : "",
                 0);
}

static struct listed_proof unpack_proof(const char *bytes)
{
    struct listed_proof listed;
    memcpy(&listed, bytes, sizeof listed);
    listed.path = (char *)bytes + sizeof listed;
    listed.row.factors = listed.factors != NULL ? strchr(listed.path, '\0') + 1 : NULL;
    return listed;
}

static enum directive on_poll(void *context, const struct modulus *numbers, size_t count,
                              double fraction)
{
    (void)count;
    struct proof_checker *checker = context;
    pulse_beat(&checker->pulse, GAP_SAFETY_FACTOR * jacobi_seconds(numbers[0]));
    mailbox_post_progress(checker->mailbox, fraction - checker->fraction, 0);
    checker->fraction = fraction;
    return mailbox_is_stopping(checker->mailbox) ? DIRECTIVE_STOP : DIRECTIVE_CONTINUE;
}

static void on_warn(void *context, struct modulus number, const char *message)
{
    (void)context;
    note("warning: %s %s: %s", number_name(number).text, note_place().text, message);
}

/* A file that is there but cannot be seen or read says nothing against its proof. */
static enum judgement open_proof(struct proof_checker *checker, const struct listed_proof *listed,
                                 struct proof_file *file, struct failure *cause)
{
    for (;;) {
        pulse_beat(&checker->pulse, SLOWEST_HEADER);
        if (proof_file_open(file, listed->path, cause))
            return JUDGEMENT_VALID;
        if (file->error == 0 || (!listed->is_there && !proof_file_is_unreadable(file)))
            return JUDGEMENT_INVALID;
        if (mailbox_is_stopping(checker->mailbox))
            return JUDGEMENT_STOPPED;
        if (!visibility_may_explain(file->error) ||
            !visibility_pause(listed->path, checker->sees_all_at))
            return JUDGEMENT_UNRELIABLE;
        proof_file_close(file);
    }
}

static enum judgement judge(struct proof_checker *checker, const struct listed_proof *listed,
                            struct proof_file *file, struct outcome *shown, struct failure *cause)
{
    const struct proof *proof = &file->proof;
    enum judgement opening = open_proof(checker, listed, file, cause);
    if (opening != JUDGEMENT_VALID)
        return opening;
    size_t bytes = proof_memory_bytes(checker->request, proof->number, proof->power);
    if (!memory_limit_admits(checker->memory, "its check", (double)bytes, cause))
        return JUDGEMENT_UNRELIABLE;
    if (on_poll(checker, &proof->number, 1, 0) == DIRECTIVE_STOP)
        return JUDGEMENT_STOPPED;
    if (!(listed->has_row ? row_proof_read(&listed->row, file, cause)
                          : proof_file_read(file, cause)))
        return file->error != 0 ? JUDGEMENT_UNRELIABLE : JUDGEMENT_INVALID;
    struct supervisor supervisor = {.context = checker, .poll = on_poll, .warn = on_warn};
    enum judgement judgement =
        verifier_run(proof, &file->mark, checker->request, &supervisor, shown, cause);
    bool disagrees = judgement == JUDGEMENT_VALID && listed->has_row &&
                     !verifier_agrees(&listed->row, shown, cause);
    return disagrees ? JUDGEMENT_INVALID : judgement;
}

static void format_cells(const struct listed_proof *listed, const struct proof *proof,
                         const struct outcome *shown, struct buffer *line)
{
    if (proof->number.exponent > 0) {
        proof_add_name(proof, line);
    } else if (listed->has_row) {
        buffer_add_text(line, number_name(listed->row.number).text);
    }
    if (shown != NULL) {
        buffer_print(line, ",yes,%s,%016" PRIX64 ",", verdict_name(shown->verdict), shown->res64);
    } else {
        buffer_add_text(line, ",no,,,");
    }
    if (proof->number.exponent > 0)
        buffer_add_number(line, proof->power);
}

void finding_make(void *context, struct mailbox *mailbox, const struct batch *batch)
{
    struct proof_checker *checker = context;
    checker->mailbox = mailbox;
    checker->fraction = 0;
    struct listed_proof listed = unpack_proof(batch->factors);
    struct proof_file file;
    struct outcome shown;
    struct failure cause;
    enum judgement judgement = judge(checker, &listed, &file, &shown, &cause);
    if (judgement != JUDGEMENT_STOPPED) {
        bool valid = judgement == JUDGEMENT_VALID;
        struct buffer text = {0};
        format_cells(&listed, &file.proof, valid ? &shown : NULL, &text);
        buffer_print(&text, "\n%s", valid ? "" : cause.message);
        mailbox_post_event(mailbox, (struct event){event_kind_of(judgement), .text = text.text});
        mailbox_ask_for_work(mailbox);
        buffer_clear(&text);
    }
    proof_file_close(&file);
}
