/* A batch: the numbers that the root hands to a rank at one time, all for the same step. */
#ifndef LLSWEEP_SCHEDULE_BATCH_H
#define LLSWEEP_SCHEDULE_BATCH_H

#include "record/steps.h"

struct batch {
    enum family family;
    struct step step; /* for curves, the step names only the curves of this batch */
    unsigned attempt; /* 0, or which repeat of a double-check */
    bool taken_over; /* it was taken from a rank that may have left checkpoints without saying so */
    bool afresh;     /* that rank's arithmetic has failed, so its checkpoints may be wrong */
    double seconds;  /* in model seconds; see cost_model.h */
    size_t count;
    uint32_t *exponents; /* Ascending or descending. Whoever has the batch frees them */

    /* The known factors of each number in turn, each list ended by a NUL; or NULL. On a rank they
     * lie in the same allocation as the exponents, and are freed with them. */
    const char *factors;
    size_t factor_bytes;
};

#endif
