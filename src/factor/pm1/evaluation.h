/* Stage 2 of P-1 by polynomials, after Montgomery and Kruppa (2008).
 *
 * F has the roots x^s, for the baby steps s in hand taken about their centre. If x^n is 1 modulo a
 * factor and n is mD plus a baby step, then F vanishes there at a point y x^(mD). Those points are
 * a geometric progression, so one product of polynomials gives many values of F at once. With
 * r = x^(D/2), and up to a power of x,
 *
 *     F(y x^(mD))  =  the sum over j of  f(j) r^(-j^2)  *  y^(m+j) r^((m+j)^2)
 *                                        '------------'    '-------------------'
 *                                        the kernel        a walk
 *
 * F is the same backwards, so j runs from -degree/2 to degree/2 and only half of it is stored:
 *
 *     slots:  | half of the kernel |  the latest `length` steps of the walk, in a circle  |
 *
 * A block is one product. Its values take the place of the oldest steps of the walk. */
#ifndef LLSWEEP_FACTOR_PM1_EVALUATION_H
#define LLSWEEP_FACTOR_PM1_EVALUATION_H

#include "factor/pm1/powers.h"
#include "factor/pm1/sumset.h"

#define EVALUATION_REGISTERS (PM1_TABLE + 3)

struct evaluation_size {
    unsigned degree;       /* the width of the stage */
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
