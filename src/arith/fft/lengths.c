#include "arith/fft/lengths.h"

#include <math.h>

/* Hundredths of a bit a word at which a whole test peaks at a round-off of about 0.3, by octave
 * and by the place in it. tests/bench/limits.c measures them, and any change to the arithmetic
 * calls for that again. */
static const int16_t octave_bits[LENGTH_COUNT / LENGTHS_PER_OCTAVE] = {
    2297, 2274, 2246, 2212, 2178, 2153, 2122, 2096, 2067, 2037, 2008,
    1980, 1950, 1921, 1895, 1864, 1836, 1805, 1779, 1748, 1723, 1695,
};
static const int8_t place_bits[LENGTHS_PER_OCTAVE] = {0, 1, -6, -2, -8, -10, -15, -20, -19, -19};

/* Without a fused multiply-add, products are rounded twice. */
#define GENERIC_BITS (-6)

uint32_t length_limit(unsigned index, enum isa isa)
{
    int bits = octave_bits[index / LENGTHS_PER_OCTAVE] + place_bits[index % LENGTHS_PER_OCTAVE] +
               (isa == ISA_GENERIC ? GENERIC_BITS : 0);
    return (uint32_t)((uint64_t)length_at(index) * (unsigned)bits / 100);
}

double length_least_bits(double length, bool split)
{
    /* A sum is about the root of the length times a word squared, and a split transform carries it
     * only two words. If they are narrower than 1.2 + log2(length)/2 bits they grow without end.
     * Lanes do so only where a row starts. */
    return split ? fmax(10, 1.4 + log2(length) / 2) : fmax(5, log2(length) / 2);
}

uint32_t length_least_exponent(uint32_t length, bool split)
{
    return (uint32_t)(length * length_least_bits(length, split));
}

unsigned length_first_for(uint32_t exponent, uint32_t longer_than, enum isa isa)
{
    unsigned low = 0, high = LENGTH_COUNT;
    while (low < high) {
        unsigned middle = (low + high) / 2;
        if (length_at(middle) > longer_than && length_limit(middle, isa) >= exponent) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}
