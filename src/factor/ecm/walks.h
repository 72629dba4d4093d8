/* The baby steps and giant steps of ECM's stage 2 (stage_two.h).
 *
 * Stage 1 has left a point Q. The steps are the x of j Q, for j up to D / 2, and of mD Q. They
 * agree modulo a factor if (mD + j) Q or (mD - j) Q is zero there. Every Z goes into the product
 * too, which covers the primes below D / 2. */
#ifndef LLSWEEP_FACTOR_ECM_WALKS_H
#define LLSWEEP_FACTOR_ECM_WALKS_H

#include "factor/ecm/curve.h"
#include "factor/spec.h"
#include "factor/stage_two.h"

enum {
    ECM_POINT = CURVE_REGISTERS, /* Q */
    ECM_PRODUCT = ECM_POINT + 2,
    ECM_STEP,                 /* the point that a walk adds, for walk_step */
    ECM_TABLE = ECM_STEP + 2, /* onwards, for pairing */
};

struct stage_two_shape ecm_shape_for(struct modulus number, const struct search *bounds);

/* A walk through the stage's baby steps in hand. It always starts from Q, so a step has the same X
 * and Z however they are shared out. */
struct baby_walk {
    const struct stage_two *stage;
    unsigned j;   /* whose point is in CURVE_LOW */
    uint64_t met; /* baby steps before it */
};

struct baby_walk baby_walk_begin(const struct stage_two *stage);

/* Walks until CURVE_LOW has one of those steps, which may be at once. False if it was interrupted.
 */
bool baby_walk_seek(struct baby_walk *walk);

/* Leaves that step frozen in CURVE_DIFFERENCE. */
void baby_walk_advance(struct baby_walk *walk);

/* Puts the next giant step of the stage's position in CURVE_LOW. */
void giant_walk_begin(const struct stage_two *stage);

/* Inverts `value` modulo what is left of `modulus` once their common factor is divided out. */
void invert_where_possible(mpz_t value, mpz_t modulus);

/* Multiplies a register into the product, and then inverts it in each lane. */
void ecm_invert(const struct stage_two *stage, unsigned target);

#endif
