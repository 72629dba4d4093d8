/* Uses the factors that a row or a claim knows to check the other one. A known factor contradicts a
 * search that should have found it, and may show a cofactor to be composite. */
#ifndef LLSWEEP_VERIFICATION_FACTOR_EVIDENCE_H
#define LLSWEEP_VERIFICATION_FACTOR_EVIDENCE_H

#include "published/claim.h"
#include "record/record.h"

enum evidence {
    EVIDENCE_NONE,
    EVIDENCE_AGREES,
    EVIDENCE_CONTRADICTS,
};

/* The claim must have been through claim_finish. On a contradiction, two lines are added to `why`:
 * what the row says, and what the claim says. */
enum evidence evidence_on_cofactors(const struct claim *claim, const struct record *row,
                                    struct buffer *why);
enum evidence evidence_on_searches(const struct claim *claim, const struct record *row,
                                   struct buffer *why);

#endif
