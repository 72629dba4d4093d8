/* What factoring is likely to cost and to find, for the scheduler and for `plan`. */
#ifndef LLSWEEP_FACTOR_ESTIMATE_H
#define LLSWEEP_FACTOR_ESTIMATE_H

#include "factor/spec.h"

/* Averages over numbers of about this size. */
struct factor_estimate {
    double seconds;  /* of trial factoring, in a model on the scale of engine_plan.seconds */
    double curves;   /* that are run */
    double survival; /* the chance that no factor ends the number's work */
};

/* For P-1 it takes some tens of microseconds, so sample it over a long range. */
struct factor_estimate factor_estimate_for(const struct search_spec *spec, struct modulus number);

/* The chance that some searches find a new factor, when the first `done` of them have been run
 * already. It takes some tens of microseconds for each. */
double factor_chance(struct modulus number, const struct search *searches, size_t done,
                     size_t count);

/* Wagstaff's chance that 2^p - 1 is prime, for a prime p. */
double prime_chance(uint32_t p);

#endif
