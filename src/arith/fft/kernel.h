/* The vector code, as the rest of the engine sees it: one table for each instruction set. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_H
#define LLSWEEP_ARITH_FFT_KERNEL_H

#include "arith/fft/weights.h"
#include "arith/isa.h"

/* From `first` up to but not including `end`. */
struct extent {
    size_t first, end;
};

/* Some columns: the same part of each of some runs. It is never empty. */
struct strip {
    struct extent runs, within;
};

enum product {
    PRODUCT_SQUARE,
    PRODUCT_MULTIPLY,
    PRODUCT_FREEZE, /* only the way down, which leaves a factor for PRODUCT_MULTIPLY */
};

/* The work below the top pass. */
struct convolution {
    const struct kernel *kernel;
    const struct transform *transform;
    enum product product;
    double *data;
    const double *factor;      /* the data itself, frozen or not, unless multiplying */
    const double *subtrahend;  /* is taken from a frozen factor, unless it is NULL */
    const double *frozen_data; /* stands for the data and its way down, unless it is NULL */
    size_t ahead;              /* leaves prefetch this many elements on, unless it is 0 */
};

/* The top pass. */
struct carry_pass {
    const struct transform *transform;
    const struct weights *weights;
    double *data;
    size_t ahead; /* it prefetches this many elements on, unless that is 0 */
};

/* A vector of words for each row of one column. */
struct column {
    _Alignas(64) double words[2 * MAX_RADIX * MAX_VECTOR_LANES];
};

/* What a run of columns hands on to the next. */
struct carries {
    struct column rows; /* in the form that kernel/carry_word.h gives them */
    _Alignas(64) double roundoff[MAX_VECTOR_LANES];
};

struct pass_kernel {
    /* One pass over a strip of each of some blocks, by its radix and direction. */
    void (*of_radix[MAX_RADIX + 1][2])(const struct convolution *job, const struct level *level,
                                       struct extent blocks, const struct strip *strip);
};

struct leaf_kernel {
    /* The products of all leaves in some runs. */
    void (*lanes)(const struct convolution *job, struct extent runs);
    void (*split)(const struct convolution *job, struct extent runs);

    void (*subtract)(double *difference, const double *minuend, const double *subtrahend,
                     size_t count);
    /* Of a source's two halves, each of `count` doubles, into the target's. */
    void (*sum_and_difference)(double *target, const double *source, size_t count);
};

struct carry_kernel {
    /* The fused top pass over whole runs, or a part of one. It goes on from the carries in `out`
     * unless it starts `afresh`, leaves its own there, and raises the round-off. */
    void (*carry)(const struct carry_pass *pass, const struct strip *strip, struct carries *out,
                  bool afresh);

    /* Adds the carries of the columns before `run`, once their pass and its own are done. Into
     * run 0 they come from the row before, with `addend` for the lowest word. */
    void (*absorb)(const struct carry_pass *pass, size_t run, struct carries *in, double addend);

    /* A column's unweighted words, which are integers to within rounding. */
    void (*get_words)(const struct carry_pass *pass, size_t column, struct column *words);
    void (*add_words)(const struct carry_pass *pass, size_t column, const struct column *words);
};

struct kernel {
    unsigned lanes;
    const struct pass_kernel *passes;
    const struct leaf_kernel *leaves;
    const struct carry_kernel *top;
};

extern const struct pass_kernel pass_kernel_avx512, pass_kernel_avx2, pass_kernel_generic;
extern const struct leaf_kernel leaf_kernel_avx512, leaf_kernel_avx2, leaf_kernel_generic;
extern const struct carry_kernel carry_kernel_avx512, carry_kernel_avx2, carry_kernel_generic;

const struct kernel *kernel_for(enum isa isa);

#endif
