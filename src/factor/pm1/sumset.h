/* The baby steps of P-1's polynomials: one number from each class modulo D that has no factor in
 * common with D. They are all the sums of one term from each of a few short progressions, which
 * lets a polynomial with those roots be built by doubling. For D = 30:
 *
 *     31 + {0, 10} + {0, 6} + {0, 12}  =  {31, 41, 37, 47, 43, 53, 49, 59}
 *
 * They are numbered in that order, with the first progression changing fastest. So the first few
 * are a sumset too, and the others are shifted copies of it. */
#ifndef LLSWEEP_FACTOR_PM1_SUMSET_H
#define LLSWEEP_FACTOR_PM1_SUMSET_H

#include <stdint.h>

#define SUMSET_MOST_PROGRESSIONS 20

struct sumset {
    uint64_t base;
    unsigned count;
    struct progression_of_steps {
        unsigned length;     /* a prime */
        uint64_t difference; /* even */
    } progressions[SUMSET_MOST_PROGRESSIONS];
};

/* The lengths of its first progressions multiply to `degree`, an even divisor of the number of baby
 * steps, and the very first is 2. */
struct sumset sumset_for(unsigned stride, unsigned degree);

/* A baby step, less the base. The last is the largest. */
uint64_t sumset_offset(const struct sumset *set, uint64_t index);

#endif
