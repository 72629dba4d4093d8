/* The vector code, as the rest of the engine sees it: one table for each instruction set. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_H
#define LLSWEEP_ARITH_FFT_KERNEL_H

#include "arith/fft/weights.h"
#include "arith/isa.h"
#include "arith/store.h"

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
    bool triples; /* each sum of a split transform, once it has been rounded */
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

/* A frozen register, and its spectrum in a slot of a store (fft_store.h). */
struct spectrum {
    const struct transform *transform;
    const struct root *leaf_roots; /* the square root of each leaf's first twiddle */
    const double *lane_roots;      /* and those of the lane twiddles */
    double *data;
    double *slot;  /* in the first column */
    size_t stride; /* from one column to the next, in elements */
};

/* A product of polynomials in a store. */
struct column_product {
    const struct polynomial_product *product;
    const struct transform *transform; /* of the convolution; NULL for schoolbook */
    double *slots;
    size_t stride;
    double scale;       /* by which the product is multiplied */
    double *scratch[2]; /* a register of that transform for each factor */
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

struct spectrum_kernel {
    /* Some runs of the register, forward into the slot or back from it. */
    void (*convert[2])(const struct spectrum *job, struct extent runs);
};

struct column_kernel {
    void (*by_schoolbook)(const struct column_product *job, struct extent columns);

    /* Before and after the convolution of one column, which leaves its sums in the first factor. */
    void (*load_factors)(const struct column_product *job, size_t column);
    void (*deliver_sums)(const struct column_product *job, size_t column);
};

struct kernel {
    unsigned lanes;
    const struct pass_kernel *passes;
    const struct leaf_kernel *leaves;
    const struct carry_kernel *top;
    const struct spectrum_kernel *spectra;
    const struct column_kernel *columns;
};

#define DECLARE_KERNEL_PART(part)                                                                  \
    extern const struct part part##_avx512, part##_avx2, part##_generic
DECLARE_KERNEL_PART(pass_kernel);
DECLARE_KERNEL_PART(leaf_kernel);
DECLARE_KERNEL_PART(carry_kernel);
DECLARE_KERNEL_PART(spectrum_kernel);
DECLARE_KERNEL_PART(column_kernel);

const struct kernel *kernel_for(enum isa isa);

#endif
