/* Stage 1 of P-1, in all lanes of a ring at once and a step at a time.
 *
 * It raises 3^spacing to lcm(1, ..., B1). The result x is 1 modulo each factor q for which q - 1
 * divides spacing * lcm(1, ..., B1). The x of a lower B1 can be raised by what that lacks.
 *
 * A general base costs a multiplication for each window of a few bits. A number that has a ring to
 * itself takes the spacing into the exponent, since a base of 3 costs nothing but the squarings. */
#ifndef LLSWEEP_FACTOR_PM1_STAGE_ONE_H
#define LLSWEEP_FACTOR_PM1_STAGE_ONE_H

#include "factor/pm1/powers.h"

/* How many bits of the exponent to take at once, if the table of powers may have so many. */
unsigned stage_one_window(uint64_t b1, size_t most_powers);

static inline unsigned stage_one_powers(unsigned window)
{
    return (1U << window) / 2;
}

/* An estimate, in squarings. */
double stage_one_cost(uint64_t b1, unsigned window);

/* The window that stands for multiplying by 3 within a squaring. */
#define STAGE_ONE_TRIPLING 0

static inline bool stage_one_can_triple(const struct engine_plan *plan)
{
    return plan->request.engine == ENGINE_GMP || shape_is_split(plan->shape);
}

/* Set the first three fields. */
struct stage_one {
    struct ring *ring;
    unsigned window;
    uint64_t done; /* bits, from the top */

    mpz_t exponent;
    uint64_t bits;
};

/* Loads a power of 3 as a lane's base. */
void stage_one_load_base(struct ring *ring, unsigned lane, struct modulus number,
                         uint64_t exponent);

/* The exponent is `factor` times what lcm(1, ..., B1) has more than lcm(1, ..., b1_done). The base
 * is in PM1_PRODUCT, and unless no bits are done PM1_POWER has the power so far. */
void stage_one_begin(struct stage_one *stage, uint64_t b1_done, uint64_t b1, uint64_t factor);
void stage_one_step(struct stage_one *stage);
void stage_one_clear(struct stage_one *stage);

#endif
