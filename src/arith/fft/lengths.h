/* The transform lengths, and the largest exponent that each can be trusted with. */
#ifndef LLSWEEP_ARITH_FFT_LENGTHS_H
#define LLSWEEP_ARITH_FFT_LENGTHS_H

#include "arith/isa.h"

#include <stdint.h>

/* Lengths are 8, 9, ... 14 times a power of two, so no step is above 1/7. They run from 128 to
 * 224M; longer ones would need wider words than a double allows (see planner_least_exponent). */
enum {
    LENGTHS_PER_OCTAVE = 7,
    LENGTH_COUNT = 21 * LENGTHS_PER_OCTAVE,
};

static inline uint32_t length_at(unsigned index)
{
    return (8 + index % LENGTHS_PER_OCTAVE) << (4 + index / LENGTHS_PER_OCTAVE);
}

uint32_t length_limit(unsigned index, enum isa isa);

/* The first length that takes `exponent` and is longer than `longer_than`, or LENGTH_COUNT. */
unsigned length_first_for(uint32_t exponent, uint32_t longer_than, enum isa isa);

#endif
