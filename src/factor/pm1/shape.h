/* Which numbers a P-1 search covers in stage 2. That follows from the number and the bounds alone.
 */
#ifndef LLSWEEP_FACTOR_PM1_SHAPE_H
#define LLSWEEP_FACTOR_PM1_SHAPE_H

#include "factor/spec.h"
#include "factor/stage_two.h"

/* A gcd costs some thousands of squarings, so one between the stages pays only before a second
 * stage that is this long. The product of stage 2 starts from x - 1, so the last gcd covers both.
 */
#define PM1_LONG_SECOND_STAGE 1000000

struct stage_two_shape pm1_shape_for(struct modulus number, const struct search *bounds);

bool pm1_has_gcd_between_stages(const struct search_spec *spec);

/* The shape that pairing would have, even where polynomials are used. */
struct stage_two_shape pm1_pairing_shape_for(struct modulus number, const struct search *bounds);

/* The giant steps that the spec's part has to take, if the primes up to `done` need none either. */
struct giant_range pm1_range_for(const struct stage_two_shape *shape,
                                 const struct search_spec *spec, uint64_t done);

#endif
