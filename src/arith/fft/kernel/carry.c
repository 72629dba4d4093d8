/* The top pass, which turns a convolution's sums back into balanced words. Each row is a stretch
 * of consecutive words with a carry of its own, and all rows advance a column at a time. */
#include "arith/fft/kernel.h"
#include "arith/fft/kernel/carry_word.h"
#include "arith/fft/kernel/real_butterfly.h"

#include <string.h>

/* What is known when the code is compiled. */
struct top {
    unsigned radix;
    bool negacyclic;
    bool triples;
};

INLINE void top_butterfly(cvec *x, const struct transform *transform, struct top top,
                          enum direction direction)
{
    if (top.negacyclic) {
        butterfly_at_hand(x, top.radix, scalar_twiddles(transform->levels[0].twiddles), direction);
    } else {
        real_butterfly(x, top.radix, direction);
    }
}

INLINE void carry_column(const struct transform *transform, cvec *data, size_t stride,
                         const struct column_weights *weights, vec *carries, vec *peak,
                         struct top top)
{
    const bool split = weights->layout == LAYOUT_SPLIT;
    cvec x[MAX_RADIX];
    load_legs(x, data, stride, top.radix);
    top_butterfly(x, transform, top, INVERSE);
    /* A carry is a long chain, which runs faster with the rounding done some rows ahead. */
    const unsigned lead = 2;
    vec errors[2];
    UNROLLED_FOR (unsigned row = 0; row < 2 * top.radix + lead; row++) {
        if (row < 2 * top.radix) {
            errors[row % 2] = unweigh(coefficient(x, top.radix, row), inverse_of(weights, row));
            if (row % 2 == 1)
                *peak = peak_raise(*peak, errors[0], errors[1]);
        }
        if (row >= lead) {
            vec *word = coefficient(x, top.radix, row - lead);
            *word = carry_word(top.triples ? 3 * *word : *word, &carries[row - lead],
                               value_of(weights, row - lead), split);
        }
    }
    top_butterfly(x, transform, top, FORWARD);
    scatter(data, x, stride, top.radix);
}

INLINE void carry_strip(const struct carry_pass *pass, const struct strip *strip,
                        struct carries *out, struct top top, enum layout layout)
{
    const struct transform *transform = pass->transform;
    const struct weights tables = *pass->weights;
    const size_t stride = transform->levels[0].stride, ahead = pass->ahead;
    vec *carries = (vec *)out->rows.words, at_hand[2 * MAX_RADIX];
    /* The carries stay in registers if those hold two columns and a few more. */
    const bool few = 4 * top.radix + 8 <= REGISTERS;
    const unsigned kept = few ? 2 * top.radix : 0;
    UNROLLED_FOR (unsigned row = 0; row < kept; row++)
        at_hand[row] = carries[row];
    vec peak = vec_all(0);

    for (size_t run = strip->runs.first; run < strip->runs.end; run++) {
        cvec *data = (cvec *)pass->data + transform->run_places[run] + strip->within.first;
        const size_t start = run * transform->run, end = start + strip->within.end;
        for (size_t column = start + strip->within.first; column < end; column++, data++) {
            if (ahead > 0) { /* there are more rows than the processor follows by itself */
                UNROLLED_FOR (unsigned k = 0; k < top.radix; k++)
                    prefetch(data + ahead + k * stride, 1);
                prefetch_weights(&tables, column + ahead, 2 * top.radix, layout);
            }
            const struct column_weights weights =
                weights_at(&tables, column, (size_t)2 * top.radix, layout);
            carry_column(transform, data, stride, &weights, few ? at_hand : carries, &peak, top);
            /* Otherwise GCC keeps them in variables that it then has to spill. */
            __asm__("" : "+r"(carries));
        }
    }
    UNROLLED_FOR (unsigned row = 0; row < kept; row++)
        carries[row] = at_hand[row];
    *(vec *)out->roundoff = vec_max_abs(*(vec *)out->roundoff, peak_value(peak));
}

INLINE void carry_in_layout(const struct carry_pass *pass, const struct strip *strip,
                            struct carries *out, struct top top)
{
    const enum layout layout = pass->transform->shape.layout;
    if (pass->triples) {
        carry_strip(pass, strip, out, (struct top){top.radix, top.negacyclic, true}, LAYOUT_SPLIT);
    } else if (layout == LAYOUT_SPLIT) {
        carry_strip(pass, strip, out, top, LAYOUT_SPLIT);
    } else if (layout == LAYOUT_TABLED_LANES) {
        carry_strip(pass, strip, out, top, LAYOUT_TABLED_LANES);
    } else {
        carry_strip(pass, strip, out, top, LAYOUT_COMPUTED_LANES);
    }
}

INLINE void forward_and_add(const struct transform *transform, cvec *data, const vec *weighted,
                            struct top top)
{
    cvec x[MAX_RADIX];
    UNROLLED_FOR (unsigned row = 0; row < 2 * top.radix; row++)
        *coefficient(x, top.radix, row) = weighted[row];
    top_butterfly(x, transform, top, FORWARD);
    const size_t stride = transform->levels[0].stride;
    UNROLLED_FOR (unsigned k = 0; k < top.radix; k++)
        store(&data[k * stride], add(data[k * stride], x[k]));
}

INLINE void inverse_of_copy(const struct transform *transform, const cvec *data, vec *weighted,
                            struct top top)
{
    cvec x[MAX_RADIX];
    gather(x, data, transform->levels[0].stride, top.radix);
    top_butterfly(x, transform, top, INVERSE);
    UNROLLED_FOR (unsigned row = 0; row < 2 * top.radix; row++)
        weighted[row] = *coefficient(x, top.radix, row);
}

/* The three functions above, for one top radix. */
struct top_code {
    void (*carry)(const struct carry_pass *pass, const struct strip *strip, struct carries *out);
    void (*forward_and_add)(const struct transform *transform, cvec *data, const vec *weighted);
    void (*inverse_of_copy)(const struct transform *transform, const cvec *data, vec *weighted);
};

#define DEFINE_TOP(name, ...)                                                                      \
    static void carry_##name(const struct carry_pass *pass, const struct strip *strip,             \
                             struct carries *out)                                                  \
    {                                                                                              \
        carry_in_layout(pass, strip, out, (struct top){__VA_ARGS__});                              \
    }                                                                                              \
    static void forward_##name(const struct transform *transform, cvec *data, const vec *words)    \
    {                                                                                              \
        forward_and_add(transform, data, words, (struct top){__VA_ARGS__});                        \
    }                                                                                              \
    static void inverse_##name(const struct transform *transform, const cvec *data, vec *words)    \
    {                                                                                              \
        inverse_of_copy(transform, data, words, (struct top){__VA_ARGS__});                        \
    }
#define DEFINE_CYCLIC_TOP(radix) DEFINE_TOP(radix, radix, .negacyclic = false)
#define LIST_TOP(name) [name] = {carry_##name, forward_##name, inverse_##name},

EACH_TOP_RADIX(DEFINE_CYCLIC_TOP)
DEFINE_TOP(0, NEGACYCLIC_RADIX, .negacyclic = true)

static const struct top_code *code_for(const struct transform *transform)
{
    static const struct top_code codes[] = {LIST_TOP(0) EACH_TOP_RADIX(LIST_TOP)};
    return &codes[transform->shape.negacyclic ? 0 : transform->shape.top_radix];
}

static void carry(const struct carry_pass *pass, const struct strip *strip, struct carries *out,
                  bool afresh)
{
    if (afresh)
        memset(out->rows.words, 0, shape_rows(pass->transform->shape) * sizeof(vec));
    code_for(pass->transform)->carry(pass, strip, out);
}

static void add_words(const struct carry_pass *pass, size_t column, const struct column *words)
{
    const struct transform *transform = pass->transform;
    const struct shape shape = transform->shape;
    const struct column_weights weights =
        weights_at(pass->weights, column, shape_rows(shape), shape.layout);
    vec weighted[2 * MAX_RADIX];
    for (size_t row = 0; row < shape_rows(shape); row++)
        weighted[row] = weigh(((const vec *)words->words)[row], value_of(&weights, row));
    cvec *data = (cvec *)pass->data + place_of(transform, column);
    code_for(transform)->forward_and_add(transform, data, weighted);
}

static void get_words(const struct carry_pass *pass, size_t column, struct column *words)
{
    const struct transform *transform = pass->transform;
    const struct shape shape = transform->shape;
    const struct column_weights weights =
        weights_at(pass->weights, column, shape_rows(shape), shape.layout);
    vec *rows = (vec *)words->words;
    const cvec *data = (const cvec *)pass->data + place_of(transform, column);
    code_for(transform)->inverse_of_copy(transform, data, rows);
    const double gain_missed = pass->weights->gain / shape.top_radix;
    for (size_t row = 0; row < shape_rows(shape); row++)
        rows[row] *= inverse_of(&weights, row) * gain_missed;
}

/* The transform is linear, so late carries can be added to columns that are already done. Each
 * is cut into a word and a small rest, which goes to the next word as it is. */
INLINE void absorb_carries(const struct carry_pass *pass, size_t run, struct carries *in,
                           double addend, enum layout layout)
{
    const struct transform *transform = pass->transform;
    const size_t rows = shape_rows(transform->shape), column = run * transform->run;
    const struct column_weights weights = weights_at(pass->weights, column, rows, layout);
    const struct column_weights next = weights_at(pass->weights, column + 1, rows, layout);
    const vec *arriving = (const vec *)in->rows.words;
    vec low[2 * MAX_RADIX], rest[2 * MAX_RADIX], largest = vec_all(0);
    const bool split = layout == LAYOUT_SPLIT;

    for (size_t row = 0; row < rows; row++) {
        vec carry = arriving[run > 0 ? row : (row > 0 ? row : rows) - 1];
        if (run == 0 && row == 0)
            carry = (transform->shape.negacyclic ? -carry : carry) + addend;
        largest = vec_max_abs(largest, carry);
        low[row] = carry_word(vec_all(0), &carry, value_of(&weights, row), split);
        if (!split) /* a split vector has already moved it up a lane */
            rest[row] = weigh(carry, value_of(&next, row));
    }
    cvec *data = (cvec *)pass->data + transform->run_places[run];
    code_for(transform)->forward_and_add(transform, data, low);
    if (!split)
        code_for(transform)->forward_and_add(transform, data + 1, rest);

    /* A sum near 2^51 has no fraction to show round-off in, so its size counts as some. */
    const vec base = (vec)((vec_bits)value_of(&weights, 0) & EXPONENT_FIELD) / 2;
    vec *roundoff = (vec *)in->roundoff;
    *roundoff = vec_max_abs(*roundoff, largest * base * (pass->triples ? 0x1p-52 / 3 : 0x1p-52));
}

static void absorb(const struct carry_pass *pass, size_t run, struct carries *in, double addend)
{
    const enum layout layout = pass->transform->shape.layout;
    if (layout == LAYOUT_SPLIT) {
        absorb_carries(pass, run, in, addend, LAYOUT_SPLIT);
    } else if (layout == LAYOUT_TABLED_LANES) {
        absorb_carries(pass, run, in, addend, LAYOUT_TABLED_LANES);
    } else {
        absorb_carries(pass, run, in, addend, LAYOUT_COMPUTED_LANES);
    }
}

const struct carry_kernel FOR_THIS_ISA(carry_kernel) = {carry, absorb, get_words, add_words};
