/* What P-1 takes: an engine, time and memory. */
#ifndef LLSWEEP_FACTOR_PM1_BUDGET_H
#define LLSWEEP_FACTOR_PM1_BUDGET_H

#include "factor/spec.h"

/* The model's seconds for a search, or for the part that it names, with its gcds. They are one
 * number's share when `count` of this size are at hand. */
double pm1_seconds(const struct search_spec *spec, const struct engine_request *request,
                   struct modulus number, size_t count);

/* The most parts that stage 2 can be cut into; 1 if it is too short for that. */
unsigned pm1_most_parts(const struct search_spec *spec, struct modulus number);

#endif
