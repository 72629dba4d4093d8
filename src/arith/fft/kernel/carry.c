/* The top pass, which turns a convolution's sums back into balanced words. Each row is a stretch
 * of consecutive words with a carry of its own, and all rows advance a column at a time. */
#include "arith/fft/kernel.h"
#include "arith/fft/kernel/carry_word.h"
#include "arith/fft/kernel/real_butterfly.h"

INLINE void top_butterfly(cvec *x, const struct transform *transform, unsigned radix,
                          bool negacyclic, enum direction direction)
{
    butterfly(x, radix, !negacyclic,
              negacyclic ? transform->levels[0].twiddles : transform->odd_roots, direction);
}

INLINE cvec *column_start(const struct carry_pass *pass, size_t column)
{
    return (cvec *)pass->data + place_of(pass->transform, column);
}

INLINE void carry_columns(const struct carry_pass *pass, struct extent columns, struct carries *out,
                          bool afresh, unsigned radix, bool negacyclic, bool split)
{
    const struct transform *transform = pass->transform;
    const size_t stride = transform->levels[0].stride, ahead = TILE_BYTES / sizeof(cvec);
    /* Volatile, or GCC keeps the carries in variables that it then has to spill. */
    volatile vec *carries = (vec *)out->rows.words;
    vec roundoff = *(vec *)out->roundoff;

    if (afresh) {
        UNROLLED_FOR (unsigned row = 0; row < 2 * radix; row++)
            carries[row] = vec_all(0);
    }
    for (size_t column = columns.first; column < columns.end; column++) {
        const struct column_weights weights =
            weights_at(pass->weights, column, (size_t)2 * radix, split);
        cvec *data = column_start(pass, column);
        if (split) {
            __builtin_prefetch(weights.patterns + ahead * 2 * radix);
            __builtin_prefetch(pass->weights->columns + 2 * (column + ahead));
        }
        cvec x[MAX_RADIX];
        gather(x, data, stride, radix);
        top_butterfly(x, transform, radix, negacyclic, INVERSE);
        /* A split carry is a long chain, which runs faster with the rounding done first. */
        if (split) {
            UNROLLED_FOR (unsigned row = 0; row < 2 * radix; row++)
                unweigh(coefficient(x, radix, row), factors_at(&weights, row, split), &roundoff);
        }
        UNROLLED_FOR (unsigned row = 0; row < 2 * radix; row++) {
            vec *word = coefficient(x, radix, row);
            struct factors factors = factors_at(&weights, row, split);
            if (!split)
                unweigh(word, factors, &roundoff);
            vec carry = carries[row];
            *word = carry_word(*word, &carry, factors, split);
            carries[row] = carry;
            if (split) /* there are more rows than the processor follows by itself */
                __builtin_prefetch((vec *)&data[row / 2 * stride + ahead] + row % 2);
        }
        top_butterfly(x, transform, radix, negacyclic, FORWARD);
        scatter(data, x, stride, radix);
    }
    *(vec *)out->roundoff = roundoff;
}

INLINE void forward_and_add(const struct carry_pass *pass, size_t column, const vec *weighted,
                            unsigned radix, bool negacyclic)
{
    cvec x[MAX_RADIX], *data = column_start(pass, column);
    UNROLLED_FOR (unsigned row = 0; row < 2 * radix; row++)
        *coefficient(x, radix, row) = weighted[row];
    top_butterfly(x, pass->transform, radix, negacyclic, FORWARD);
    size_t stride = pass->transform->levels[0].stride;
    UNROLLED_FOR (unsigned k = 0; k < radix; k++)
        data[k * stride] = add(data[k * stride], x[k]);
}

INLINE void inverse_of_copy(const struct carry_pass *pass, size_t column, vec *weighted,
                            unsigned radix, bool negacyclic)
{
    cvec x[MAX_RADIX];
    gather(x, column_start(pass, column), pass->transform->levels[0].stride, radix);
    top_butterfly(x, pass->transform, radix, negacyclic, INVERSE);
    UNROLLED_FOR (unsigned row = 0; row < 2 * radix; row++)
        weighted[row] = *coefficient(x, radix, row);
}

/* Calls `function(..., radix, negacyclic)` with those two as constants. */
// clang-format off
#define WITH_TOP_RADIX(shape, function, ...)                              \
    switch ((shape).negacyclic ? 0 : (shape).top_radix) {                 \
    case 0: function(__VA_ARGS__, NEGACYCLIC_RADIX, true); break;         \
    case 4: function(__VA_ARGS__, 4, false); break;                       \
    case 5: function(__VA_ARGS__, 5, false); break;                       \
    case 6: function(__VA_ARGS__, 6, false); break;                       \
    case 7: function(__VA_ARGS__, 7, false); break;                       \
    case 8: function(__VA_ARGS__, 8, false); break;                       \
    case 9: function(__VA_ARGS__, 9, false); break;                       \
    case 10: function(__VA_ARGS__, 10, false); break;                     \
    case 11: function(__VA_ARGS__, 11, false); break;                     \
    case 12: function(__VA_ARGS__, 12, false); break;                     \
    case 13: function(__VA_ARGS__, 13, false); break;                     \
    default: function(__VA_ARGS__, MAX_RADIX, false); break;              \
    }
// clang-format on

INLINE void carry_of_radix(const struct carry_pass *pass, struct extent columns,
                           struct carries *out, bool afresh, unsigned radix, bool negacyclic)
{
    if (pass->transform->shape.split) {
        carry_columns(pass, columns, out, afresh, radix, negacyclic, true);
    } else {
        carry_columns(pass, columns, out, true, radix, negacyclic, false);
    }
}

static void carry(const struct carry_pass *pass, struct extent columns, struct carries *out,
                  bool afresh)
{
    WITH_TOP_RADIX(pass->transform->shape, carry_of_radix, pass, columns, out, afresh)
}

static void add_weighted(const struct carry_pass *pass, size_t column, const vec *weighted)
{
    WITH_TOP_RADIX(pass->transform->shape, forward_and_add, pass, column, weighted)
}

static void add_words(const struct carry_pass *pass, size_t column, const struct column *words)
{
    const struct shape shape = pass->transform->shape;
    const bool split = shape.split;
    const struct column_weights weights =
        weights_at(pass->weights, column, shape_rows(shape), split);
    vec weighted[2 * MAX_RADIX];
    for (size_t row = 0; row < shape_rows(shape); row++) {
        weighted[row] =
            weigh(((const vec *)words->words)[row], factors_at(&weights, row, split), split);
    }
    add_weighted(pass, column, weighted);
}

static void get_words(const struct carry_pass *pass, size_t column, struct column *words)
{
    const struct shape shape = pass->transform->shape;
    const bool split = shape.split;
    const struct column_weights weights =
        weights_at(pass->weights, column, shape_rows(shape), split);
    vec *rows = (vec *)words->words;
    WITH_TOP_RADIX(shape, inverse_of_copy, pass, column, rows)
    const double gain_missed = pass->weights->gain / shape.top_radix;
    for (size_t row = 0; row < shape_rows(shape); row++)
        rows[row] *= factors_at(&weights, row, split).weight.inverse * gain_missed;
}

/* The transform is linear, so late carries can be added to columns that are already done. Each
 * is cut into a word and a small rest, which goes to the next word as it is. */
INLINE void absorb_carries(const struct carry_pass *pass, size_t column, struct carries *in,
                           double addend, bool split)
{
    const struct shape shape = pass->transform->shape;
    const size_t rows = shape_rows(shape);
    const struct column_weights weights = weights_at(pass->weights, column, rows, split);
    const vec *arriving = (const vec *)in->rows.words;
    vec low[2 * MAX_RADIX], largest = vec_all(0);
    struct column rest;

    for (size_t row = 0; row < rows; row++) {
        vec carry;
        if (column > 0 || row > 0) {
            carry = arriving[column > 0 ? row : row - 1];
        } else {
            carry = (shape.negacyclic ? -arriving[rows - 1] : arriving[rows - 1]) + addend;
        }
        largest = vec_max_abs(largest, carry);
        low[row] = carry_word(vec_all(0), &carry, factors_at(&weights, row, split), split);
        ((vec *)rest.words)[row] = carry;
    }
    add_weighted(pass, column, low);
    if (!split) /* a split vector has already moved it up a lane */
        add_words(pass, column + 1, &rest);

    /* A sum near 2^51 has no fraction to show round-off in, so its size counts as some. */
    vec *roundoff = (vec *)in->roundoff;
    *roundoff =
        vec_max_abs(*roundoff, largest * 0x1p-52 / factors_at(&weights, 0, split).base.inverse);
}

static void absorb(const struct carry_pass *pass, size_t column, struct carries *in, double addend)
{
    if (pass->transform->shape.split) {
        absorb_carries(pass, column, in, addend, true);
    } else {
        absorb_carries(pass, column, in, addend, false);
    }
}

const struct carry_kernel FOR_THIS_ISA(carry_kernel) = {carry, absorb, get_words, add_words};
