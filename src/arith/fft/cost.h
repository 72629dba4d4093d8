/* A model of the kernel's speed, good enough to choose between transforms. */
#ifndef LLSWEEP_ARITH_FFT_COST_H
#define LLSWEEP_ARITH_FFT_COST_H

#include "arith/engine.h"
#include "arith/fft/transform.h"

/* The seconds that one squaring of all lanes takes. */
double cost_of_squaring(struct shape shape, const struct engine_request *request);

/* The core's own cache, or a usual size if that is not known. */
size_t cost_cache_bytes(const struct engine_request *request);

/* How many of `threads` a transform of this shape can keep busy. */
unsigned cost_useful_threads(struct shape shape, unsigned threads);

#endif
