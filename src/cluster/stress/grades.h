/* Compares the ranks of a `stress` run, to find the slow ones. It uses neither MPI nor a clock. */
#ifndef LLSWEEP_CLUSTER_STRESS_GRADES_H
#define LLSWEEP_CLUSTER_STRESS_GRADES_H

#include "cluster/node/binding.h"
#include "cluster/stress/burn_in.h"

/* Set the first three fields. grades_assign fills in the rest. */
struct grade {
    const struct rank_info *info;
    struct burn_in_result result;
    bool reported;

    bool slow;    /* compared with ranks on the same kind of processor */
    double speed; /* a multiple of the median rank's; 0 if it did no squaring */
};

void grades_assign(struct grade *grades, unsigned count);

/* The time of one squaring with the result's exponent of that size. 0 if it finished none. */
double grade_squaring_seconds(const struct grade *grade, enum burn_in_size size);

#endif
