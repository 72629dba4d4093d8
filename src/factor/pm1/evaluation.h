/* Stage 2 of P-1 by polynomials, after Montgomery and Kruppa (2008).
 *
 * x is the result of stage 1. Let c be the midpoint of the current baby steps, and y = x^c. The
 * polynomial F has a root x^(j-c) for each such step j. If x^n is 1 modulo a factor, and n is mD
 * plus one of those steps, then F(y x^(mD)) is 0 modulo that factor. These points form a geometric
 * progression, so one product of polynomials gives many values at once. With f(k) for F's
 * coefficients and r = x^(D/2), and apart from a power of x that changes no gcd,
 *
 *     F(y x^(mD))  =  the sum over k of  f(k) r^(-k^2)  *  y^(m+k) r^((m+k)^2)
 *                                        '------------'    '-------------------'
 *                                        scaled F          a walk
 *
 * The walk is a sequence in which each term is made from the last. A slot holds one coefficient
 * (arith/store.h). F is the same backwards, so k runs from -degree/2 to degree/2 and only half of
 * it is stored:
 *
 *     slots:  | half of scaled F |  the latest `length` steps of the walk, in a circle  |
 *
 * A block is one product. Its values take the place of the oldest steps of the walk. */
#ifndef LLSWEEP_FACTOR_PM1_EVALUATION_H
#define LLSWEEP_FACTOR_PM1_EVALUATION_H

#include "factor/pm1/powers.h"
#include "factor/pm1/sumset.h"

#define EVALUATION_REGISTERS (PM1_TABLE + 3)

struct evaluation_size {
    unsigned degree;       /* of F: how many baby steps are taken at a time */
    unsigned first_degree; /* with which the stage began; it fixes the order of the baby steps */
    size_t length;         /* of a block's product, which gives `length - degree` values */
};

struct stage_two_shape evaluation_shape_for(uint64_t b1, uint64_t b2);

/* The least and the greatest number that a giant step covers. The first few may be negative. */
int64_t evaluation_least(const struct stage_two_shape *shape, uint64_t giant);
int64_t evaluation_greatest(const struct stage_two_shape *shape, uint64_t giant);

struct store_size evaluation_store_size(struct evaluation_size size);

/* Where a run with this degree goes on from. */
struct stage_two_position evaluation_position_for(struct stage_two_position position,
                                                  struct giant_range range, unsigned degree);

/* A model of the time for so many baby steps and giant steps. */
double evaluation_seconds(const struct engine_plan *plan, struct evaluation_size size,
                          double babies, uint64_t giants);

/* Goes on from PM1_POWER and PM1_PRODUCT. False if it was interrupted. */
bool evaluation_run(struct stage_two *stage, struct evaluation_size size);

#endif
