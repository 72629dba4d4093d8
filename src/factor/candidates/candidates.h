/* Sieving and testing the candidate factors q = k * spacing + 1 of one number. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_CANDIDATES_H
#define LLSWEEP_FACTOR_CANDIDATES_CANDIDATES_H

#include "arith/isa.h"
#include "arith/modulus.h"

struct candidates;

struct candidates *candidates_open(struct modulus number, enum isa isa);
void candidates_close(struct candidates *candidates);

/* Tries the values of k from *k up for some milliseconds, stopping short of `end`, and moves *k
 * past them. Gives the smallest prime factor among them, or 0. */
__uint128_t candidates_try(struct candidates *candidates, __uint128_t *k, __uint128_t end);

/* For a factor that does not fit in a word. */
void set_from_wide(mpz_t target, __uint128_t value);

/* For our own decimal constants: it checks nothing. */
__uint128_t wide_from_text(const char *text);

#endif
