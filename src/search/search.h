/* Runs a search of any method on some numbers: the way in for every command. */
#ifndef LLSWEEP_SEARCH_SEARCH_H
#define LLSWEEP_SEARCH_SEARCH_H

#include "computation/supervisor.h"
#include "factor/spec.h"

/* Each number ends in the supervisor's `finish`, with any `factors` that are new, or in `abandon`.
 * Its exponent must be a prime above 2, unless it is a Fermat number. P-1 takes sorted neighbours
 * side by side.
 *
 * A slow search that found nothing leaves a snapshot that says so: keep it until the number has its
 * row. False if the supervisor stopped it: then the numbers that have not ended are to be given to
 * it again. */
bool factor_run(const struct search_spec *spec, const struct engine_request *request,
                const struct modulus *numbers, size_t count, const struct supervisor *supervisor);

/* The most memory that it takes for `count` numbers of this size. */
size_t factor_bytes(const struct search *search, const struct engine_request *request,
                    struct modulus number, size_t count);

/* The least `search_bytes` of a request in which it can run. */
size_t factor_least_bytes(const struct search *search, const struct engine_request *request,
                          struct modulus number);

#endif
