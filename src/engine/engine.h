/* Choosing how to square: which engine, which transform length, how many numbers at once. */
#ifndef LLSWEEP_ENGINE_ENGINE_H
#define LLSWEEP_ENGINE_ENGINE_H

#include "arith/ring.h"

/* As `--engine` and the table spell it. */
const char *engine_name(enum engine engine);

/* The cheapest way by the model to square the first of `moduli`, and as many that follow as can go
 * with it: the plan covers moduli[0] to moduli[lanes - 1]. Sorted neighbours pack best. It takes a
 * few microseconds and allocates nothing. */
struct engine_plan engine_choose(const struct engine_request *request, const struct modulus *moduli,
                                 size_t count);

/* The same for `count` numbers as large as this one, or for one if it is a Fermat number. */
struct engine_plan engine_choose_alike(const struct engine_request *request, struct modulus number,
                                       size_t count);

/* As engine_choose, but once the calling thread's work at this size is long enough to repay it a
 * hundred times, the transforms that could win are timed, and the winner is kept for that size. */
struct engine_plan engine_measure(const struct engine_request *request,
                                  const struct modulus *moduli, size_t count,
                                  const struct engine_work *work);

/* Rules out the transforms that are too full for products of sums, which have twice the round-off,
 * or for more products than a test has. */
void engine_leave_headroom(struct engine_request *request, struct modulus number);

/* The same for products of polynomials whose coefficients are sums of so many products. */
void engine_leave_room_for_sums(struct engine_request *request, struct modulus number,
                                size_t terms);

/* What a store takes beside the plan's ring, and a model of one product of polynomials in it. */
size_t engine_store_bytes(const struct engine_plan *plan, struct store_size size);
double engine_store_seconds(const struct engine_plan *plan, size_t length);

/* `moduli` are the plan's `lanes` numbers. */
struct ring *ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                       unsigned registers);

#endif
