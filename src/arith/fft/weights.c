#include "arith/fft/weights.h"

#include "arith/fft/pages.h"
#include "base/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* 2^(excess/N) for any excess below N, as the product of two entries in short tables. */
struct powers {
    unsigned low_bits;
    long double *low, *high;
    long double half_step; /* for an excess of 1/2 */
};

static struct powers powers_for(uint32_t length)
{
    struct powers powers = {.low_bits = (33 - (unsigned)__builtin_clz(length)) / 2};
    size_t count = (size_t)1 << powers.low_bits;
    powers.low = memory_allocate(2 * count, sizeof *powers.low);
    powers.high = powers.low + count;
    powers.half_step = exp2l(0.5L / length);
    for (size_t i = 0; i < count; i++) {
        powers.low[i] = exp2l((long double)i / length);
        powers.high[i] = exp2l((long double)(i << powers.low_bits) / length);
    }
    return powers;
}

/* The weight of a word with this excess; see struct word_cursor. */
static long double weight_of(const struct powers *powers, uint32_t excess)
{
    return powers->high[excess >> powers->low_bits] *
           powers->low[excess & ((UINT32_C(1) << powers->low_bits) - 1)];
}

/* One lane of the tables, while it is filled. */
struct filler {
    struct weights *weights;
    struct shape shape;
    struct powers powers;
    size_t lane;
};

struct factors {
    long double value, inverse;
};

static struct word_cursor word_at(const struct filler *filler, size_t row, size_t along)
{
    const struct shape shape = filler->shape;
    return word_cursor_at(filler->weights->exponents[filler->lane], shape.length,
                          shape.length / shape_rows(shape) * row + along);
}

/* The factors of a word, scale and gain aside. It moves on to the next. */
static struct factors take_factors(const struct filler *filler, struct word_cursor *word)
{
    long double weight = weight_of(&filler->powers, word->excess);
    return (struct factors){weight * (long double)(INT64_C(1) << word_cursor_advance(word)),
                            1 / weight};
}

/* The kernel reads the exponent field of a rounded product, so no weight may be a power of two:
 * every one is raised by half a step. */
static long double scale_of(const struct filler *filler)
{
    return filler->powers.half_step * 2;
}

/* Each pass gains its radix, and the leaves stop a factor of two short. */
static long double gain_of(const struct filler *filler)
{
    return scale_of(filler) * filler->shape.length / 4;
}

static void set_factors(const struct filler *filler, size_t index, struct factors factors,
                        bool wraps, bool next_wraps)
{
    const size_t place = 2 * index * filler->shape.lanes + filler->lane;
    const long double scale = scale_of(filler);
    filler->weights->values[place] = (double)(factors.value * scale) / (1 + next_wraps);
    filler->weights->inverses[place] =
        (double)(factors.inverse / (scale * gain_of(filler))) * (1 + wraps);
}

static size_t patterns_per_row(struct shape shape)
{
    if (shape_is_split(shape)) /* the word after a vector counts too */
        return shape.lanes + 2;
    return weights_use_masks(shape.layout, shape.lanes) ? 1 : (size_t)1 << shape.lanes;
}

static uint16_t offset_of(struct shape shape, size_t row, size_t pattern)
{
    return (uint16_t)((row * patterns_per_row(shape) + pattern) * shape_element_bytes(shape));
}

static void fill_tabled(const struct filler *filler)
{
    const size_t rows = shape_rows(filler->shape), columns = shape_columns(filler->shape);
    for (size_t row = 0; row < rows; row++) {
        struct word_cursor word = word_at(filler, row, 0);
        for (size_t column = 0; column < columns; column++)
            set_factors(filler, column * rows + row, take_factors(filler, &word), false, false);
    }
}

static void fill_computed(const struct filler *filler)
{
    const struct shape shape = filler->shape;
    const size_t rows = shape_rows(shape), columns = shape_columns(shape), lane = filler->lane;
    const bool masks = weights_use_masks(shape.layout, shape.lanes);
    uint32_t wraps_at[2 * MAX_RADIX];
    for (size_t row = 0; row < rows; row++) {
        uint32_t excess = word_at(filler, row, 0).excess;
        long double weight = weight_of(&filler->powers, excess);
        wraps_at[row] = shape.length - excess;
        for (size_t pattern = 0; pattern < patterns_per_row(shape); pattern++) {
            bool wraps = pattern >> lane & 1;
            set_factors(filler, row * patterns_per_row(shape) + pattern,
                        (struct factors){weight, 1 / weight}, wraps, wraps);
        }
    }
    const uint16_t mark = masks ? (uint16_t)(1 << lane) : offset_of(shape, 0, (size_t)1 << lane);
    struct word_cursor word = word_at(filler, 0, 0);
    for (size_t column = 0; column <= columns; column++) {
        uint16_t *patterns = filler->weights->patterns + column * rows;
        for (size_t row = 0; row < rows; row++) {
            if (lane == 0 && !masks)
                patterns[row] = offset_of(shape, row, 0);
            patterns[row] = (uint16_t)(patterns[row] | (word.excess >= wraps_at[row] ? mark : 0));
        }
        struct factors factors = take_factors(filler, &word);
        filler->weights->columns[2 * column * shape.lanes + lane] = (double)factors.value;
        filler->weights->columns[(2 * column + 1) * shape.lanes + lane] = (double)factors.inverse;
    }
}

/* As a column's excess grows, the words with the largest excess of their own wrap first. This is
 * how many go before the word in `lane`. */
static size_t wraps_before(const struct filler *filler, size_t row, size_t lane)
{
    size_t larger = 0, own = word_at(filler, row, lane).excess;
    for (size_t other = 0; other <= filler->shape.lanes; other++)
        larger += word_at(filler, row, other).excess > own;
    return larger;
}

static void fill_split_columns(const struct filler *filler)
{
    const struct shape shape = filler->shape;
    const size_t rows = shape_rows(shape), columns = shape_columns(shape);
    uint32_t wraps_at[2 * MAX_RADIX][MAX_VECTOR_LANES + 1];
    for (size_t row = 0; row < rows; row++) {
        for (size_t lane = 0; lane <= shape.lanes; lane++)
            wraps_at[row][lane] = shape.length - word_at(filler, row, lane).excess;
    }
    for (size_t column = 0; column < columns; column++) {
        uint32_t excess = word_at(filler, 0, column * shape.lanes).excess;
        long double weight = weight_of(&filler->powers, excess);
        filler->weights->columns[2 * column] = (double)weight;
        filler->weights->columns[2 * column + 1] = (double)(1 / weight);
        for (size_t row = 0; row < rows; row++) {
            size_t wraps = 0;
            for (size_t lane = 0; lane <= shape.lanes; lane++)
                wraps += excess >= wraps_at[row][lane];
            filler->weights->patterns[column * rows + row] = offset_of(shape, row, wraps);
        }
    }
}

static void fill_split(const struct filler *filler)
{
    const size_t patterns = patterns_per_row(filler->shape), lane = filler->lane;
    for (size_t row = 0; row < shape_rows(filler->shape); row++) {
        struct word_cursor word = word_at(filler, row, lane);
        struct factors factors = take_factors(filler, &word);
        size_t own = wraps_before(filler, row, lane), next = wraps_before(filler, row, lane + 1);
        for (size_t wraps = 0; wraps < patterns; wraps++)
            set_factors(filler, row * patterns + wraps, factors, wraps > own, wraps > next);
    }
    if (lane == 0)
        fill_split_columns(filler);
}

struct table_bytes {
    size_t values, columns, patterns;
};

static struct table_bytes table_bytes(struct shape shape)
{
    const size_t vector = shape.lanes * sizeof(double), rows = shape_rows(shape);
    if (shape.layout == LAYOUT_TABLED_LANES)
        return (struct table_bytes){.values = shape.length * vector};
    const size_t columns = shape_columns(shape) + 1;
    return (struct table_bytes){
        .values = rows * patterns_per_row(shape) * vector,
        .columns = columns * 2 * (shape_is_split(shape) ? sizeof(double) : vector),
        .patterns = columns * rows * sizeof(uint16_t),
    };
}

void weights_init(struct weights *weights, struct shape shape, const uint32_t *exponents)
{
    static void (*const fill[LAYOUT_COUNT])(const struct filler *) = {
        [LAYOUT_SPLIT] = fill_split,
        [LAYOUT_TABLED_LANES] = fill_tabled,
        [LAYOUT_COMPUTED_LANES] = fill_computed,
    };
    assert(shape.length > 0);
    const struct table_bytes bytes = table_bytes(shape);
    struct filler filler = {weights, shape, powers_for(shape.length), 0};
    *weights = (struct weights){
        .gain = (double)gain_of(&filler),
        .values = pages_allocate(2 * bytes.values),
        .columns = pages_allocate(bytes.columns),
        .patterns = pages_allocate(bytes.patterns),
    };
    weights->inverses = weights->values + shape.lanes;
    memcpy(weights->exponents, exponents, shape.lanes * sizeof *exponents);
    for (; filler.lane < shape.lanes; filler.lane++)
        fill[shape.layout](&filler);
    free(filler.powers.low);
}

void weights_clear(struct weights *weights)
{
    free(weights->values);
    free(weights->columns);
    free(weights->patterns);
}

size_t weights_table_bytes(struct shape shape)
{
    const struct table_bytes bytes = table_bytes(shape);
    return 2 * bytes.values + bytes.columns + bytes.patterns;
}
