/* The transform lengths, and the largest exponent that each can be trusted with. */
#ifndef LLSWEEP_ARITH_FFT_LENGTHS_H
#define LLSWEEP_ARITH_FFT_LENGTHS_H

#include "arith/isa.h"

#include <stdint.h>

/* They run from 64 words to 240M; longer ones would need wider words than a double allows (see
 * length_least_exponent). A few of the shortest have too few factors of 2 for any transform. */
enum {
    LENGTHS_PER_OCTAVE = 10,
    LENGTH_COUNT = 22 * LENGTHS_PER_OCTAVE,
};

static inline uint32_t length_at(unsigned index)
{
    /* 35 and 63 are left out: with two slow radices they lose to 36 and 64. */
    static const uint32_t octave[LENGTHS_PER_OCTAVE] = {32, 36, 40, 42, 45, 48, 50, 54, 56, 60};
    return octave[index % LENGTHS_PER_OCTAVE] << (1 + index / LENGTHS_PER_OCTAVE);
}

uint32_t length_limit(unsigned index, enum isa isa);

/* The narrowest words that a length takes, and so its smallest exponent. */
double length_least_bits(double length, bool split);
uint32_t length_least_exponent(uint32_t length, bool split);

/* The first length that takes `exponent` and is longer than `longer_than`, or LENGTH_COUNT. */
unsigned length_first_for(uint32_t exponent, uint32_t longer_than, enum isa isa);

#endif
