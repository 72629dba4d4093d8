#include "factor/ecm/second_stage.h"

#include "factor/ecm/chain.h"

/* An inversion costs some hundreds of squarings, and a giant step about as many. */
#define LARGEST_BATCH 32
#define LEAST_TABLE 4

enum {
    STEP = ECM_PRODUCT + 1, /* the point that a walk adds */
    RUNNING = STEP + 2,     /* the product of a batch's Z, and then its inverse */
    BATCH,                  /* onwards: the Z of a batch, the X of giant steps, and the table */
};

_Static_assert((int)BATCH + 3 >= CHAIN_REGISTERS, "stage 1 takes no more registers than stage 2");

struct ecm_shape ecm_shape_for(uint64_t b1, uint64_t b2, size_t most_registers)
{
    struct ecm_shape shape = {pairing_shape_for(b1, b2, UINT64_MAX), .registers = CHAIN_REGISTERS};
    if (shape.pairs.giants == 0)
        return shape;
    /* The primes below D / 2 are baby steps themselves, so the Z of those covers them. */
    if (shape.pairs.first_giant == 0) {
        shape.pairs.b1 = shape.pairs.stride / 2;
        shape.pairs.first_giant = 1;
        shape.pairs.giants -= shape.pairs.giants > 1;
    }
    size_t spare = most_registers > BATCH ? most_registers - BATCH : 0;
    shape.batch = spare / 6 > LARGEST_BATCH ? LARGEST_BATCH : spare < 6 ? 1 : (unsigned)(spare / 6);
    size_t table =
        spare < 2 * shape.batch + LEAST_TABLE ? LEAST_TABLE : spare - (size_t)2 * shape.batch;
    shape.table = table < shape.pairs.babies ? (unsigned)table : shape.pairs.babies;
    shape.registers = BATCH + 2 * shape.batch + shape.table;
    return shape;
}

void invert_where_possible(mpz_t value, mpz_t modulus)
{
    mpz_t common, inverse;
    mpz_inits(common, inverse, NULL);
    while (mpz_cmp_ui(modulus, 1) > 0 && !mpz_invert(inverse, value, modulus)) {
        mpz_gcd(common, value, modulus);
        mpz_divexact(modulus, modulus, common);
        mpz_set_ui(inverse, 0);
    }
    mpz_swap(value, inverse);
    mpz_clears(common, inverse, NULL);
}

/* Batches, by Montgomery's trick: each X is multiplied by the Z before it on the way up, and by the
 * inverse of those and its own on the way down. */

static void add_to_batch(struct second_stage *stage, unsigned index, unsigned x)
{
    struct ring *ring = stage->ring;
    ring_copy(ring, x, CURVE_LOW);
    ring_freeze_copy(ring, BATCH + index, CURVE_LOW + 1);
    if (index == 0) {
        ring_copy(ring, RUNNING, CURVE_LOW + 1);
        return;
    }
    ring_freeze(ring, RUNNING);
    ring_multiply(ring, x, RUNNING);
    ring_multiply_frozen(ring, RUNNING, RUNNING, BATCH + index);
}

static void finish_batch(struct second_stage *stage, unsigned count, unsigned first_x)
{
    struct ring *ring = stage->ring;
    ring_freeze_copy(ring, CURVE_SCRATCH, RUNNING);
    ring_multiply(ring, ECM_PRODUCT, CURVE_SCRATCH);
    mpz_t value;
    mpz_init(value);
    for (unsigned lane = 0; lane < stage->lanes; lane++) {
        ring_read(ring, RUNNING, lane, value); /* what spoils this has spoilt the product too */
        invert_where_possible(value, stage->moduli[lane]);
        ring_load(ring, RUNNING, lane, value);
    }
    mpz_clear(value);
    for (unsigned index = count; index-- > 0;) {
        ring_freeze(ring, RUNNING);
        ring_multiply(ring, first_x + index, RUNNING);
        ring_freeze(ring, first_x + index);
        ring_multiply_frozen(ring, RUNNING, RUNNING, BATCH + index);
    }
}

/* The walks */

static void set_step(struct ring *ring, unsigned point)
{
    point_open(ring, STEP, point);
    point_freeze(ring, STEP);
}

void second_stage_begin(struct second_stage *stage, struct second_stage_position position)
{
    const struct ecm_shape *shape = stage->shape;
    uint64_t end = position.first_baby + shape->table;
    if (position.giants == 0 || position.end_baby > end) {
        position.end_baby = end < shape->pairs.babies ? end : shape->pairs.babies;
        position.giants = 0;
    }
    second_stage_clear(stage);
    stage->position = position;
    if (second_stage_is_over(stage))
        return;
    pairing_init(&stage->pairing, &shape->pairs, position.giants);
    stage->has_pairing = true;
    stage->next_baby = 1;
    stage->babies_met = stage->batched = stage->used = 0;

    ladder_begin(stage->ring, ECM_POINT);
    set_step(stage->ring, CURVE_HIGH);
    point_copy(stage->ring, CURVE_HIGH, ECM_POINT); /* the point before Q is -Q, which has its x */
    walk_step(stage->ring, STEP);
}

void second_stage_clear(struct second_stage *stage)
{
    if (stage->has_pairing)
        pairing_clear(&stage->pairing);
    stage->has_pairing = false;
}

static void take_baby_steps(struct second_stage *stage)
{
    const struct ecm_shape *shape = stage->shape;
    const struct second_stage_position *position = &stage->position;
    unsigned count = 0, first_x = 0;
    for (; count < shape->batch && stage->babies_met < position->end_baby; stage->next_baby += 2) {
        if (pairing_has_baby(&shape->pairs, stage->next_baby) &&
            stage->babies_met++ >= position->first_baby) {
            unsigned x =
                BATCH + 2 * shape->batch + stage->babies_met - 1 - (unsigned)position->first_baby;
            first_x = count == 0 ? x : first_x;
            stage->pairing.baby_register[stage->next_baby] = (uint16_t)x;
            add_to_batch(stage, count++, x);
        }
        walk_step(stage->ring, STEP);
    }
    finish_batch(stage, count, first_x);
    if (stage->babies_met < position->end_baby)
        return;
    stage->next_baby = 0;
    ladder_climb(stage->ring, ECM_POINT, shape->pairs.stride);
    set_step(stage->ring, CURVE_LOW);
    ladder_climb(stage->ring, CURVE_LOW, pairing_next_giant(&stage->pairing));
}

static void take_giant_step(struct second_stage *stage)
{
    const struct ecm_shape *shape = stage->shape;
    const unsigned first_x = BATCH + shape->batch;
    if (stage->used == stage->batched) {
        uint64_t left = shape->pairs.giants - stage->position.giants;
        for (stage->batched = stage->used = 0;
             stage->batched < shape->batch && stage->batched < left; stage->batched++) {
            add_to_batch(stage, stage->batched, first_x + stage->batched);
            walk_step(stage->ring, STEP);
        }
        finish_batch(stage, stage->batched, first_x);
    }
    pairing_step(&stage->pairing, stage->ring, first_x + stage->used++, ECM_PRODUCT);
    if (++stage->position.giants >= shape->pairs.giants) {
        second_stage_begin(stage,
                           (struct second_stage_position){.first_baby = stage->position.end_baby});
    }
}

void second_stage_step(struct second_stage *stage)
{
    if (stage->next_baby > 0) {
        take_baby_steps(stage);
    } else {
        take_giant_step(stage);
    }
}
