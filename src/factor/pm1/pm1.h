/* P-1 factoring of a few numbers side by side, with snapshots and recovery from errors. */
#ifndef LLSWEEP_FACTOR_PM1_PM1_H
#define LLSWEEP_FACTOR_PM1_PM1_H

#include "factor/factoring.h"

/* How many of the numbers, from the first, do the same arithmetic and so can share a ring. */
size_t pm1_count_sharing(const struct search *search, const struct modulus *numbers, size_t count);

/* Takes up to ENGINE_MAX_LANES searches that can share. False if it was stopped. */
bool pm1_search(struct factoring *searches, size_t count, const struct engine_request *request,
                struct search_watch *watch);

/* Whether a search that stopped at this factor did so before stage 2, which releases 1 and 2 did
 * not record. It repeats stage 1 modulo the factor. */
bool pm1_stopped_early(const struct search *search, struct modulus number, const char *factor);

#endif
