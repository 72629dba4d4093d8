/* Products of polynomials on the fast engine.
 *
 * A slot holds the spectrum of a residue: its values at the roots of x^N -+ 1. The spectrum of a
 * product is the product of the spectra, value by value, and the same goes for sums. So a product
 * of polynomials falls apart into one convolution for each element of the spectrum. The store keeps
 * each such column in one piece:
 *
 *                   slot 0   slot 1   slot 2   ...
 *     column 0    |   #    |   .    |   .    |       a product works along each column
 *     column 1    |   #    |   .    |   .    |
 *        ...      |   #    |   .    |   .    |       # a put or a take crosses all of them
 *
 * A long convolution is itself a transform of transform.h, negacyclic and in lanes. */
#ifndef LLSWEEP_ARITH_FFT_FFT_STORE_H
#define LLSWEEP_ARITH_FFT_FFT_STORE_H

#include "arith/fft/product.h"
#include "arith/store.h"

/* Both are the ring's, and are borrowed. */
struct store *fft_store_open(struct multiplier *multiplier, double *registers,
                             struct store_size size);

/* Its memory, and a model of the time for one product on one thread. */
size_t fft_store_bytes(struct shape shape, struct store_size size);
double fft_store_seconds(struct shape shape, size_t length);

/* The greatest length, up to `most`, that a product takes without rounding it up. */
size_t fft_store_length_within(size_t most);

#endif
