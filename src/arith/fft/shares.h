/* Who in a team does which part of a trip. Each member begins with an equal share, but cores are
 * seldom equally fast. So one that has finished takes over the back half of what another has left:
 *
 *     member 0, slow   |##########....|ooooo|          # done    . still its own
 *     member 1                              |####################|    o now member 1's
 *
 * Between two barriers, every member calls shares_begin once, and then shares_next until that is
 * false. */
#ifndef LLSWEEP_ARITH_FFT_SHARES_H
#define LLSWEEP_ARITH_FFT_SHARES_H

#include "arith/fft/kernel.h"

/* A member's items form at most so many stretches of consecutive ones. */
#define SHARES_MOST_STRETCHES 4

struct shares;

/* Release it with free. */
struct shares *shares_open(unsigned members);

/* A member's equal part of `whole`. */
static inline struct extent share_of(struct extent whole, unsigned member, unsigned members)
{
    size_t size = whole.end - whole.first;
    return (struct extent){whole.first + size * member / members,
                           whole.first + size * (member + 1) / members};
}

/* One member's way through a trip. */
struct portion {
    struct extent items; /* to be done now */
    unsigned stretch;    /* that they belong to, from 0 */
    bool begins_stretch;

    struct shares *shares;
    unsigned member;
    size_t most; /* items at a time */
};

struct portion shares_begin(struct shares *shares, unsigned member, struct extent whole);
bool shares_next(struct portion *portion);

#endif
