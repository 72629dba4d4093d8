/* The numbers that a rank is given at one time. */
#ifndef LLSWEEP_SCHEDULE_BATCH_H
#define LLSWEEP_SCHEDULE_BATCH_H

#include "record/steps.h"

struct batch {
    enum family family;
    struct step step; /* that they all take; of curves, only those of this batch */
    unsigned attempt;    /* 0, or which repeat of a double-check */
    bool taken_over;  /* from a rank that may have left checkpoints unannounced */
    bool afresh;      /* and whose arithmetic has failed, so that they may be wrong */
    double seconds;   /* by the model */
    size_t count;
    uint32_t *exponents; /* sorted one way or the other; the holder frees them */

    /* For a rank: the known factors of each number in turn, each ended by a NUL; or NULL. They are
     * freed with the exponents. */
    const char *factors;
    size_t factor_bytes;
};

#endif
