#include "arith/fft/weights.h"

#include "arith/fft/pages.h"
#include "base/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The weight of a word with this excess; see struct word_cursor. */
static long double weight_of(uint32_t excess, uint32_t length)
{
    return exp2l((long double)excess / length);
}

static size_t pair_bytes(struct shape shape)
{
    return sizeof(double) * 2 * shape.lanes;
}

static void set_pair(double *table, size_t index, size_t lanes, size_t lane, double value,
                     double inverse)
{
    table[2 * index * lanes + lane] = value;
    table[(2 * index + 1) * lanes + lane] = inverse;
}

static void fill_lanes(struct weights *weights, struct shape shape)
{
    assert(shape.length > 0);
    size_t rows = shape_rows(shape), columns = shape_columns(shape);
    weights->gain *= 2; /* doubled weights come out of a squaring doubled again */
    weights->words = pages_allocate(shape.length * pair_bytes(shape));

    struct {
        double value, inverse;
    } *by_excess = memory_allocate(shape.length, sizeof *by_excess);
    for (uint32_t excess = 0; excess < shape.length; excess++) {
        long double weight = 2 * weight_of(excess, shape.length);
        by_excess[excess].value = (double)weight;
        by_excess[excess].inverse = (double)(1 / (weight * weights->gain));
    }
    for (size_t lane = 0; lane < shape.lanes; lane++) {
        struct word_cursor word = word_cursor_at(weights->exponents[lane], shape.length, 0);
        for (size_t row = 0; row < rows; row++) {
            for (size_t column = 0; column < columns; column++) {
                uint32_t excess = word.excess;
                double base = (double)(INT64_C(1) << word_cursor_advance(&word));
                set_pair(weights->words, column * rows + row, shape.lanes, lane,
                         by_excess[excess].value * base, by_excess[excess].inverse);
            }
        }
    }
    free(by_excess);
}

static void fill_split_bases(struct weights *weights, struct shape shape)
{
    size_t patterns = (size_t)1 << shape.lanes;
    double small = ldexp(1, (int)(weights->exponents[0] / shape.length));
    weights->bases = pages_allocate(patterns * pair_bytes(shape));
    for (size_t pattern = 0; pattern < patterns; pattern++) {
        for (size_t lane = 0; lane < shape.lanes; lane++) {
            double base = pattern >> lane & 1 ? 2 * small : small;
            set_pair(weights->bases, pattern, shape.lanes, lane, base, 1 / base);
        }
    }
}

/* As a column's excess grows, the lanes with the largest excess of their own wrap first. */
static void fill_split_row(struct weights *weights, struct shape shape, size_t row,
                           const uint32_t *excess)
{
    size_t lanes = shape.lanes;
    for (size_t lane = 0; lane < lanes; lane++) {
        size_t larger = 0;
        for (size_t other = 0; other < lanes; other++)
            larger += excess[other] > excess[lane];
        long double unwrapped = weight_of(excess[lane], shape.length);
        for (size_t wraps = 0; wraps <= lanes; wraps++) {
            long double weight = wraps > larger ? unwrapped / 2 : unwrapped;
            set_pair(weights->rows, row * (lanes + 1) + wraps, lanes, lane, (double)weight,
                     (double)(1 / (weight * weights->gain)));
        }
    }
}

static struct patterns patterns_of(struct word_cursor top, const uint32_t *row_excess,
                                   unsigned lanes)
{
    unsigned wraps = 0, big = 0;
    for (unsigned lane = 0; lane < lanes; lane++) {
        struct word_cursor word = top;
        uint32_t wrapped = top.excess + row_excess[lane] >= top.length;
        word.excess += row_excess[lane] - wrapped * top.length;
        wraps += wrapped;
        big |= (unsigned)word_is_big(&word) << lane;
    }
    return (struct patterns){(uint8_t)wraps, (uint8_t)big};
}

static void fill_split(struct weights *weights, struct shape shape)
{
    size_t rows = shape_rows(shape), columns = shape_columns(shape);
    uint32_t exponent = weights->exponents[0];
    weights->columns = pages_allocate(columns * 2 * sizeof(double));
    weights->rows = pages_allocate(rows * (shape.lanes + 1) * pair_bytes(shape));
    weights->patterns = pages_allocate(columns * rows * sizeof(struct patterns));
    fill_split_bases(weights, shape);

    uint32_t row_excess[2 * MAX_RADIX][MAX_VECTOR_LANES];
    for (size_t row = 0; row < rows; row++) {
        for (size_t lane = 0; lane < shape.lanes; lane++) {
            size_t word = shape.length / rows * row + lane;
            row_excess[row][lane] = word_cursor_at(exponent, shape.length, word).excess;
        }
        fill_split_row(weights, shape, row, row_excess[row]);
    }
    for (size_t column = 0; column < columns; column++) {
        struct word_cursor top = word_cursor_at(exponent, shape.length, column * shape.lanes);
        long double weight = weight_of(top.excess, shape.length);
        set_pair(weights->columns, column, 1, 0, (double)weight, (double)(1 / weight));
        for (size_t row = 0; row < rows; row++)
            weights->patterns[column * rows + row] = patterns_of(top, row_excess[row], shape.lanes);
    }
}

void weights_init(struct weights *weights, struct shape shape, const uint32_t *exponents)
{
    /* Each pass gains its radix, and the leaves stop a factor of two short. */
    *weights = (struct weights){.gain = shape.length / 4.0};
    memcpy(weights->exponents, exponents, shape.lanes * sizeof *exponents);
    (shape.split ? fill_split : fill_lanes)(weights, shape);
}

void weights_clear(struct weights *weights)
{
    free(weights->words);
    free(weights->columns);
    free(weights->rows);
    free(weights->bases);
    free(weights->patterns);
}

size_t weights_table_bytes(struct shape shape)
{
    if (!shape.split)
        return shape.length * pair_bytes(shape);
    return shape_columns(shape) *
           (2 * sizeof(double) + shape_rows(shape) * sizeof(struct patterns));
}
