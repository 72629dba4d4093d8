/* Estimates the memory and disk that work needs. A sweep uses this to refuse work that cannot fit,
 * and `plan` shows it. */
#ifndef LLSWEEP_SCHEDULE_FOOTPRINT_H
#define LLSWEEP_SCHEDULE_FOOTPRINT_H

#include "schedule/cost_model.h"

/* The most bytes that a rank needs for any step of this number, if up to `count` numbers of its
 * size may share the lanes. */
size_t footprint_memory(struct cost_model *model, const struct engine_request *request,
                        uint32_t exponent, size_t count);

#define ADVICE_ON_MEMORY "stage 2 can do with less, so give a lower --memory"

/* Fails with STATUS_USAGE if the search cannot run within the request's --memory. */
bool footprint_admits_search(const struct engine_request *request, const struct search *search,
                             struct modulus number, struct failure *failure);

/* Makes that check for many numbers at little cost for each, and names the number that needs most.
 * Set the model and leave the rest zero. */
struct search_audit {
    struct cost_model *model;
    uint32_t last_plain;
    struct audited_search {
        struct search search;
        uint32_t exponent; /* 0 if there is none */
    } latest[2], neediest; /* `latest`: P-1 and curves, not yet measured */
    size_t most_bytes;
};

/* The exponents must ascend. */
void search_audit_add(struct search_audit *audit, uint32_t exponent);
bool search_audit_conclude(struct search_audit *audit, struct failure *failure);

/* The chance that the number gets as far as a P-1 search whose stage 1 is kept. */
double footprint_stage_one_chance(struct cost_model *model, uint32_t exponent);

/* `passing` is needed only while tests are under way, and `lasting` stays after the sweep. */
struct proof_disk {
    double passing; /* bytes needed while every rank works on the largest tests */
    double lasting; /* bytes of the proofs that are kept */
    double passing_files, lasting_files; /* folders count too, as they do in a quota */
};

/* The disk that proofs need. The ascending exponents may be a sample, in which each stands for
 * `weight` numbers of its size. */
struct proof_disk footprint_disk(struct cost_model *model, const uint32_t *exponents, size_t count,
                                 double weight, unsigned ranks);

#endif
