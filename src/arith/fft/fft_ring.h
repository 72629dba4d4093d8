/* The fast engine behind the ring interface. transform.h explains the method. */
#ifndef LLSWEEP_ARITH_FFT_FFT_RING_H
#define LLSWEEP_ARITH_FFT_FFT_RING_H

#include "arith/fft/transform.h"
#include "arith/ring.h"

/* `request` has its instruction set and threads resolved. */
struct ring *fft_ring_open(const struct engine_request *request, struct shape shape,
                           const struct modulus *moduli, unsigned count, unsigned registers);

#endif
