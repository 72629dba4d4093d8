/* Stage 2 of P-1 by pairing. The giant steps are x^((mD)^2) and the baby steps x^(j^2), since the
 * difference of those exponents is (mD + j)(mD - j). */
#ifndef LLSWEEP_FACTOR_PM1_PAIRS_H
#define LLSWEEP_FACTOR_PM1_PAIRS_H

#include "factor/pm1/powers.h"

/* In squarings. */
double pm1_pairs_cost(const struct stage_two_shape *shape, struct giant_range range, size_t width);

/* Goes on from PM1_POWER and PM1_PRODUCT, with a register in PM1_TABLE for each of the stage's
 * width. False if it was interrupted. */
bool pm1_pairs_run(struct stage_two *stage);

#endif
