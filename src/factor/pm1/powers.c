#include "factor/pm1/powers.h"

#include "factor/candidates/progression.h"

void powers_begin(const struct stage_two *stage)
{
    stage_two_load(stage, PM1_ONE, 1);
    ring_freeze(stage->ring, PM1_ONE);
}

void powers_raise(struct ring *ring, unsigned target, unsigned source, __uint128_t exponent)
{
    if (exponent == 0) {
        ring_copy(ring, target, PM1_ONE);
        return;
    }
    ring_freeze_copy(ring, PM1_SCRATCH, source);
    ring_copy(ring, target, source);
    for (unsigned bit = wide_bit_length(exponent) - 1; bit-- > 0;) {
        ring_square(ring, target, 1, 0);
        if (exponent >> bit & 1)
            ring_multiply(ring, target, PM1_SCRATCH);
    }
    ring_freeze(ring, target);
}

void powers_multiply(struct ring *ring, unsigned target, unsigned factor)
{
    ring_multiply_frozen(ring, target, target, factor);
    ring_freeze(ring, target);
}

void powers_walk_on(struct ring *ring)
{
    powers_multiply(ring, WALK_VALUE, WALK_RATIO);
    powers_multiply(ring, WALK_RATIO, WALK_GROWTH);
}
