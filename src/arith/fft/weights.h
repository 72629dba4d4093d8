/* How a residue modulo 2^p +- 1 is cut into N words, and the tables of their weights.
 *
 * Word n starts at bit ceil(pn/N), so it is floor(p/N) bits wide or, if it is big, one more. Its
 * weight is 2^(ceil(pn/N) - pn/N), which lies in [1, 2).
 *
 * The kernel needs two factors for a word. Its inverse undoes the weight and the gain of a
 * squaring. Its value is twice the weight times the word's base, 2^width, so the complement of
 * the value's exponent field is 1/base.
 *
 * Tabled lanes keep both for every word, which takes twice the room of the data. Otherwise a weight
 * is its row's times its column's, halved where that product wraps past 2, and a pattern says in
 * which lanes it does. A value is the next word's weight but for a constant, and wraps with that.
 *
 *                     a column has   a row has a vector for        a pattern is
 *   split             a scalar       each count of words that wrap  the offset of that vector
 *   computed lanes    a vector       each set of lanes that wrap    the same
 *   ... if eight      a vector       none that wrap                 a mask of the lanes */
#ifndef LLSWEEP_ARITH_FFT_WEIGHTS_H
#define LLSWEEP_ARITH_FFT_WEIGHTS_H

#include "arith/fft/transform.h"

struct weights {
    uint32_t exponents[MAX_VECTOR_LANES]; /* p for each lane */
    double gain;                          /* of the words in a squaring */

    /* Values and inverses alternate in each table. Two pointers save the kernel an addition. */
    double *values, *inverses; /* of the rows; if tabled, by column and then row */
    double *columns;
    uint16_t *patterns; /* by column and then row */
};

static inline bool weights_use_masks(enum layout layout, unsigned lanes)
{
    return layout == LAYOUT_COMPUTED_LANES && lanes == MAX_VECTOR_LANES;
}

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
