/* The memory and the disk that work takes, for a sweep to refuse and a plan to show. */
#ifndef LLSWEEP_SCHEDULE_FOOTPRINT_H
#define LLSWEEP_SCHEDULE_FOOTPRINT_H

#include "schedule/cost_model.h"

/* The most that a rank needs for this number, with `count` of its size to choose from. */
size_t footprint_memory(struct cost_model *model, const struct engine_request *request,
                        uint32_t exponent, size_t count);

struct proof_disk {
    double
        passing; /* bytes of the residues of the largest tests, with every rank at work on some */
    double lasting;                      /* bytes of the proofs that are kept */
    double passing_files, lasting_files; /* folders count too, as they do in a quota */
};

/* Each of the ascending exponents stands for `weight` of its size. */
struct proof_disk footprint_disk(struct cost_model *model, const uint32_t *exponents, size_t count,
                                 double weight, unsigned ranks);

#endif
