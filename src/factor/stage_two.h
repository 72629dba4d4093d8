/* What the second stages of P-1 and ECM have in common.
 *
 * Stage 2 writes each prime from B1 to B2 as mD + j, for a fixed stride D. P-1 and ECM each compute
 * a value for the giant step mD and one for the baby step j. These agree modulo a factor if stage 1
 * missed that factor only for lack of the prime mD + j. So their differences are multiplied
 * together, in one of two ways:
 *
 *     pairing       one at a time, and only those of primes (pairing.h)
 *     polynomials   all of them, as the values of a polynomial whose roots are the baby steps
 *
 * With too little memory for all the baby steps, the giant steps are taken again for each share of
 * them. The product then has the same differences, so the same factors are found:
 *
 *                        giant steps -->
 *           baby steps   ########################
 *           first_baby   #########...............        # done
 *             end_baby   ........................
 *                                 ^ giants */
#ifndef LLSWEEP_FACTOR_STAGE_TWO_H
#define LLSWEEP_FACTOR_STAGE_TWO_H

#include "arith/ring.h"

/* Which numbers stage 2 covers. That includes some beyond the bounds, which may find a factor. So
 * the shape must not depend on the machine, or tables would differ. */
struct stage_two_shape {
    uint64_t b1, b2;
    bool by_polynomials;
    unsigned stride; /* D */
    unsigned babies;
    int64_t first_giant; /* the first m */
    uint64_t giants;     /* 0 when there is no stage 2 */
};

/* What one baby step and one giant step cost by polynomials. Only their ratio matters. */
struct step_costs {
    unsigned baby, giant;
};

/* The best D for polynomials, with Euler's totient of it as the number of baby steps. The giant
 * steps are left to the caller. */
struct stage_two_shape stage_two_stride_for(uint64_t b1, uint64_t b2, struct step_costs costs);

/* Whether j has no factor in common with D. */
bool stage_two_has_baby(const struct stage_two_shape *shape, unsigned j);

/* Giant steps, counted from the first of the shape. */
struct giant_range {
    uint64_t first, end;
};

struct stage_two_position {
    uint64_t first_baby, end_baby, giants; /* all 0 before it begins */

    /* Baby steps below `head_start_babies` are done up to the giant step `head_start_giants`. That
     * keeps the progress of an earlier run, which had the memory for a wider share. */
    uint64_t head_start_babies, head_start_giants;
};

/* A position takes so many of a snapshot's counters, with the giant steps first. */
#define STAGE_TWO_COUNTERS 5
struct stage_two_position stage_two_position_in(const uint64_t *counters);
void stage_two_position_out(struct stage_two_position position, uint64_t *counters);

/* Gives up the current share of baby steps, as when it no longer fits in memory. Its progress
 * becomes the head start, unless the old one saves more work. */
struct stage_two_position stage_two_without_share(struct stage_two_position position,
                                                  struct giant_range range);

/* A run of stage 2, in all lanes of a ring at once. */
struct stage_two {
    const struct stage_two_shape *shape;
    struct giant_range range;
    struct stage_two_position position; /* which the product in the ring has reached */
    size_t width;                       /* the most baby steps at a time */
    struct ring *ring;
    unsigned lanes;
    mpz_ptr moduli[ENGINE_MAX_LANES]; /* for inversions */
    struct interruption interruption;
};

/* Moves on to the baby steps that are to be taken next, unless those in hand are unfinished and fit
 * in the width. False if none are left. */
bool stage_two_next_babies(struct stage_two *stage);

static inline bool stage_two_goes_on(const struct stage_two *stage)
{
    return stage->interruption.go_on(stage->interruption.context);
}

/* The fraction of the work that is done at a position. */
double stage_two_fraction(const struct stage_two_shape *shape, struct giant_range range,
                          struct stage_two_position position);

/* Loads `value`, which must be less than every modulus, into all lanes. */
void stage_two_load(const struct stage_two *stage, unsigned target, unsigned long value);

/* Propagates the carries in `count` coefficients of a product, so that they can be multiplied
 * again. False if it was interrupted. */
bool stage_two_carry(const struct stage_two *stage, struct store *store, unsigned scratch,
                     size_t first, size_t count);

#endif
