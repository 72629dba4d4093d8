/* Which proof is wanted, and which residues a test must keep for it.
 *
 * R(k) is 3 squared k times. A proof of power n halves the statement "B = R(p)" n times, into spans
 * s(1) ... s(n), and is made of the residues in 2^n slots. */
#ifndef LLSWEEP_COMPUTATION_PROOF_SPEC_H
#define LLSWEEP_COMPUTATION_PROOF_SPEC_H

#include "arith/modulus.h"

#include <stdbool.h>

#define PROOF_MAX_POWER 15

/* It holds no pointer, and all zeros means no proof. */
struct proof_spec {
    bool keep;      /* the file, beside the table */
    bool certify;   /* on another rank, before the row is written */
    unsigned power; /* 0 to choose it by the exponent */
};

static inline bool proof_is_wanted(const struct proof_spec *spec)
{
    return spec->keep || spec->certify;
}

/* As high as the number bears, and 0 if it gets no proof. Every machine agrees. */
unsigned proof_power_for(const struct proof_spec *spec, struct modulus number);

/* s(level), where s(0) is the exponent and an odd span rounds up. */
uint64_t proof_span(struct modulus number, unsigned level);

/* The k of the R(k) in a slot: from 0 in slot 0, up to the exponent in slot 2^power. */
uint64_t proof_slot_iteration(struct modulus number, unsigned power, uint32_t slot);

/* The first of those iterations after this one, or else the exponent. */
uint64_t proof_next_iteration(struct modulus number, unsigned power, uint64_t after);

#endif
