/* The vector code, as the rest of the engine sees it: one table for each instruction set. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_H
#define LLSWEEP_ARITH_FFT_KERNEL_H

#include "arith/fft/weights.h"
#include "arith/isa.h"

/* From `first` up to but not including `end`. */
struct extent {
    size_t first, end;
};

enum product {
    PRODUCT_SQUARE,
    PRODUCT_MULTIPLY,
    PRODUCT_FREEZE, /* only the way down, which leaves a factor for PRODUCT_MULTIPLY */
};

/* The work below the top pass. */
struct convolution {
    const struct transform *transform;
    enum product product;
    double *data;
    const double *factor; /* the data itself, unless multiplying */
    size_t ahead;         /* split leaves prefetch this many elements on, unless it is 0 */
};

/* How far along its rows a split top pass prefetches, and so the width of a tile; see tiling.h. */
#define TILE_BYTES 1024

/* The top pass. */
struct carry_pass {
    const struct transform *transform;
    const struct weights *weights;
    double *data;
};

/* A vector of words for each row of one column. */
struct column {
    _Alignas(64) double words[2 * MAX_RADIX * MAX_VECTOR_LANES];
};

/* What a stretch of columns hands on to the next. */
struct carries {
    struct column rows; /* in a split transform, only the top lane of each counts */
    _Alignas(64) double roundoff[MAX_VECTOR_LANES];
};

struct block_kernel {
    /* Everything for some blocks at one depth: down to the leaves, and up again. */
    void (*convolve)(const struct convolution *job, unsigned depth, struct extent blocks);

    /* One pass over some columns of some blocks, for threads and tiles. The columns are whole
     * runs, or lie within one. */
    void (*pass)(const struct convolution *job, unsigned depth, struct extent blocks,
                 struct extent columns, enum direction direction);

    void (*subtract)(double *difference, const double *minuend, const double *subtrahend,
                     size_t count);
};

struct carry_kernel {
    /* The fused top pass over some columns. It goes on from the carries in `out` unless it
     * starts `afresh`, leaves its own there, and raises the round-off. */
    void (*carry)(const struct carry_pass *pass, struct extent columns, struct carries *out,
                  bool afresh);

    /* Adds the carries of the columns before `column`, once their pass and its own are done.
     * Into column 0 they come from the row before, with `addend` for the lowest word. */
    void (*absorb)(const struct carry_pass *pass, size_t column, struct carries *in, double addend);

    /* A column's unweighted words, which are integers to within rounding. */
    void (*get_words)(const struct carry_pass *pass, size_t column, struct column *words);
    void (*add_words)(const struct carry_pass *pass, size_t column, const struct column *words);
};

extern const struct block_kernel block_kernel_avx512, block_kernel_avx2, block_kernel_generic;
extern const struct carry_kernel carry_kernel_avx512, carry_kernel_avx2, carry_kernel_generic;

struct kernel {
    unsigned lanes;
    const struct block_kernel *blocks;
    const struct carry_kernel *top;
};

const struct kernel *kernel_for(enum isa isa);

#endif
