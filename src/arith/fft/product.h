/* Whole products, each with its carry: the kernel's passes in order, shared among threads.
 *
 * In tiles, a product's carry and the next product's outer passes share a trip through memory
 * (tiling.h). At those sizes a caller asks for only a few products at a time, so the last one stops
 * short of its carry in case another follows. Call multiplier_finish before using any register in
 * another way. */
#ifndef LLSWEEP_ARITH_FFT_PRODUCT_H
#define LLSWEEP_ARITH_FFT_PRODUCT_H

#include "arith/fft/kernel.h"
#include "arith/fft/tiling.h"
#include "arith/fft/words.h"
#include "arith/plan.h"

/* The carry that a register still needs, and what is to be added with it. */
struct pending_carry {
    double *data; /* NULL if there is none */
    double addend;
    bool triples;
    struct word_change changes[MAX_VECTOR_LANES];
    unsigned change_count;
};

/* All that products need but their registers. */
struct multiplier {
    struct engine_request request;
    unsigned edition; /* of the offer that the team comes from */
    const struct kernel *kernel;
    struct transform transform;
    struct weights weights;
    struct tiling tiling;
    struct team *team;
    unsigned members;
    double roundoff[MAX_VECTOR_LANES]; /* of earlier teams, and not yet taken */
    struct pending_carry pending;
    struct shares *shares;
    struct carries *carries;  /* for each stretch of runs (shares.h), and in it for each segment */
    unsigned *stretch_before; /* by run, where one stretch ends and the next begins */
};

/* `times` products into one register, with `addend` added to each. */
struct products {
    enum product product;
    double *data;
    const double *factor, *subtrahend, *frozen_data; /* as in struct convolution */
    uint64_t times;
    double addend;
    bool triples; /* each product, if the transform is split */
};

/* `exponents` is as for weights_init. */
void multiplier_init(struct multiplier *self, const struct engine_request *request,
                     struct shape shape, const uint32_t *exponents);
void multiplier_clear(struct multiplier *self);

void multiplier_run(struct multiplier *self, const struct products *products);
void multiplier_finish(struct multiplier *self);

/* Subtracts 2^bit from one number of a register. */
void multiplier_subtract_bit(struct multiplier *self, double *data, unsigned lane, uint64_t bit);

/* The largest round-off of one number since the last call; infinite after a NaN. */
double multiplier_take_roundoff(struct multiplier *self, unsigned lane);

static inline struct carry_pass multiplier_top(const struct multiplier *self, double *data)
{
    return (struct carry_pass){&self->transform, &self->weights, .data = data};
}

#endif
