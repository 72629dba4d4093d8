/* Taking apart what P-1 found, when it found several factors at once. */
#ifndef LLSWEEP_FACTOR_SPLIT_H
#define LLSWEEP_FACTOR_SPLIT_H

#include "factor/spec.h"

/* Replaces `divisor`, which P-1 to these depths found in `number`, by the smallest prime in it.
 * If it will not come apart, which is very rare, the smallest piece may be composite. */
void split_to_least(mpz_t divisor, struct modulus number, const struct factor_depths *depths);

#endif
