#include "factor/ecm/pairs.h"

#include "factor/ecm/chain.h"
#include "factor/pairing.h"

/* An inversion costs some hundreds of squarings, and a giant step about as many. */
#define LARGEST_BUNDLE 32
#define LEAST_WIDTH 4

enum {
    RUNNING = ECM_TABLE, /* the product of a bundle's Z, and then its inverse */
    BUNDLE,              /* onwards: the Z of a bundle, the X of giant steps, and the baby steps */
};

_Static_assert((int)BUNDLE + 3 >= CHAIN_REGISTERS, "stage 1 takes no more registers than stage 2");

struct pairs_size ecm_pairs_size(const struct stage_two_shape *shape, size_t most_registers)
{
    const size_t spare = most_registers > BUNDLE ? most_registers - BUNDLE : 0;
    const size_t bundle = spare / 6 > LARGEST_BUNDLE ? LARGEST_BUNDLE : spare < 6 ? 1 : spare / 6;
    size_t width = spare < 2 * bundle + LEAST_WIDTH ? LEAST_WIDTH : spare - 2 * bundle;
    width = width < shape->babies ? width : shape->babies;
    return (struct pairs_size){(unsigned)width, (unsigned)bundle,
                               (unsigned)(BUNDLE + 2 * bundle + width)};
}

/* Bundles, by Montgomery's trick: each X is multiplied by the Z before it on the way up, and by the
 * inverse of those and its own on the way down. */

static void add_to_bundle(struct ring *ring, unsigned index, unsigned x)
{
    ring_copy(ring, x, CURVE_LOW);
    ring_freeze_copy(ring, BUNDLE + index, CURVE_LOW + 1);
    if (index == 0) {
        ring_copy(ring, RUNNING, CURVE_LOW + 1);
        return;
    }
    ring_freeze(ring, RUNNING);
    ring_multiply(ring, x, RUNNING);
    ring_multiply_frozen(ring, RUNNING, RUNNING, BUNDLE + index);
}

static void finish_bundle(const struct stage_two *stage, unsigned count, unsigned first_x)
{
    struct ring *ring = stage->ring;
    ecm_invert(stage, RUNNING);
    for (unsigned index = count; index-- > 0;) {
        ring_freeze(ring, RUNNING);
        ring_multiply(ring, first_x + index, RUNNING);
        ring_freeze(ring, first_x + index);
        ring_multiply_frozen(ring, RUNNING, RUNNING, BUNDLE + index);
    }
}

static unsigned at_most(uint64_t count, unsigned most)
{
    return count < most ? (unsigned)count : most;
}

static bool take_baby_steps(struct pairing *pairing, unsigned bundle)
{
    const struct stage_two *stage = pairing->stage;
    const uint64_t babies = stage->position.end_baby - stage->position.first_baby;
    struct baby_walk walk = baby_walk_begin(stage);
    for (unsigned done = 0, count = 0; done < babies; done += count) {
        const unsigned first_x = BUNDLE + 2 * bundle + done;
        count = at_most(babies - done, bundle);
        for (unsigned index = 0; index < count; index++) {
            if (!baby_walk_seek(&walk))
                return false;
            pairing->baby_register[walk.j] = (uint16_t)(first_x + index);
            add_to_bundle(stage->ring, index, first_x + index);
            baby_walk_advance(&walk);
        }
        finish_bundle(stage, count, first_x);
    }
    return true;
}

static bool take_giant_steps(struct pairing *pairing, unsigned bundle)
{
    const struct stage_two *stage = pairing->stage;
    const unsigned first_x = BUNDLE + bundle;
    giant_walk_begin(stage);
    while (stage->position.giants < stage->range.end) {
        const unsigned count = at_most(stage->range.end - stage->position.giants, bundle);
        for (unsigned index = 0; index < count; index++) {
            add_to_bundle(stage->ring, index, first_x + index);
            walk_step(stage->ring, ECM_STEP);
        }
        finish_bundle(stage, count, first_x);
        for (unsigned index = 0; index < count; index++) {
            pairing_step(pairing, first_x + index, ECM_PRODUCT);
            if (!stage_two_goes_on(stage))
                return false;
        }
    }
    return true;
}

bool ecm_pairs_run(struct stage_two *stage, struct pairs_size size)
{
    stage->width = size.width;
    bool going = true;
    while (going && stage_two_next_babies(stage)) {
        struct pairing pairing;
        pairing_init(&pairing, stage);
        going = take_baby_steps(&pairing, size.bundle) && take_giant_steps(&pairing, size.bundle);
        pairing_clear(&pairing);
    }
    return going;
}
