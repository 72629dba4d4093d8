/* Taking apart what a search found, when it found several factors at once. Each method repeats its
 * search modulo the divisor, which is small, and watches the factors show up one at a time. */
#ifndef LLSWEEP_FACTOR_SPLIT_H
#define LLSWEEP_FACTOR_SPLIT_H

#include "factor/factoring.h"
#include "factor/stage_two.h"

struct replayed_search {
    struct modulus number;
    struct search search; /* of curves, the lucky one alone */
    size_t room;          /* bytes */
};

/* Finds a proper divisor of `whole`, which is composite, or returns false. */
typedef bool part_finder(mpz_t part, const mpz_t whole, const struct replayed_search *replayed);

/* Gives the search the primes of a divisor of its cofactor. A piece that will not come apart, which
 * is very rare, stands for a prime. The number itself is no factor. */
void split_into(struct factoring *search, const mpz_t divisor, part_finder *find_part,
                const struct replayed_search *replayed);

/* A stage 2 by polynomials is too long to repeat a prime at a time. This halves its range until
 * `part`, which `run` sets to what some giant steps find, is less than the whole. It is 1 if they
 * find nothing, and the whole if one giant step finds it all: that step is returned. */
uint64_t split_giants(mpz_t part, const mpz_t whole, uint64_t giants,
                      void (*run)(void *context, struct giant_range range), void *context);

/* A stage 2 modulo a divisor, in one lane and without interruption. The caller sets its modulus,
 * and closes its ring. */
struct stage_two split_stage_two(const struct stage_two_shape *shape, struct giant_range range,
                                 const mpz_t divisor, unsigned registers);

/* The plan that such a ring would have. */
struct engine_plan split_plan(const mpz_t divisor);

#endif
