/* Stage 2 of ECM by pairing. Points come from a walk as X and Z, and a bundle of them shares one
 * inversion. */
#ifndef LLSWEEP_FACTOR_ECM_PAIRS_H
#define LLSWEEP_FACTOR_ECM_PAIRS_H

#include "factor/ecm/walks.h"

struct pairs_size {
    unsigned width;
    unsigned bundle; /* points to an inversion */
    unsigned registers;
};

/* Within `most_registers`, or else as small as can be. */
struct pairs_size ecm_pairs_size(const struct stage_two_shape *shape, size_t most_registers);

/* Goes on from ECM_POINT and ECM_PRODUCT. False if it was interrupted. */
bool ecm_pairs_run(struct stage_two *stage, struct pairs_size size);

#endif
