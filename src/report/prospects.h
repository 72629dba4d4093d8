/* What a sweep's searches are likely to find, and the memory in which they run as planned. */
#ifndef LLSWEEP_REPORT_PROSPECTS_H
#define LLSWEEP_REPORT_PROSPECTS_H

#include "schedule/cost_model.h"

/* The chance that the number gets a new factor, after the searches that its record and its
 * worktodo lines tell of. False if it is not to be searched. */
bool prospects_chance(struct agenda *agenda, uint32_t exponent, double *chance);

/* A --memory in which the searches take what they do with the model's share, or 0 if they are so
 * small that any job has room. Each of the ascending exponents stands for `weight` of its size. */
size_t prospects_memory(struct cost_model *model, const uint32_t *exponents, size_t count,
                        double weight);

#endif
