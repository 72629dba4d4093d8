/* The top pass, which turns a convolution's sums back into balanced words. Each row is a stretch
 * of consecutive words with a carry of its own, and all rows advance a column at a time. */
#include "arith/fft/kernel.h"
#include "arith/fft/kernel/real_butterfly.h"

/* Adding this and taking it away again rounds a double below 2^51 to an integer. */
#define ROUNDER 0x1.8p52

/* A factor and its inverse, as struct weights lays them out. */
struct reciprocals {
    vec value, inverse;
};

INLINE vec round_product(vec a, vec b)
{
    return vec_fma(a, b, vec_all(ROUNDER)) - ROUNDER;
}

INLINE struct reciprocals column_weight(const struct weights *weights, size_t column, bool split)
{
    const double *scalars = weights->columns + 2 * column;
    if (split)
        return (struct reciprocals){vec_all(scalars[0]), vec_all(scalars[1])};
    return ((const struct reciprocals *)weights->columns)[column];
}

INLINE struct reciprocals word_weight(struct reciprocals column, const struct reciprocals *row,
                                      struct word_flags flags)
{
    return (struct reciprocals){vec_halve_where(column.value * row->value, flags.wraps),
                                vec_double_where(column.inverse * row->inverse, flags.wraps)};
}

INLINE struct reciprocals word_base(struct reciprocals small, struct word_flags flags)
{
    return (struct reciprocals){vec_double_where(small.value, flags.big),
                                vec_halve_where(small.inverse, flags.big)};
}

/* Adds the carry to `sum` and returns its low word, leaving the rest in the carry. */
INLINE vec carry_word(vec sum, vec *carry, struct reciprocals base, bool split)
{
    if (!split) {
        sum += *carry;
        *carry = round_product(sum, base.inverse);
        return vec_fma(-*carry, base.value, sum);
    }
    /* All lanes carry at once, each from an estimate of what it will receive. The result is exact
     * whatever the estimate, which only has to keep the words near balance. */
    vec before = *carry;
    *carry = round_product(sum + vec_shift_in(sum * base.inverse, before), base.inverse);
    return vec_fma(-*carry, base.value, sum) + vec_shift_in(*carry, before);
}

INLINE void top_forward(cvec *x, const struct transform *transform, unsigned radix, bool negacyclic)
{
    if (negacyclic)
        twiddled_forward(x, radix, transform->levels[0].twiddles);
    else
        real_forward(x, radix, transform->odd_roots);
}

INLINE void top_inverse(cvec *x, const struct transform *transform, unsigned radix, bool negacyclic)
{
    if (negacyclic)
        twiddled_inverse(x, radix, transform->levels[0].twiddles);
    else
        real_inverse(x, radix, transform->odd_roots);
}

INLINE cvec *column_start(const struct carry_pass *pass, size_t column)
{
    return (cvec *)pass->data + place_of(pass->transform, column);
}

INLINE void carry_columns(const struct carry_pass *pass, struct span columns, struct carries *out,
                          unsigned radix, bool negacyclic, bool split)
{
    const struct transform *transform = pass->transform;
    const struct weights *weights = pass->weights;
    const struct reciprocals *rows = (const struct reciprocals *)weights->rows;
    const struct reciprocals small_base = *(const struct reciprocals *)weights->small_base;
    const size_t stride = transform->levels[0].stride;
    vec *carries = (vec *)out->rows.words;
    vec roundoff = *(vec *)out->roundoff;

    UNROLLED for (unsigned row = 0; row < 2 * radix; row++) carries[row] = vec_all(0);
    for (size_t column = columns.first; column < columns.end; column++) {
        const struct word_flags *flags = weights->flags + column * 2 * radix;
        const struct reciprocals of_column = column_weight(weights, column, split);
        cvec *data = column_start(pass, column);
        cvec x[MAX_RADIX];
        gather(x, data, stride, radix);
        top_inverse(x, transform, radix, negacyclic);
        UNROLLED for (unsigned row = 0; row < 2 * radix; row++)
        {
            vec *word = coefficient(x, radix, row);
            struct reciprocals weight = word_weight(of_column, &rows[row], flags[row]);
            vec sum = round_product(*word, weight.inverse);
            roundoff = vec_max_abs(roundoff, vec_fma(*word, weight.inverse, -sum));
            *word = weight.value *
                    carry_word(sum, &carries[row], word_base(small_base, flags[row]), split);
        }
        top_forward(x, transform, radix, negacyclic);
        scatter(data, x, stride, radix);
    }
    *(vec *)out->roundoff = roundoff;
}

INLINE void weigh_and_add(const struct carry_pass *pass, size_t column, const vec *words,
                          unsigned radix, bool negacyclic)
{
    const struct transform *transform = pass->transform;
    const struct reciprocals *rows = (const struct reciprocals *)pass->weights->rows;
    const struct word_flags *flags = pass->weights->flags + column * 2 * radix;
    struct reciprocals of_column = column_weight(pass->weights, column, transform->shape.split);
    cvec x[MAX_RADIX], *data = column_start(pass, column);
    UNROLLED for (unsigned row = 0; row < 2 * radix; row++)
    {
        *coefficient(x, radix, row) =
            words[row] * word_weight(of_column, &rows[row], flags[row]).value;
    }
    top_forward(x, transform, radix, negacyclic);
    size_t stride = transform->levels[0].stride;
    UNROLLED for (unsigned k = 0; k < radix; k++) data[k * stride] = add(data[k * stride], x[k]);
}

INLINE void get_and_unweigh(const struct carry_pass *pass, size_t column, vec *words,
                            unsigned radix, bool negacyclic)
{
    const struct transform *transform = pass->transform;
    const struct reciprocals *rows = (const struct reciprocals *)pass->weights->rows;
    const struct word_flags *flags = pass->weights->flags + column * 2 * radix;
    struct reciprocals of_column = column_weight(pass->weights, column, transform->shape.split);
    of_column.inverse *= pass->weights->gain / radix; /* only the top pass is undone */
    cvec x[MAX_RADIX];
    gather(x, column_start(pass, column), transform->levels[0].stride, radix);
    top_inverse(x, transform, radix, negacyclic);
    UNROLLED for (unsigned row = 0; row < 2 * radix; row++)
    {
        words[row] =
            *coefficient(x, radix, row) * word_weight(of_column, &rows[row], flags[row]).inverse;
    }
}

/* Calls `function(..., radix, negacyclic)` with those two as constants. */
#define WITH_TOP_RADIX(shape, function, ...)                                                       \
    switch ((shape).negacyclic ? 0 : (shape).top_radix) {                                          \
    case 0:                                                                                        \
        function(__VA_ARGS__, NEGACYCLIC_RADIX, true);                                             \
        break;                                                                                     \
    case 4:                                                                                        \
        function(__VA_ARGS__, 4, false);                                                           \
        break;                                                                                     \
    case 5:                                                                                        \
        function(__VA_ARGS__, 5, false);                                                           \
        break;                                                                                     \
    case 6:                                                                                        \
        function(__VA_ARGS__, 6, false);                                                           \
        break;                                                                                     \
    case 7:                                                                                        \
        function(__VA_ARGS__, 7, false);                                                           \
        break;                                                                                     \
    case 8:                                                                                        \
        function(__VA_ARGS__, 8, false);                                                           \
        break;                                                                                     \
    case 9:                                                                                        \
        function(__VA_ARGS__, 9, false);                                                           \
        break;                                                                                     \
    case 10:                                                                                       \
        function(__VA_ARGS__, 10, false);                                                          \
        break;                                                                                     \
    case 11:                                                                                       \
        function(__VA_ARGS__, 11, false);                                                          \
        break;                                                                                     \
    case 12:                                                                                       \
        function(__VA_ARGS__, 12, false);                                                          \
        break;                                                                                     \
    case 13:                                                                                       \
        function(__VA_ARGS__, 13, false);                                                          \
        break;                                                                                     \
    default:                                                                                       \
        function(__VA_ARGS__, 14, false);                                                          \
        break;                                                                                     \
    }

INLINE void carry_of_radix(const struct carry_pass *pass, struct span columns, struct carries *out,
                           unsigned radix, bool negacyclic)
{
    if (pass->transform->shape.split)
        carry_columns(pass, columns, out, radix, negacyclic, true);
    else
        carry_columns(pass, columns, out, radix, negacyclic, false);
}

static void carry(const struct carry_pass *pass, struct span columns, struct carries *out)
{
    WITH_TOP_RADIX(pass->transform->shape, carry_of_radix, pass, columns, out)
}

static void add_words(const struct carry_pass *pass, size_t column, const struct column *words)
{
    WITH_TOP_RADIX(pass->transform->shape, weigh_and_add, pass, column, (const vec *)words->words)
}

static void get_words(const struct carry_pass *pass, size_t column, struct column *words)
{
    WITH_TOP_RADIX(pass->transform->shape, get_and_unweigh, pass, column, (vec *)words->words)
}

/* The transform is linear, so late carries can be added to columns that are already done. Each
 * is cut into a word and a small rest, which goes to the next word as it is. */
static void absorb(const struct carry_pass *pass, size_t column, struct carries *in, double addend)
{
    const struct shape shape = pass->transform->shape;
    const unsigned rows = 2 * shape.top_radix;
    const struct reciprocals small_base = *(const struct reciprocals *)pass->weights->small_base;
    const struct word_flags *flags = pass->weights->flags + column * rows;
    const vec *arriving = (const vec *)in->rows.words;
    struct column low, rest;
    vec largest = vec_all(0);

    for (unsigned row = 0; row < rows; row++) {
        vec carry;
        if (column > 0 || row > 0)
            carry = arriving[column > 0 ? row : row - 1];
        else
            carry = (shape.negacyclic ? -arriving[rows - 1] : arriving[rows - 1]) + addend;
        largest = vec_max_abs(largest, carry);
        ((vec *)low.words)[row] =
            carry_word(vec_all(0), &carry, word_base(small_base, flags[row]), shape.split);
        ((vec *)rest.words)[row] = carry;
    }
    add_words(pass, column, &low);
    if (!shape.split)
        add_words(pass, column + 1, &rest);

    /* A sum too large to have a fraction shows no round-off, so its size counts as some. */
    vec *roundoff = (vec *)in->roundoff;
    *roundoff = vec_max_abs(*roundoff, largest * small_base.value * 0x1p-53);
}

const struct carry_kernel FOR_THIS_ISA(carry_kernel) = {carry, absorb, get_words, add_words};
