/* How a residue modulo 2^p +- 1 is cut into N words.
 *
 * Word n starts at bit ceil(pn/N), so it is floor(p/N) bits wide or, if it is big, one more. Its
 * weight is 2^(ceil(pn/N) - pn/N), which lies in [1, 2).
 *
 * In the tables, a pair is a vector of factors and then a vector of their inverses. The inverses
 * of weights also divide by the gain of a squaring. */
#ifndef LLSWEEP_ARITH_FFT_WEIGHTS_H
#define LLSWEEP_ARITH_FFT_WEIGHTS_H

#include "arith/fft/transform.h"

/* Which of a few patterns one vector of a split transform follows. */
struct patterns {
    uint8_t wraps; /* in how many lanes the weight wraps */
    uint8_t big;   /* a bit for each lane */
};

struct weights {
    uint32_t exponents[MAX_VECTOR_LANES]; /* p for each lane */
    double gain;

    /* Lanes: a pair for every vector of words, by column and then row. Its weights are doubled
     * and times the word's base, 2^width, so the complement of their exponent field is 1/base. */
    double *words;

    /* Split: such a table would crowd the data out of the cache. So a weight is one for its column
     * times one for its row and lane, which is halved where the product wraps past 2. */
    double *columns;           /* a scalar weight and its inverse for each */
    double *rows;              /* for each, a pair for every count of lanes that wrap */
    double *bases;             /* a pair for every pattern of big words */
    struct patterns *patterns; /* by column and then row */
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
