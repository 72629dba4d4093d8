/* Stage 2 of ECM by polynomials, after Montgomery (1992) and Bernstein's scaled remainders (2004).
 *
 * A point (X : Z) gives the polynomial X + Z T, in the variable T. F is the product of those of the
 * baby steps in hand, and H that of some giant steps. The values of H at the roots of F are then
 * the products of all the differences, times some Z.
 *
 *        F            1. A tree of products makes F, and is kept.
 *      /   \          2. Newton's method gives the series of 1 / F.
 *     o     o         3. Trees of giant steps are multiplied into H, modulo F.
 *    / \   / \        4. H / F goes down F's tree. At a node AB, the fractional part of H / AB,
 *   o   o o   o          times A, gives that of H / B. At a leaf it is H's value at that root.
 *
 * Steps 3 and 4 are a block. No point needs an inversion of its own. */
#ifndef LLSWEEP_FACTOR_ECM_TREES_H
#define LLSWEEP_FACTOR_ECM_TREES_H

#include "factor/ecm/walks.h"

#define TREES_REGISTERS ECM_TABLE

/* For so many baby steps at a time. */
struct store_size trees_store_size(size_t width);

/* A model of the time for a whole stage. */
double trees_seconds(const struct engine_plan *plan, const struct stage_two_shape *shape,
                     size_t width);

/* Goes on from ECM_POINT and ECM_PRODUCT, with the stage's width. False if it was interrupted. */
bool trees_run(struct stage_two *stage);

#endif
