/* Stage 2 by pairing (stage_two.h), which P-1 and ECM share.
 *
 * Each prime is mD + j or mD - j, for a baby step j up to D / 2. One difference covers both of
 * those numbers, so two primes often share a multiplication. */
#ifndef LLSWEEP_FACTOR_PAIRING_H
#define LLSWEEP_FACTOR_PAIRING_H

#include "base/primes.h"
#include "factor/stage_two.h"

#define PAIRING_MAX_STRIDE 2310

struct stage_two_shape pairing_shape_for(uint64_t b1, uint64_t b2, uint64_t most_babies);

/* Sets the giant steps of a shape to those that are nearest to the numbers from B1 to B2. */
void pairing_set_giants(struct stage_two_shape *shape);

/* An estimate in squarings for some giant steps, given what one step of either walk costs. */
double pairing_cost(const struct stage_two_shape *shape, struct giant_range range, size_t width,
                    double walking_cost);

struct pairing {
    struct stage_two *stage;
    struct prime_stream primes;
    uint64_t prime; /* the next to cover, or 0 */

    /* For the method to fill in. A baby step with no register is passed over. */
    uint16_t baby_register[PAIRING_MAX_STRIDE / 2 + 1];
};

/* Goes on from the stage's position. */
void pairing_init(struct pairing *pairing, struct stage_two *stage);
void pairing_clear(struct pairing *pairing);

static inline uint64_t pairing_next_giant(const struct stage_two *stage)
{
    return (uint64_t)stage->shape->first_giant + stage->position.giants;
}

/* Covers the primes of the next giant step. Its register and those of the baby steps are frozen. */
void pairing_step(struct pairing *pairing, unsigned giant, unsigned product);

#endif
