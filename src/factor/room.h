/* How much a search can keep in its memory. */
#ifndef LLSWEEP_FACTOR_ROOM_H
#define LLSWEEP_FACTOR_ROOM_H

#include "engine/engine.h"

/* Every search has a sieve, of primes or of candidates. */
#define SIEVE_BYTES ((size_t)1 << 20)

/* The request's `search_bytes`, or else what its share allows. */
size_t room_for_search(const struct engine_request *request);

/* What a search takes beside its registers and its store: the engine's tables, `integers` residues
 * in each lane, a sieve, and the scratch space of a gcd or an inversion. */
size_t room_overhead(const struct engine_plan *plan, struct modulus number, unsigned integers);

/* How many registers fit in `room` beside so much overhead. */
size_t room_in_registers(size_t room, size_t overhead, const struct engine_plan *plan);

/* A model of the time that it takes to touch so much new memory. */
double room_seconds(size_t bytes);

/* The request for polynomials. They are many times slower on GMP, whatever the size of the number.
 */
struct engine_request room_request_for_polynomials(const struct engine_request *request);

#endif
