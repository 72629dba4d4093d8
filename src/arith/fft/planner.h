/* Chooses the transform for some numbers: its length, its top radix, and lanes or split. */
#ifndef LLSWEEP_ARITH_FFT_PLANNER_H
#define LLSWEEP_ARITH_FFT_PLANNER_H

#include "arith/engine.h"
#include "arith/fft/transform.h"

enum {
    PLANNER_MAX_SHAPES = 6
};

/* As engine_choose. The plan has no lanes if no transform can take moduli[0]. */
struct engine_plan planner_choose(const struct engine_request *request,
                                  const struct modulus *moduli, size_t count);

/* Lists every transform of one length that the kernel has code for, and returns how many. */
unsigned planner_shapes(uint32_t length, unsigned lanes, struct shape shapes[PLANNER_MAX_SHAPES]);

/* The smallest exponent that a length takes. */
uint32_t planner_least_exponent(uint32_t length, bool split);

/* The plan that gives a shape `count` numbers, or one if it is split. */
struct engine_plan planner_plan(struct shape shape, const struct engine_request *request,
                                unsigned count);

#endif
