/* Collects the known factors that the `--from` files give for each number, in worktodo lines or in
 * the columns of a table. */
#ifndef LLSWEEP_INPUT_GIVEN_FACTORS_H
#define LLSWEEP_INPUT_GIVEN_FACTORS_H

#include "arith/modulus.h"
#include "base/exponent_map.h"
#include "base/failure.h"

/* The map must start empty, and be used only through these functions. */
void given_factors_clear(struct exponent_map *given);

/* Adds a list such as "23,89" or "23*89", which may be empty. It overwrites `list`. Unless each is
 * a proper factor of the number, it fails with STATUS_USAGE, and the caller must add the file and
 * line to the message. */
bool given_factors_read(struct exponent_map *given, struct modulus number, char *list,
                        struct failure *failure);

/* Adds factors that need no checking. `factors` may be NULL. */
void given_factors_add(struct exponent_map *given, struct modulus number, const char *factors);

/* Returns the number's factors in the format of factor_list.h, or NULL if it has none. */
const char *given_factors_of(const struct exponent_map *given, uint32_t exponent);

#endif
