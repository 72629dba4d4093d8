/* The candidates that a vector kernel tests at once, one in each lane of several vectors. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_GROUP_H
#define LLSWEEP_FACTOR_CANDIDATES_GROUP_H

#include "arith/fft/kernel/vector.h"

#include <string.h>

/* Vectors tested together, since each step of one is a long chain of operations. */
#define CHAINS 16
enum {
    GROUP = CHAINS * LANES
};

typedef int32_t vec_offsets __attribute__((vector_size(LANES * sizeof(int32_t))));

INLINE vec_offsets load_offsets(const uint32_t *offsets, unsigned chain)
{
    vec_offsets loaded;
    memcpy(&loaded, offsets + (size_t)chain * LANES, sizeof loaded);
    return loaded;
}

/* gcc 8 cannot convert a whole vector, so there the lanes are converted one by one. */
#if defined(__clang__) || __GNUC__ >= 9
#define CONVERT_LANES(from, type) __builtin_convertvector(from, type)
#elif LANES == 4
#define CONVERT_LANES(from, type) ((type){(from)[0], (from)[1], (from)[2], (from)[3]})
#else
#define CONVERT_LANES(from, type)                                                                  \
    ((type){(from)[0], (from)[1], (from)[2], (from)[3], (from)[4], (from)[5], (from)[6], (from)[7]})
#endif

/* The place of the first lane that is not 0, or GROUP. */
INLINE unsigned first_match(const vec_bits *matches)
{
    vec_bits any = {0};
    UNROLLED_FOR (unsigned i = 0; i < CHAINS; i++)
        any |= matches[i];
    int64_t found = 0;
    UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
        found |= any[lane];
    unsigned place = found ? 0 : GROUP;
    while (place < GROUP && matches[place / LANES][place % LANES] == 0)
        place++;
    return place;
}

#endif
