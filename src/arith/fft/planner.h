/* Chooses the transform for some numbers: its length, its top radix, and lanes or split. */
#ifndef LLSWEEP_ARITH_FFT_PLANNER_H
#define LLSWEEP_ARITH_FFT_PLANNER_H

#include "arith/engine.h"
#include "arith/fft/transform.h"

/* As engine_choose. The plan has no lanes if no transform can take moduli[0]. */
struct engine_plan planner_choose(const struct engine_request *request,
                                  const struct modulus *moduli, size_t count);

/* Whether the kernel has code for a shape. */
bool planner_can_build(struct shape shape);

/* The smallest exponent that a shape takes. */
uint32_t planner_least_exponent(struct shape shape);

#endif
