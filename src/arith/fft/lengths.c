#include "arith/fft/lengths.h"

#include <math.h>

uint32_t length_limit(unsigned index, enum isa isa)
{
    double length = length_at(index);
    double bits = 24.5 - 0.275 * log2(length) - (isa == ISA_GENERIC ? 0.05 : 0);
    return (uint32_t)fmin(bits * length, UINT32_MAX);
}

unsigned length_first_for(uint32_t exponent, uint32_t longer_than, enum isa isa)
{
    unsigned low = 0, high = LENGTH_COUNT;
    while (low < high) {
        unsigned middle = (low + high) / 2;
        if (length_at(middle) > longer_than && length_limit(middle, isa) >= exponent)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}
