#include "factor/pm1/pairs.h"

#include "factor/pairing.h"

/* In squarings: a step of a walk, and starting the two walks. */
#define WALKING_COST 2.5
#define SETTING_UP_COST 120

double pm1_pairs_cost(const struct stage_two_shape *shape, struct giant_range range, size_t width)
{
    return range.first < range.end
               ? pairing_cost(shape, range, width, WALKING_COST) + SETTING_UP_COST
               : 0;
}

/* Starts a walk through x^(n^2), x^((n+step)^2), ... */
static void start_walk(struct ring *ring, __uint128_t n, __uint128_t step)
{
    powers_raise(ring, WALK_VALUE, PM1_POWER, n * n);
    powers_raise(ring, WALK_RATIO, PM1_POWER, step * (2 * n + step));
    powers_raise(ring, WALK_GROWTH, PM1_POWER, 2 * step * step);
}

static void take_baby_steps(struct pairing *pairing)
{
    const struct stage_two *stage = pairing->stage;
    start_walk(stage->ring, 1, 2);
    for (unsigned j = 1, met = 0; met < stage->position.end_baby; j += 2) {
        if (j > 1)
            powers_walk_on(stage->ring);
        if (stage_two_has_baby(stage->shape, j) && met++ >= stage->position.first_baby) {
            pairing->baby_register[j] =
                (uint16_t)(PM1_TABLE + met - 1 - stage->position.first_baby);
            ring_copy(stage->ring, pairing->baby_register[j], WALK_VALUE);
        }
    }
}

bool pm1_pairs_run(struct stage_two *stage)
{
    const unsigned stride = stage->shape->stride;
    bool going = true;
    while (going && stage_two_next_babies(stage)) {
        struct pairing pairing;
        pairing_init(&pairing, stage);
        powers_begin(stage);
        take_baby_steps(&pairing);
        start_walk(stage->ring, (__uint128_t)pairing_next_giant(stage) * stride, stride);
        while (going && stage->position.giants < stage->range.end) {
            pairing_step(&pairing, WALK_VALUE, PM1_PRODUCT);
            powers_walk_on(stage->ring);
            going = stage_two_goes_on(stage);
        }
        pairing_clear(&pairing);
    }
    return going;
}
