/* The exact engine: one number at a time, on GMP's mpn layer. */
#ifndef LLSWEEP_ARITH_GMP_RING_H
#define LLSWEEP_ARITH_GMP_RING_H

#include "arith/ring.h"

struct engine_plan gmp_ring_plan(struct modulus modulus);
struct ring *gmp_ring_open(struct modulus modulus, unsigned registers);

#endif
