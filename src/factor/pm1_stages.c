#include "factor/pm1_stages.h"

#include "base/memory.h"
#include "factor/search.h"

#include <math.h>

enum {
    SCRATCH = PM1_PRODUCT + 1,
    /* A walk through x^(n^2) for evenly spaced n, by its first and second differences. */
    WALK_VALUE,
    WALK_RATIO,
    WALK_GROWTH,
    GIANT,
    TABLE, /* onwards: stage 1's odd powers, and then stage 2's baby steps */
};

/* The table has at most this many bits of residues: about 1 GB as doubles. */
#define TABLE_BITS (UINT64_C(1) << 31)
#define MOST_WINDOW 6

static const struct stride {
    unsigned length;
    unsigned babies;        /* the j up to length / 2 that have no factor in common with it */
    unsigned largest_prime; /* stage 2 cannot reach those that divide it */
} strides[] = {
    {2, 1, 2},    {6, 1, 3},    {30, 4, 5},   {60, 8, 5},   {90, 12, 5},
    {150, 20, 5}, {210, 24, 7}, {420, 48, 7}, {840, 96, 7}, {PM1_MAX_STRIDE, 240, 11},
};

/* In squarings: a step of a walk costs about three. */
static uint64_t walking_cost(const struct stride *stride, uint64_t span)
{
    return 3 * (span / stride->length + stride->length / 4);
}

static const struct stride *best_stride(const struct factor_depths *depths, uint64_t table_size)
{
    uint64_t span = depths->b2 - depths->b1;
    const struct stride *best = &strides[0];
    for (const struct stride *next = best + 1; next < strides + COUNT_OF(strides); next++) {
        if (next->babies <= table_size && next->largest_prime <= depths->b1 &&
            walking_cost(next, span) < walking_cost(best, span))
            best = next;
    }
    return best;
}

static uint64_t nearest_giant(const struct pm1_shape *shape, uint64_t n)
{
    return (n + shape->stride / 2) / shape->stride;
}

static double stage_one_cost(const struct pm1_shape *shape)
{
    double bits = (double)shape->b1 / M_LN2;
    return bits * (1 + 1.0 / (shape->window + 1)) + 0.75 * (1 << shape->window);
}

static double stage_two_cost(const struct pm1_shape *shape, const struct stride *stride)
{
    if (shape->giants == 0)
        return 0;
    double span = (double)(shape->b2 - shape->b1);
    double primes = span / log((double)shape->b1 + 0.4 * span + 1);
    double places = 2.0 * stride->babies * (double)shape->giants;
    double products = primes * (1 - fmin(1, primes / places) / 2);
    double with_subtraction = 1.4, setting_up = 80;
    return products * with_subtraction + (double)walking_cost(stride, shape->b2 - shape->b1) +
           setting_up;
}

struct pm1_shape pm1_shape_for(struct modulus number, const struct factor_depths *depths)
{
    uint64_t table_size = TABLE_BITS / number.exponent + 1;
    const struct stride *stride = best_stride(depths, table_size);
    struct pm1_shape shape = {.b1 = depths->b1, .b2 = depths->b2, .stride = stride->length};
    shape.first_giant = nearest_giant(&shape, shape.b1 + 1);
    if (shape.b2 > shape.b1)
        shape.giants = nearest_giant(&shape, shape.b2) - shape.first_giant + 1;

    /* A wider window doubles the table, and saves a little on each of 1.44 * B1 bits. */
    unsigned powers = 1;
    for (shape.window = 1; shape.window < MOST_WINDOW; shape.window++, powers *= 2) {
        if (UINT64_C(2) * powers > table_size ||
            (uint64_t)powers * (shape.window + 1) * (shape.window + 2) > shape.b1 / 2)
            break;
    }
    shape.registers = TABLE + (powers > stride->babies ? powers : stride->babies);
    shape.stage_one_cost = stage_one_cost(&shape);
    shape.stage_two_cost = stage_two_cost(&shape, stride);
    return shape;
}

static void freeze_copy(struct ring *ring, unsigned target, unsigned source)
{
    ring_copy(ring, target, source);
    ring_freeze(ring, target);
}

/* Stage 1 */

/* lcm(1, ..., bound) has each prime once for every power of it up to the bound. */
static void least_common_multiple(mpz_t multiple, uint64_t bound)
{
    mpz_t part;
    mpz_init(part);
    mpz_set_ui(multiple, 1);
    for (unsigned degree = 1; bound >> degree > 0; degree++) {
        mpz_set_ui(part, bound);
        mpz_root(part, part, degree);
        mpz_primorial_ui(part, mpz_get_ui(part));
        mpz_mul(multiple, multiple, part);
    }
    mpz_clear(part);
}

/* 3^spacing, the part of the exponent that differs between lanes. Only its last few squarings
 * are of full size. */
static void load_base(struct ring *ring, unsigned target, unsigned lane, struct modulus number)
{
    uint64_t spacing = factor_spacing(number);
    mpz_t base;
    mpz_init_set_ui(base, 1);
    for (int bit = 63 - __builtin_clzll(spacing); bit >= 0; bit--) {
        mpz_mul(base, base, base);
        if (spacing >> bit & 1)
            mpz_mul_ui(base, base, 3);
        if (bit == 0 || mpz_sizeinbase(base, 2) > number.exponent)
            modulus_reduce(base, number);
    }
    ring_load(ring, target, lane, base);
    mpz_clear(base);
}

void stage_one_init(struct stage_one *stage, const struct pm1_shape *shape, struct ring *ring,
                    const struct modulus *numbers, unsigned lanes, uint64_t done)
{
    *stage = (struct stage_one){.ring = ring, .window = shape->window, .done = done};
    mpz_init(stage->exponent);
    least_common_multiple(stage->exponent, shape->b1);
    stage->bits = mpz_sizeinbase(stage->exponent, 2);

    for (unsigned lane = 0; lane < lanes; lane++)
        load_base(ring, WALK_VALUE, lane, numbers[lane]);
    if (done == 0) {
        ring_copy(ring, PM1_POWER, WALK_VALUE);
        stage->done = 1;
    }
    ring_copy(ring, SCRATCH, WALK_VALUE);
    ring_square(ring, SCRATCH, 1, 0);
    ring_freeze(ring, SCRATCH);
    for (unsigned i = 0; i < 1U << (shape->window - 1); i++) {
        if (i > 0)
            ring_multiply(ring, WALK_VALUE, SCRATCH);
        freeze_copy(ring, TABLE + i, WALK_VALUE);
    }
}

/* Takes any zero bits, and then a window that begins and ends with a one. */
void stage_one_step(struct stage_one *stage)
{
    uint64_t left = stage->bits - stage->done;
    uint64_t taken = 0;
    unsigned digit = 0;
    while (taken < left && digit >> (stage->window - 1) == 0) {
        taken++;
        digit = digit << 1 | (unsigned)mpz_tstbit(stage->exponent, left - taken);
    }
    for (; digit > 0 && digit % 2 == 0; digit /= 2)
        taken--;
    ring_square(stage->ring, PM1_POWER, taken, 0);
    if (digit > 0)
        ring_multiply(stage->ring, PM1_POWER, TABLE + digit / 2);
    stage->done += taken;
}

void stage_one_clear(struct stage_one *stage)
{
    mpz_clear(stage->exponent);
}

/* Stage 2 */

/* target <- source^exponent, for an exponent of at least 1. */
static void exponentiate(struct ring *ring, unsigned target, unsigned source, uint64_t exponent)
{
    freeze_copy(ring, SCRATCH, source);
    if (target != source)
        ring_copy(ring, target, source);
    for (int bit = 62 - __builtin_clzll(exponent); bit >= 0; bit--) {
        ring_square(ring, target, 1, 0);
        if (exponent >> bit & 1)
            ring_multiply(ring, target, SCRATCH);
    }
}

/* Starts a walk through y^(n^2), y^((n+step)^2), ..., where y is in WALK_GROWTH and n > 0. */
static void walk_start(struct ring *ring, uint64_t n, uint64_t step)
{
    exponentiate(ring, WALK_VALUE, WALK_GROWTH, n);
    exponentiate(ring, WALK_VALUE, WALK_VALUE, n);
    exponentiate(ring, WALK_RATIO, WALK_GROWTH, step * (2 * n + step));
    exponentiate(ring, WALK_GROWTH, WALK_GROWTH, 2 * step * step);
    ring_freeze(ring, WALK_GROWTH);
}

static void walk_on(struct ring *ring)
{
    freeze_copy(ring, SCRATCH, WALK_RATIO);
    ring_multiply(ring, WALK_VALUE, SCRATCH);
    ring_multiply(ring, WALK_RATIO, WALK_GROWTH);
}

static void take_baby_steps(struct stage_two *stage)
{
    mp_limb_t stride = stage->shape->stride;
    ring_copy(stage->ring, WALK_GROWTH, PM1_POWER);
    walk_start(stage->ring, 1, 2);
    uint16_t next = TABLE;
    for (unsigned j = 1; j <= stride / 2; j += 2) {
        if (j > 1)
            walk_on(stage->ring);
        if (mpn_gcd_1(&stride, 1, j) == 1) {
            stage->baby_register[j] = next;
            freeze_copy(stage->ring, next++, WALK_VALUE);
        }
    }
}

static void freeze_one(struct ring *ring, unsigned target, unsigned lanes)
{
    mpz_t one;
    mpz_init_set_ui(one, 1);
    for (unsigned lane = 0; lane < lanes; lane++)
        ring_load(ring, WALK_VALUE, lane, one);
    freeze_copy(ring, target, WALK_VALUE);
    mpz_clear(one);
}

void stage_two_init(struct stage_two *stage, const struct pm1_shape *shape, struct ring *ring,
                    unsigned lanes, uint64_t done)
{
    *stage = (struct stage_two){.ring = ring, .shape = shape, .done = done};
    uint64_t giant = shape->first_giant + done;
    uint64_t first = done == 0 ? shape->b1 + 1 : giant * shape->stride - shape->stride / 2;
    prime_stream_init(&stage->primes, first, shape->b2);
    stage->prime = prime_stream_next(&stage->primes);

    take_baby_steps(stage);
    if (giant == 0)
        freeze_one(ring, GIANT, lanes);
    exponentiate(ring, WALK_GROWTH, PM1_POWER, (uint64_t)shape->stride * shape->stride);
    walk_start(ring, giant > 0 ? giant : 1, 1);
}

void stage_two_step(struct stage_two *stage)
{
    const struct pm1_shape *shape = stage->shape;
    uint64_t giant = shape->first_giant + stage->done++;
    uint64_t centre = giant * shape->stride;
    if (giant > 0) { /* the walk starts after x^0, which is in place already */
        freeze_copy(stage->ring, GIANT, WALK_VALUE);
        walk_on(stage->ring);
    }
    bool covered[PM1_MAX_STRIDE / 2 + 1] = {false};
    while (stage->prime != 0 && nearest_giant(shape, stage->prime) == giant) {
        uint64_t j = stage->prime > centre ? stage->prime - centre : centre - stage->prime;
        if (!covered[j]) {
            covered[j] = true;
            ring_subtract(stage->ring, SCRATCH, GIANT, stage->baby_register[j]);
            ring_multiply(stage->ring, PM1_PRODUCT, SCRATCH);
        }
        stage->prime = prime_stream_next(&stage->primes);
    }
}

void stage_two_clear(struct stage_two *stage)
{
    prime_stream_clear(&stage->primes);
}
