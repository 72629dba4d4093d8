/* How some numbers are to be squared: what is allowed, and what was chosen. */
#ifndef LLSWEEP_ARITH_PLAN_H
#define LLSWEEP_ARITH_PLAN_H

#include "arith/fft_shape.h"
#include "arith/isa.h"
#include "arith/modulus.h"

#include <stddef.h>

/* The most numbers that any engine squares side by side. */
#define ENGINE_MAX_LANES 8

enum engine {
    ENGINE_AUTO, /* the faster for each number */
    ENGINE_GMP,
    ENGINE_FFT, /* GMP all the same for the few numbers too small for any transform */
    ENGINE_COUNT,
};

/* Threads that may share a number for the time being, the caller included. */
struct thread_offer {
    unsigned threads;
    unsigned edition; /* changes whenever they do, or their places; 0 before any offer */
};

/* What the user and the machine allow. All zeros is a good default. */
struct engine_request {
    enum engine engine;
    enum isa isa;
    uint32_t longer_than; /* a transform length that had too much round-off, or 0 */
    size_t cache_bytes;   /* the largest cache that a core has to itself; 0 if unknown */
    size_t memory_bytes;  /* the caller's share, which bounds lanes and trials; 0 if unknown */
    size_t search_bytes;  /* the most that a search may take; 0 to go by the share */
    unsigned threads;     /* that may share one large number, the caller included; 0 means 1 */

    /* Called on each extra thread as it starts, to pin it. Indices start at 1. May be NULL. */
    void (*enter_thread)(void *context, unsigned index);

    /* Asked before each operation of a ring, which takes as many as it can use. May be NULL. */
    struct thread_offer (*offer_threads)(void *context);
    void *thread_context;
};

struct engine_plan {
    struct engine_request request; /* with every automatic choice resolved */
    unsigned lanes;                /* how many numbers it takes */
    struct shape shape;            /* of the transform; its length is 0 for GMP */
    double seconds;                /* a model of one squaring of all lanes, not a measurement */
    size_t fixed_bytes;            /* a ring takes these, and ... */
    size_t register_bytes;         /* ... these for each register */
};

/* What is about to be done with a plan. */
struct engine_work {
    double squarings; /* of each number; INFINITY for the choice of a long sweep */

    /* Asked between the steps of a trial, which ends at the first false with its best so far, and
     * is not kept. May be NULL. */
    bool (*go_on)(void *context);
    void *context;
};

#endif
