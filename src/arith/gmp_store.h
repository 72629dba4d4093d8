/* Exact products of polynomials, by Kronecker's substitution: each factor becomes one integer, with
 * its coefficients so far apart that those of the product do not overlap. */
#ifndef LLSWEEP_ARITH_GMP_STORE_H
#define LLSWEEP_ARITH_GMP_STORE_H

#include "arith/ring.h"

/* The ring has one lane and residues of `limbs` limbs. `reduce` makes any integer one of them. */
struct store *gmp_store_open(struct ring *ring, size_t limbs,
                             void (*reduce)(struct ring *ring, mpz_t value),
                             struct store_size size);

/* Its memory, GMP's scratch space included, and a model of the time for one product. */
size_t gmp_store_bytes(size_t limbs, struct store_size size);
double gmp_store_seconds(size_t limbs, size_t length);

#endif
