/* The registers of P-1, and the powers of x that both kinds of stage 2 walk through. */
#ifndef LLSWEEP_FACTOR_PM1_POWERS_H
#define LLSWEEP_FACTOR_PM1_POWERS_H

#include "factor/stage_two.h"

enum {
    PM1_POWER,   /* x, the result of stage 1 */
    PM1_PRODUCT, /* of stage 2; in stage 1, the base */
    PM1_SCRATCH,

    /* These four are frozen. A walk's exponents are the values of a quadratic, so it goes by their
     * first and second differences. */
    PM1_ONE,
    WALK_VALUE,
    WALK_RATIO,
    WALK_GROWTH,

    PM1_TABLE, /* onwards, for each stage to use in its own way */
};

/* Sets PM1_ONE. */
void powers_begin(const struct stage_two *stage);

/* target <- source^exponent, frozen. The source is not frozen, and is another register. */
void powers_raise(struct ring *ring, unsigned target, unsigned source, __uint128_t exponent);

/* target <- target * factor, where all three are frozen. */
void powers_multiply(struct ring *ring, unsigned target, unsigned factor);

void powers_walk_on(struct ring *ring);

#endif
