/* The arithmetic of P-1, in all lanes of a ring at once and a step at a time.
 *
 * Stage 1 raises 3 to spacing * lcm(1, ..., B1). The result x is 1 modulo each factor q for which
 * q - 1 divides that exponent. Stage 2 allows q - 1 one more prime, up to B2: it pairs giant steps
 * x^((mD)^2) with baby steps x^(j^2), as pairing.h says. */
#ifndef LLSWEEP_FACTOR_PM1_STAGES_H
#define LLSWEEP_FACTOR_PM1_STAGES_H

#include "factor/pairing.h"
#include "factor/spec.h"

/* The registers that hold the results. */
enum {
    PM1_POWER,   /* x */
    PM1_PRODUCT, /* of stage 2 */
};

/* The shape of the work. It decides which factors are found, so the machine has no say in it. */
struct pm1_shape {
    struct pairing_shape pairs;
    unsigned window; /* bits of stage 1's exponent taken at once */
    unsigned registers;
    double stage_one_cost; /* estimates, in squarings */
    double stage_two_cost;
};

struct pm1_shape pm1_shape_for(struct modulus number, const struct search *bounds);

struct stage_one {
    struct ring *ring;
    unsigned window;
    mpz_t exponent;
    uint64_t bits;
    uint64_t done; /* bits, from the top */
};

/* Goes on after `done` bits, from the x in PM1_POWER unless `done` is 0. */
void stage_one_init(struct stage_one *stage, const struct pm1_shape *shape, struct ring *ring,
                    const struct modulus *numbers, unsigned lanes, uint64_t done);
void stage_one_step(struct stage_one *stage);
void stage_one_clear(struct stage_one *stage);

/* Goes on from PM1_POWER and PM1_PRODUCT, after the giant steps that the pairing has done. */
void stage_two_begin(struct pairing *pairing, struct ring *ring, unsigned lanes);
void stage_two_step(struct pairing *pairing, struct ring *ring);

#endif
