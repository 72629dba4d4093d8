/* How a residue modulo 2^p +- 1 is cut into N words.
 *
 * Word n starts at bit ceil(pn/N), so it is floor(p/N) bits wide or, if it is big, one more. Its
 * weight is 2^(ceil(pn/N) - pn/N), which lies in [1, 2). A table of all weights would be as large
 * as the data, so each is the product of one for its column and one for its row, halved where
 * that product wraps past 2. */
#ifndef LLSWEEP_ARITH_FFT_WEIGHTS_H
#define LLSWEEP_ARITH_FFT_WEIGHTS_H

#include "arith/fft/transform.h"

/* For one vector of words, with a bit for each lane. */
struct word_flags {
    uint8_t wraps;
    uint8_t big;
};

struct weights {
    uint32_t exponents[MAX_VECTOR_LANES]; /* p for each lane */

    /* Each entry is a vector of weights and then a vector of inverses. The inverses of the rows
     * also divide by the transform's gain. The columns of a split transform have scalars. */
    double *rows;
    double *columns;
    double *small_base;       /* 2^floor(p/N), likewise */
    struct word_flags *flags; /* by column, then row */
    double gain;              /* of a forward and an inverse transform */
};

/* `exponents` has one for each lane of the vector; for a split transform they are all equal. */
void weights_init(struct weights *weights, struct shape shape, const uint32_t *exponents);
void weights_clear(struct weights *weights);
size_t weights_table_bytes(struct shape shape);

/* Walks over consecutive words without dividing. */
struct word_cursor {
    uint64_t bit;    /* where the word starts */
    uint32_t excess; /* N bit - pn, so the weight is 2^(excess/N) */
    uint32_t length, small_width, remainder;
};

static inline struct word_cursor word_cursor_at(uint32_t exponent, uint32_t length, uint64_t word)
{
    uint64_t bit = (exponent * word + length - 1) / length;
    return (struct word_cursor){bit, (uint32_t)(bit * length - exponent * word), length,
                                exponent / length, exponent % length};
}

static inline bool word_is_big(const struct word_cursor *cursor)
{
    return cursor->excess < cursor->remainder;
}

/* Moves to the next word, and returns the width of the one passed. */
static inline unsigned word_cursor_advance(struct word_cursor *cursor)
{
    uint32_t big = word_is_big(cursor);
    cursor->excess += big * cursor->length - cursor->remainder;
    cursor->bit += cursor->small_width + big;
    return cursor->small_width + big;
}

#endif
