/* Strikes out the candidate factors that a small prime divides.
 *
 * A window of candidates is laid out in rows of SIEVE_WHEEL. In most columns every one is a
 * multiple of 3, 5 or 7, or is not +-1 modulo 8, so that 2 is not a square. Each of the other
 * columns, 96 for a Mersenne number, is sieved with larger primes, and about a quarter of it is
 * left. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_SIEVE_H
#define LLSWEEP_FACTOR_CANDIDATES_SIEVE_H

#include "factor/candidates/progression.h"

#define SIEVE_WHEEL 420U
#define SIEVE_MOST_ROWS 65536U
#define SIEVE_MOST_BOUND (SIEVE_MOST_ROWS / 2)

struct sieve;

/* For the windows with this stride. The caller closes it. */
struct sieve *sieve_open(uint64_t stride);
void sieve_close(struct sieve *sieve);

/* With the primes up to `bound`, at most SIEVE_MOST_BOUND, and any that an earlier window had. */
void sieve_aim(struct sieve *sieve, const struct progression *window, uint32_t bound);

/* Gives the offsets that are left in a column of that window, and returns how many. It needs room
 * for SIEVE_MOST_ROWS. */
size_t sieve_column(struct sieve *sieve, uint32_t column, uint32_t *offsets);

#endif
