/* Trial factoring of one number, in ascending order, so that the factor is the smallest. */
#ifndef LLSWEEP_FACTOR_TRIAL_H
#define LLSWEEP_FACTOR_TRIAL_H

#include "factor/factoring.h"

/* The values of k from `first` up to but not including `end`. */
struct trial_range {
    __uint128_t first;
    __uint128_t end;
};

/* Of the search, or of the part that it names. It never reaches the number itself. */
struct trial_range trial_range_for(struct modulus number, const struct search_spec *spec);

/* The most parts that the search can be cut into; 1 if it has to stay whole. */
unsigned trial_most_parts(const struct search_spec *spec, struct modulus number);

/* False if it was stopped. */
bool trial_search(struct factoring *search, enum isa isa, struct search_watch *watch);

#endif
