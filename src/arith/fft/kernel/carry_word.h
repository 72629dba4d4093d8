/* What the top pass does to one vector of words: unweight, round, carry and weight again. */
#ifndef LLSWEEP_ARITH_FFT_KERNEL_CARRY_WORD_H
#define LLSWEEP_ARITH_FFT_KERNEL_CARRY_WORD_H

#include "arith/fft/kernel/complex.h"
#include "arith/fft/weights.h"

#define EXPONENT_FIELD (INT64_C(0x7FF) << 52)

/* The tables of weights.h, moved along to one column. */
struct column_weights {
    enum layout layout;
    const vec *values, *inverses;
    const uint16_t *patterns, *next_patterns;
    vec value, inverse; /* the column's own */
};

INLINE struct column_weights weights_at(const struct weights *weights, size_t column, size_t rows,
                                        enum layout layout)
{
    struct column_weights at = {.layout = layout,
                                .values = (const vec *)weights->values,
                                .inverses = (const vec *)weights->inverses};
    if (layout == LAYOUT_TABLED_LANES) {
        at.values += 2 * column * rows;
        at.inverses = at.values + 1;
        return at;
    }
    at.patterns = at.next_patterns = weights->patterns + column * rows;
    if (layout == LAYOUT_SPLIT) {
        at.value = vec_all(weights->columns[2 * column]);
        at.inverse = vec_all(weights->columns[2 * column + 1]);
    } else {
        at.value = ((const vec *)weights->columns)[2 * column];
        at.inverse = ((const vec *)weights->columns)[2 * column + 1];
        at.next_patterns += rows;
    }
    return at;
}

INLINE void prefetch_weights(const struct weights *weights, size_t column, unsigned rows,
                             enum layout layout)
{
    if (layout != LAYOUT_TABLED_LANES)
        prefetch_line(weights->patterns + column * rows);
    if (layout == LAYOUT_SPLIT) {
        prefetch_line(weights->columns + 2 * column);
    } else if (layout == LAYOUT_COMPUTED_LANES) {
        prefetch((const cvec *)weights->columns + column, 1);
    }
}

/* A row's factor times a column's, and times `wrapped` in the lanes where the weight wraps. */
INLINE vec factor_of(enum layout layout, const vec *table, size_t row, vec column,
                     const uint16_t *patterns, double wrapped)
{
    if (layout == LAYOUT_TABLED_LANES)
        return vec_load(&table[2 * row]);
    if (weights_use_masks(layout, LANES))
        return vec_scale_where(table[2 * row] * column, &patterns[row], wrapped);
    return *(const vec *)((const char *)table + patterns[row]) * column;
}

/* Twice the weight times the base. */
INLINE vec value_of(const struct column_weights *weights, size_t row)
{
    return factor_of(weights->layout, weights->values, row, weights->value, weights->next_patterns,
                     0.5);
}

INLINE vec inverse_of(const struct column_weights *weights, size_t row)
{
    return factor_of(weights->layout, weights->inverses, row, weights->inverse, weights->patterns,
                     2);
}

INLINE vec inverse_base_in(vec value)
{
    return (vec)(~(vec_bits)value & EXPONENT_FIELD);
}

INLINE vec weigh(vec word, vec value)
{
    return word * inverse_base_in(value) * value;
}

/* Rounds a weighted sum to the integer that it stands for, and returns how far off it was. */
INLINE vec unweigh(vec *sum, vec inverse)
{
    const vec integer = vec_round(*sum * inverse), error = vec_fma(*sum, inverse, -integer);
    *sum = integer;
    return error;
}

/* Adds the carry to an integer, and returns the low word, weighted. The rest is the new carry. */
INLINE vec carry_word(vec integer, vec *carry, vec value, bool split)
{
    const vec inverse_base = inverse_base_in(value), before = *carry;
    if (!split) {
        const vec total = integer + before, after = vec_round(total * inverse_base);
        *carry = after;
        return vec_fma(total, inverse_base, -after) * value;
    }
    /* All lanes carry at once, each from an estimate of what it will receive. The result is exact
     * whatever the estimate, which only has to keep the words near balance. */
    const vec quotient = integer * inverse_base;
    const vec after = vec_round(vec_fma(vec_shift_in(quotient, before), inverse_base, quotient));
    const vec received = vec_shift_in(after, before);
    *carry = after;
    return vec_fma(received, inverse_base, quotient - after) * value;
}

#endif
