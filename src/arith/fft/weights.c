#include "arith/fft/weights.h"

#include "arith/fft/pages.h"

#include <math.h>
#include <stdlib.h>

static size_t words_per_vector(struct shape shape)
{
    return shape.split ? shape.lanes : 1;
}

static size_t doubles_per_column(struct shape shape)
{
    return shape.split ? 2 : (size_t)2 * shape.lanes;
}

static long double weight_of(const struct word_cursor *word)
{
    return exp2l((long double)word->excess / word->length);
}

static void fill_lane(struct weights *weights, struct shape shape, size_t lane)
{
    uint32_t exponent = weights->exponents[lane];
    size_t rows = (size_t)2 * shape.top_radix, lanes = shape.lanes;

    uint32_t row_excess[2 * MAX_RADIX];
    for (size_t row = 0; row < rows; row++) {
        size_t first = shape.length / rows * row + (shape.split ? lane : 0);
        struct word_cursor word = word_cursor_at(exponent, shape.length, first);
        long double weight = weight_of(&word);
        row_excess[row] = word.excess;
        weights->rows[2 * row * lanes + lane] = (double)weight;
        weights->rows[(2 * row + 1) * lanes + lane] = (double)(1 / (weight * weights->gain));
    }

    struct word_cursor top = word_cursor_at(exponent, shape.length, 0);
    weights->small_base[lane] = ldexp(1, (int)top.small_width);
    weights->small_base[lanes + lane] = ldexp(1, -(int)top.small_width);

    size_t columns = shape_columns(shape), entry = doubles_per_column(shape);
    for (size_t column = 0; column < columns; column++) {
        if (lane < entry / 2) {
            long double weight = weight_of(&top);
            weights->columns[column * entry + lane] = (double)weight;
            weights->columns[column * entry + entry / 2 + lane] = (double)(1 / weight);
        }
        struct word_flags *flags = weights->flags + column * rows;
        for (size_t row = 0; row < rows; row++) {
            struct word_cursor word = top;
            uint32_t wraps = top.excess + row_excess[row] >= shape.length;
            word.excess += row_excess[row] - wraps * shape.length;
            flags[row].wraps |= (uint8_t)(wraps << lane);
            flags[row].big |= (uint8_t)(word_is_big(&word) << lane);
        }
        for (size_t i = 0; i < words_per_vector(shape); i++)
            word_cursor_advance(&top);
    }
}

void weights_init(struct weights *weights, struct shape shape, const uint32_t *exponents)
{
    size_t rows = (size_t)2 * shape.top_radix, columns = shape_columns(shape);
    size_t pair_bytes = sizeof(double) * 2 * shape.lanes;
    *weights = (struct weights){
        .rows = pages_allocate(rows * pair_bytes),
        .columns = pages_allocate(columns * doubles_per_column(shape) * sizeof(double)),
        .small_base = pages_allocate(pair_bytes),
        .flags = pages_allocate(columns * rows * sizeof(struct word_flags)),
        .gain = shape.length / 2.0,
    };
    for (size_t lane = 0; lane < shape.lanes; lane++) {
        weights->exponents[lane] = exponents[lane];
        fill_lane(weights, shape, lane);
    }
}

void weights_clear(struct weights *weights)
{
    free(weights->rows);
    free(weights->columns);
    free(weights->small_base);
    free(weights->flags);
}

size_t weights_table_bytes(struct shape shape)
{
    return shape_columns(shape) * (doubles_per_column(shape) * sizeof(double) +
                                   sizeof(struct word_flags) * 2 * shape.top_radix);
}
