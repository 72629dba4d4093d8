/* What the top pass does to one vector of words: unweight, round, carry and weight again. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_CARRY_WORD_H
#define LLSWEEP_ARITH_FFT_KERNEL_CARRY_WORD_H

#include "arith/fft/kernel/vector.h"
#include "arith/fft/weights.h"

/* Adding this and taking it away again rounds a double below 2^51 to an integer. */
#define ROUNDER 0x1.8p52

#define EXPONENT_FIELD (INT64_C(0x7FF) << 52)

/* See weights.h. */
struct pair {
    vec value, inverse;
};

/* The tables, moved along to one column. */
struct column_weights {
    const struct pair *words;
    const struct pair *rows, *bases;
    const struct patterns *patterns;
    double value, inverse;
};

/* Everything that the carry multiplies one vector of words by. */
struct factors {
    struct pair weight;
    struct pair base; /* lanes have only the inverse */
};

INLINE struct column_weights weights_at(const struct weights *weights, size_t column, size_t rows,
                                        bool split)
{
    if (!split) {
        const struct pair *words = (const struct pair *)weights->words + column * rows;
        return (struct column_weights){.words = words};
    }
    return (struct column_weights){.rows = (const struct pair *)weights->rows,
                                   .bases = (const struct pair *)weights->bases,
                                   .patterns = weights->patterns + column * rows,
                                   .value = weights->columns[2 * column],
                                   .inverse = weights->columns[2 * column + 1]};
}

INLINE struct factors factors_at(const struct column_weights *column, size_t row, bool split)
{
    if (!split) {
        const struct pair *word = &column->words[row];
        return (struct factors){{word->value, word->inverse},
                                {.inverse = (vec)(~(vec_bits)word->value & EXPONENT_FIELD)}};
    }
    const struct pair *weight = &column->rows[row * (LANES + 1)] + column->patterns[row].wraps;
    const struct pair *base = &column->bases[column->patterns[row].big];
    return (struct factors){{weight->value * column->value, weight->inverse * column->inverse},
                            {base->value, base->inverse}};
}

INLINE vec weigh(vec word, struct factors factors, bool split)
{
    return (split ? word : word * factors.base.inverse) * factors.weight.value;
}

INLINE vec round_product(vec a, vec b)
{
    return vec_fma(a, b, vec_all(ROUNDER)) - ROUNDER;
}

/* Rounds a weighted sum to the integer that it stands for, and notes how far off it was. */
INLINE void unweigh(vec *sum, struct factors factors, vec *roundoff)
{
    vec rounded = round_product(*sum, factors.weight.inverse);
    *roundoff = vec_max_abs(*roundoff, vec_fma(*sum, factors.weight.inverse, -rounded));
    *sum = rounded;
}

/* Adds the carry to `sum` and returns its low word, weighted, leaving the rest in the carry. */
INLINE vec carry_word(vec sum, vec *carry, struct factors factors, bool split)
{
    const struct pair base = factors.base;
    const vec before = *carry;
    if (!split) {
        *carry = round_product(sum + before, base.inverse);
        return vec_fma(sum + before, base.inverse, -*carry) * factors.weight.value;
    }
    /* All lanes carry at once, each from an estimate of what it will receive. The result is exact
     * whatever the estimate, which only has to keep the words near balance. */
    *carry = round_product(sum + vec_shift_in(sum * base.inverse, before), base.inverse);
    return (vec_fma(-*carry, base.value, sum) + vec_shift_in(*carry, before)) *
           factors.weight.value;
}

#endif
