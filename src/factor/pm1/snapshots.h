/* What the counters of P-1's snapshots mean, and where a search starts from. */
#ifndef LLSWEEP_FACTOR_PM1_SNAPSHOTS_H
#define LLSWEEP_FACTOR_PM1_SNAPSHOTS_H

#include "factor/search_group.h"
#include "factor/stage_two.h"

enum pm1_counter {
    PM1_PHASE,
    PM1_POSITION, /* bits of stage 1, or where the position of stage 2 begins */
    PM1_FIRST_BABY,
    PM1_END_BABY,
    PM1_FIRST_DEGREE = PM1_POSITION + STAGE_TWO_COUNTERS, /* as in struct evaluation_size */
    PM1_PRIMES_DONE, /* the bound up to which other work has done this stage */
    PM1_COUNTERS,
};

/* Checkpoints hold these values. The residues are in the order of the registers in powers.h. */
enum pm1_phase {
    PHASE_STAGE_ONE,      /* x so far */
    PHASE_PAIRING,        /* x and the product */
    PHASE_OVER,           /* with no factor */
    PHASE_EVALUATION,     /* x and the product */
    PHASE_RAISING,        /* x so far, and the x of a lower B1 that is being raised */
    PHASE_POWER_OF_THREE, /* x so far, with the spacing in the exponent; so it needs a ring alone */
};

/* Adds the search to the group, at the furthest of its own snapshot, that of the whole search if it
 * is a part, and a stage 1 that was kept. */
void pm1_add_job(struct search_group *group, struct factoring *search);

/* The state has the x of stage 1 as its first residue. */
void pm1_begin_stage_two(struct search_job *job);
void pm1_end(struct search_job *job);

#endif
