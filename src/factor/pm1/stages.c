#include "factor/pm1/stages.h"

#include "computation/number.h"
#include "factor/factoring.h"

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

/* In squarings: a step of a walk, and starting the two walks. */
#define WALKING_COST 3
#define SETTING_UP_COST 80

static double stage_one_cost(const struct pm1_shape *shape)
{
    double bits = (double)shape->pairs.b1 / M_LN2;
    return bits * (1 + 1.0 / (shape->window + 1)) + 0.75 * (1 << shape->window);
}

struct pm1_shape pm1_shape_for(struct modulus number, const struct search *bounds)
{
    uint64_t table_size = TABLE_BITS / number.exponent + 1;
    struct pm1_shape shape = {.pairs = pairing_shape_for(bounds->b1, bounds->b2, table_size)};

    /* A wider window doubles the table, and saves a little on each of 1.44 * B1 bits. */
    unsigned powers = 1;
    for (shape.window = 1; shape.window < MOST_WINDOW; shape.window++, powers *= 2) {
        if (UINT64_C(2) * powers > table_size ||
            (uint64_t)powers * (shape.window + 1) * (shape.window + 2) > shape.pairs.b1 / 2)
            break;
    }
    shape.registers = TABLE + (powers > shape.pairs.babies ? powers : shape.pairs.babies);
    shape.stage_one_cost = stage_one_cost(&shape);
    shape.stage_two_cost =
        shape.pairs.giants > 0 ? pairing_cost(&shape.pairs, WALKING_COST) + SETTING_UP_COST : 0;
    return shape;
}

/* Stage 1 */

/* lcm(1, ..., bound), which has each prime once for every power of it up to the bound. */
static void smooth_multiplier(mpz_t multiplier, uint64_t bound)
{
    mpz_t part;
    mpz_init(part);
    mpz_set_ui(multiplier, 1);
    for (unsigned degree = 1; bound >> degree > 0; degree++) {
        mpz_set_ui(part, bound);
        mpz_root(part, part, degree);
        mpz_primorial_ui(part, mpz_get_ui(part));
        mpz_mul(multiplier, multiplier, part);
    }
    mpz_clear(part);
}

/* 3^spacing, the part of the exponent that differs between lanes. */
static void load_base(struct ring *ring, unsigned target, unsigned lane, struct modulus number)
{
    mpz_t base, spacing;
    mpz_init(base);
    mpz_init_set_ui(spacing, factor_spacing(number));
    residue_power_of_three(base, spacing, number);
    ring_load(ring, target, lane, base);
    mpz_clears(base, spacing, NULL);
}

void stage_one_init(struct stage_one *stage, const struct pm1_shape *shape, struct ring *ring,
                    const struct modulus *numbers, unsigned lanes, uint64_t done)
{
    *stage = (struct stage_one){.ring = ring, .window = shape->window, .done = done};
    mpz_init(stage->exponent);
    smooth_multiplier(stage->exponent, shape->pairs.b1);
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
        ring_freeze_copy(ring, TABLE + i, WALK_VALUE);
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
    ring_freeze_copy(ring, SCRATCH, source);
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
    ring_freeze_copy(ring, SCRATCH, WALK_RATIO);
    ring_multiply(ring, WALK_VALUE, SCRATCH);
    ring_multiply(ring, WALK_RATIO, WALK_GROWTH);
}

static void take_baby_steps(struct pairing *pairing, struct ring *ring)
{
    const struct pairing_shape *pairs = pairing->shape;
    ring_copy(ring, WALK_GROWTH, PM1_POWER);
    walk_start(ring, 1, 2);
    uint16_t next = TABLE;
    for (unsigned j = 1; j <= pairs->stride / 2; j += 2) {
        if (j > 1)
            walk_on(ring);
        if (pairing_has_baby(pairs, j)) {
            pairing->baby_register[j] = next;
            ring_freeze_copy(ring, next++, WALK_VALUE);
        }
    }
}

static void freeze_one(struct ring *ring, unsigned target, unsigned lanes)
{
    mpz_t one;
    mpz_init_set_ui(one, 1);
    for (unsigned lane = 0; lane < lanes; lane++)
        ring_load(ring, WALK_VALUE, lane, one);
    ring_freeze_copy(ring, target, WALK_VALUE);
    mpz_clear(one);
}

void stage_two_begin(struct pairing *pairing, struct ring *ring, unsigned lanes)
{
    const uint64_t giant = pairing_next_giant(pairing), stride = pairing->shape->stride;
    take_baby_steps(pairing, ring);
    if (giant == 0)
        freeze_one(ring, GIANT, lanes);
    exponentiate(ring, WALK_GROWTH, PM1_POWER, stride * stride);
    walk_start(ring, giant > 0 ? giant : 1, 1);
}

void stage_two_step(struct pairing *pairing, struct ring *ring)
{
    if (pairing_next_giant(pairing) > 0) { /* the walk starts after x^0, which is in place */
        ring_freeze_copy(ring, GIANT, WALK_VALUE);
        walk_on(ring);
    }
    pairing_step(pairing, ring, GIANT, PM1_PRODUCT);
}
