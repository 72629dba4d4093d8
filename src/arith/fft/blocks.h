/* The work below the top pass, in an order that keeps each block in the cache while it lasts. */
#ifndef LLSWEEP_ARITH_FFT_BLOCKS_H
#define LLSWEEP_ARITH_FFT_BLOCKS_H

#include "arith/fft/kernel.h"

/* Everything for some blocks at one depth: down to the leaves, and up again. They are whole runs.
 */
void blocks_convolve(const struct convolution *job, unsigned depth, struct extent blocks);

/* One pass over some columns of some blocks, for threads and tiles. */
void blocks_pass(const struct convolution *job, unsigned depth, struct extent blocks,
                 const struct strip *strip, enum direction direction);

#endif
