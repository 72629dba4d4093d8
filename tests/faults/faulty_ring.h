/* Hardware faults on demand. Programs for testing are linked with --wrap=ring_open, which sends
 * every ring through here; the released program has no such seam. */
#ifndef LLSWEEP_TESTS_FAULTY_RING_H
#define LLSWEEP_TESTS_FAULTY_RING_H

#include <stdbool.h>
#include <stdint.h>

enum fault_kind {
    FAULT_FLIP,     /* one bit of the residue, with no trace in the round-off */
    FAULT_ZERO,     /* the whole residue */
    FAULT_NAN,      /* in one word of the fast engine; feigned for GMP */
    FAULT_ROUNDOFF, /* a flipped bit, and round-off past the limit */
    FAULT_MEMORY,   /* one bit of the fast engine's doubles, in any lane; a flip for GMP */
    FAULT_HANG,     /* the thread sleeps for `bit` milliseconds, or for good if that is 0 */
    FAULT_SPIN,     /* it runs in a circle for good */
    FAULT_GREED,    /* it asks GMP for more memory than there is */
    FAULT_CROWD,    /* a lone core seems to take `bit` milliseconds a lane, and a team a quarter */
    FAULT_STOP,     /* the process gets USR1; `after` counts all steps, not only squarings */
    FAULT_FREEZE,   /* the process stands still until it gets CONT */
    FAULT_KIND_COUNT,
};

struct fault {
    enum fault_kind kind;
    uint64_t after;  /* squarings from now, in any ring */
    uint64_t bit;    /* modulo how many there are; each later strike takes the next */
    uint64_t times;  /* `after` squarings apart; 0 means 1 */
    unsigned lane;   /* modulo the ring's lanes */
    unsigned target; /* the register, modulo the ring's registers */
};

/* Replaces any earlier fault. With `after` 0 there is none. */
void fault_arm(struct fault fault);

/* Counts a step that is no squaring, such as a product or a round of trial divisions. */
void fault_count_step(void);

/* What FAULT_CROWD has done to the calling thread. */
struct crowd {
    bool has_ring;
    double seconds; /* that its squarings seem to have taken */
};
struct crowd fault_crowd(void);

/* How often it has struck since. */
uint64_t fault_strikes(void);

#endif
