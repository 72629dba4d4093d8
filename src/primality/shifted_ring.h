/* A ring that holds each residue x as x * 2^shift. Its results are those of any other ring, but
 * the engine sees other digits in each attempt, so two attempts cannot go wrong in the same way. */
#ifndef LLSWEEP_PRIMALITY_SHIFTED_RING_H
#define LLSWEEP_PRIMALITY_SHIFTED_RING_H

#include "engine/engine.h"

#define SHIFTED_RING_MAX_REGISTERS 3

/* For a test that is shifted without being a repeat. No double-check has so many attempts. */
#define SHIFTED_RING_LONE_ATTEMPT 5

/* By how many bits a residue is shifted as it is loaded. */
uint64_t shifted_ring_first_shift(struct modulus modulus, unsigned attempt);

/* As ring_open, for an `attempt` from 1 to 3. It has no sums and no differences. */
struct ring *shifted_ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                               unsigned registers, unsigned attempt);

#endif
