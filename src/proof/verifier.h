/* Checks a proof, and says what it shows. */
#ifndef LLSWEEP_PROOF_VERIFIER_H
#define LLSWEEP_PROOF_VERIFIER_H

#include "base/failure.h"
#include "computation/supervisor.h"
#include "proof/proof.h"

enum judgement {
    JUDGEMENT_VALID,
    JUDGEMENT_INVALID,    /* the proof is at fault */
    JUDGEMENT_UNRELIABLE, /* this machine is: in its arithmetic, or in reading the file */
    JUDGEMENT_STOPPED,
};

/* Sets the whole outcome: its cost, and for a valid proof its res64 and its verdict, which is the
 * cofactor's if there are known factors. `cause` explains INVALID and UNRELIABLE. A long check is
 * saved through the supervisor, under the name of the proof's `mark`. */
enum judgement verifier_run(const struct proof *proof, const struct proof_mark *mark,
                            const struct engine_request *request,
                            const struct supervisor *supervisor, struct outcome *outcome,
                            struct failure *cause);

/* Whether it is a snapshot of such a check, and not of a test. */
bool verifier_owns(const struct snapshot *snapshot);

/* Whether a row says what the outcome of its proof does. Of a Fermat number
 * only the verdicts can be compared: the proof has the square of Pepin's residue. */
bool verifier_agrees(const struct outcome *row, const struct outcome *shown, struct failure *cause);

#endif
