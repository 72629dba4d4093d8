/* Tests a group of candidates q in floating point, by finding 2^p modulo q with squarings and
 * doublings.
 *
 * Nothing here is approximate but the quotients. A fused operation rounds only once, so it gives
 * exactly what a product lost in rounding, and any remainder that is small. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_IN_DOUBLES_H
#define LLSWEEP_FACTOR_CANDIDATES_IN_DOUBLES_H

#include "factor/candidates/group.h"
#include "factor/candidates/progression.h"
#include "factor/candidates/widths.h"

#include <math.h>

/* 2^(p >> steps), and then a step for each lower bit of p. */
struct ladder {
    uint32_t exponent;
    unsigned steps;
    double start, wanted;
};

static struct ladder ladder_for(struct modulus number, unsigned most_start_bits)
{
    struct ladder ladder = {number.exponent, .wanted = number.family == FAMILY_MERSENNE ? 1 : -1};
    while (number.exponent >> ladder.steps > most_start_bits)
        ladder.steps++;
    ladder.start = ldexp(1, (int)(number.exponent >> ladder.steps));
    return ladder;
}

INLINE double doubling_at(const struct ladder *ladder, unsigned step)
{
    return 1 + (ladder->exponent >> step & 1);
}

/* Minus the nearest quotient, which is below 2^51. */
INLINE vec multiple_to_add(vec dividend, vec inverse)
{
    return ROUNDER - vec_fma(dividend, inverse, vec_all(ROUNDER));
}

INLINE vec remainder_of(vec dividend, vec divisor, vec inverse)
{
    return vec_fma(multiple_to_add(dividend, inverse), divisor, dividend);
}

/* One double. The quotient of 2 x^2 is off by at most (1 + x^2 / q^2) / 2, so |x| stays below q. */
static unsigned test_in_one_double(const struct ladder *ladder, const struct progression *terms,
                                   const uint32_t *offsets)
{
    vec q[CHAINS], inverse[CHAINS], x[CHAINS];
    const vec first = vec_all((double)(int64_t)terms->first),
              stride = vec_all((double)terms->stride);
    for (unsigned i = 0; i < CHAINS; i++) {
        q[i] = vec_fma(CONVERT_LANES(load_offsets(offsets, i), vec), stride, first);
        inverse[i] = 1 / q[i];
        x[i] = remainder_of(vec_all(ladder->start), q[i], inverse[i]);
    }
    for (unsigned step = ladder->steps; step-- > 0;) {
        const double doubling = doubling_at(ladder, step);
        UNROLLED_FOR (unsigned i = 0; i < CHAINS; i++) {
            vec other = x[i] * doubling, high = x[i] * other;
            x[i] = remainder_of(high, q[i], inverse[i]) + vec_fma(x[i], other, -high);
        }
    }
    vec_bits matches[CHAINS];
    for (unsigned i = 0; i < CHAINS; i++)
        matches[i] = remainder_of(x[i], q[i], inverse[i]) == ladder->wanted;
    return first_match(matches);
}

/* Two doubles. A number is unit * (whole + fraction), where the unit is the power of two that
 * leaves q a whole of 50 bits, and |fraction| is at most a half. */
struct parted {
    vec whole, fraction;
};

INLINE struct parted carried(vec whole, vec fraction)
{
    vec carry = vec_round(fraction);
    return (struct parted){whole + carry, fraction - carry};
}

/* Adds a * b to a whole that is over twice as large, so that what the sum loses is known exactly.
 */
INLINE struct parted add_product(struct parted sum, vec a, vec b)
{
    vec whole = vec_fma(a, b, sum.whole);
    return (struct parted){whole, sum.fraction + vec_fma(a, b, sum.whole - whole)};
}

/* One vector's x^2 / unit^2, plus a multiple of q / unit that brings it down. */
struct square {
    struct parted sum;
    vec multiple;
};

/* The sum is left near twice q's whole. The products to come are at most a half and an eighth. */
INLINE struct square square_wholes(vec x, vec q, vec inverse)
{
    const vec high = x * x, multiple = (ROUNDER + 2) - vec_fma(high, inverse, vec_all(ROUNDER));
    return (struct square){{.whole = vec_fma(multiple, q, high) + vec_fma(x, x, -high)}, multiple};
}

INLINE void add_fractions(struct square *square, struct parted x, vec q_fraction)
{
    square->sum.fraction = x.fraction * x.fraction;
    square->sum = add_product(square->sum, square->multiple, q_fraction);
    square->sum = add_product(square->sum, x.whole + x.whole, x.fraction);
}

/* The second quotient is rounded to a multiple of 1 / scale. */
INLINE void divide_again(struct square *square, double scale, vec inverse)
{
    const vec rounder = vec_all(ROUNDER / scale);
    square->multiple = rounder - vec_fma(square->sum.whole, inverse, rounder);
}

INLINE struct parted scaled_remainder(struct square square, double scale, struct parted q)
{
    return carried(vec_fma(square.multiple, q.whole, square.sum.whole) * scale,
                   vec_fma(square.multiple, q.fraction, square.sum.fraction) * scale);
}

/* x <- doubling * x^2, to within a little over q / 2, where `scale` is unit * doubling. Each part
 * runs some vectors behind the one before, so that it need not wait for it. Inlined, this would
 * copy its arrays in vain. */
__attribute__((noinline)) static void square_parted(struct parted *x, double scale,
                                                    const struct parted *q, const vec *inverse)
{
    const unsigned lag = 2;
    struct square squares[CHAINS];
    UNROLLED_FOR (unsigned turn = 0; turn < CHAINS + 3 * lag; turn++) {
        unsigned i = turn;
        if (i < CHAINS)
            squares[i] = square_wholes(x[i].whole, q[i].whole, inverse[i]);
        i -= lag;
        if (i < CHAINS)
            add_fractions(&squares[i], x[i], q[i].fraction);
        i -= lag;
        if (i < CHAINS)
            divide_again(&squares[i], scale, inverse[i]);
        i -= lag;
        if (i < CHAINS)
            x[i] = scaled_remainder(squares[i], scale, q[i]);
    }
}

static unsigned test_in_two_doubles(const struct ladder *ladder, const struct progression *terms,
                                    const uint32_t *offsets)
{
    const unsigned shift = progression_bits(terms) - ONE_DOUBLE_BITS;
    const int64_t mask = ((int64_t)1 << shift) - 1;
    const double unit = (double)(mask + 1), start = ladder->start / unit;
    struct parted q[CHAINS], x[CHAINS];
    vec inverse[CHAINS];
    for (unsigned i = 0; i < CHAINS; i++) {
        vec offset = CONVERT_LANES(load_offsets(offsets, i), vec);
        q[i] = carried(offset * (double)(terms->stride >> shift) +
                           (double)(int64_t)(terms->first >> shift),
                       (offset * (double)((int64_t)terms->stride & mask) +
                        (double)((int64_t)terms->first & mask)) *
                           (1 / unit));
        inverse[i] = 1 / q[i].whole;
        x[i] = carried(vec_all(0), vec_all(start));
    }
    for (unsigned step = ladder->steps; step-- > 0;)
        square_parted(x, unit * doubling_at(ladder, step), q, inverse);
    vec_bits matches[CHAINS];
    for (unsigned i = 0; i < CHAINS; i++)
        matches[i] = x[i].whole + x[i].fraction == ladder->wanted / unit;
    return first_match(matches);
}

#endif
