/* The memory and the disk that work takes, for a sweep to refuse and a plan to show. */
#ifndef LLSWEEP_SCHEDULE_FOOTPRINT_H
#define LLSWEEP_SCHEDULE_FOOTPRINT_H

#include "schedule/cost_model.h"

/* The most that a rank needs for this number, with `count` of its size to choose from. */
size_t footprint_memory(struct cost_model *model, const struct engine_request *request,
                        uint32_t exponent, size_t count);

#define ADVICE_ON_MEMORY "stage 2 can do with less, so give a lower --memory"

/* A usage failure if the search cannot run within the request's --memory. */
bool footprint_admits_search(const struct engine_request *request, const struct search *search,
                             struct modulus number, struct failure *failure);

/* Asks the same of many numbers, at little cost for each, and names the one that needs most. Set
 * the model and leave the rest zero. */
struct search_audit {
    struct cost_model *model;
    uint32_t last_plain;
    struct audited_search {
        struct search search;
        uint32_t exponent; /* 0 if there is none */
    } latest[2], neediest; /* the latest are of P-1 and of curves, and not yet measured */
    size_t most_bytes;
};

/* The exponents must ascend. */
void search_audit_add(struct search_audit *audit, uint32_t exponent);
bool search_audit_conclude(struct search_audit *audit, struct failure *failure);

/* The chance that the number gets as far as a P-1 search whose stage 1 is kept. */
double footprint_stage_one_chance(struct cost_model *model, uint32_t exponent);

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
