/* The fast engine behind the ring interface. transform.h explains the method. */
#ifndef LLSWEEP_ARITH_FFT_FFT_RING_H
#define LLSWEEP_ARITH_FFT_FFT_RING_H

#include "arith/ring.h"

/* As ring_open, for a plan with a transform. */
struct ring *fft_ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                           unsigned registers);

#endif
