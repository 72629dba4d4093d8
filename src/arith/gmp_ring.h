/* The exact engine: one number at a time, on GMP's mpn layer. */
#ifndef LLSWEEP_ARITH_GMP_RING_H
#define LLSWEEP_ARITH_GMP_RING_H

#include "arith/ring.h"

struct engine_plan gmp_ring_plan(struct modulus modulus);
struct ring *gmp_ring_open(struct modulus modulus, unsigned registers);

/* A ring modulo any number above 1, which is borrowed. It cannot subtract a bit. */
struct ring *gmp_ring_open_divisor(const mpz_t divisor, unsigned registers);

#endif
