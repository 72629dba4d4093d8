/* Finds the members of a set that a sorted table has no row for. */
#ifndef LLSWEEP_VERIFICATION_GAPS_H
#define LLSWEEP_VERIFICATION_GAPS_H

#include "input/set.h"

/* A stretch of consecutive members that all lack a row. */
struct gap {
    struct modulus first, last;
    uint64_t count;
    uint32_t known_prime; /* the exponent of a known Mersenne prime among them, or 0 */
};

struct gaps {
    const struct set *set;
    struct set_walk *walk;
    bool more;
    uint32_t next;
    uint64_t found; /* members that have a row */
};

void gaps_init(struct gaps *gaps, const struct set *set);
void gaps_clear(struct gaps *gaps);

/* Call this with the row_order of each row, in ascending order, and then with UINT64_MAX. It
 * returns the members that are missing since the previous row; usually there are none. */
struct gap gaps_before(struct gaps *gaps, uint64_t order);

#endif
