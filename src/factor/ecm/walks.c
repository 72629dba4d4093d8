#include "factor/ecm/walks.h"

#include "factor/pairing.h"

/* Below this span, pairing costs less. */
#define LEAST_SPAN_FOR_POLYNOMIALS 1000000

/* From here a core's usual memory holds too few residues for polynomials to beat pairing. Whoever
 * asks for an unusually long stage 2 is taken to have more. */
#define LEAST_CRAMPED_EXPONENT (UINT32_C(1) << 20)

struct stage_two_shape ecm_shape_for(struct modulus number, const struct search *bounds)
{
    const uint64_t b1 = bounds->b1, b2 = bounds->b2;
    struct stage_two_shape shape = pairing_shape_for(b1, b2, UINT64_MAX);
    if (b2 - b1 >= LEAST_SPAN_FOR_POLYNOMIALS &&
        (number.exponent < LEAST_CRAMPED_EXPONENT || b2 > USUAL_B2_MULTIPLE * b1)) {
        shape = stage_two_stride_for(b1, b2, (struct step_costs){5, 4});
        shape.babies /= 2; /* since -j has the x of j */
        pairing_set_giants(&shape);
    }
    if (shape.giants > 0 && shape.first_giant == 0) {
        shape.b1 = shape.stride / 2;
        shape.first_giant = 1;
        shape.giants -= shape.giants > 1;
    }
    return shape;
}

static void set_step(struct ring *ring, unsigned point)
{
    point_open(ring, ECM_STEP, point);
    point_freeze(ring, ECM_STEP);
}

struct baby_walk baby_walk_begin(const struct stage_two *stage)
{
    ladder_begin(stage->ring, ECM_POINT);
    set_step(stage->ring, CURVE_HIGH);
    point_copy(stage->ring, CURVE_HIGH, ECM_POINT); /* the point before Q is -Q, which has its x */
    walk_step(stage->ring, ECM_STEP);
    return (struct baby_walk){stage, .j = 1};
}

void baby_walk_advance(struct baby_walk *walk)
{
    walk->met += stage_two_has_baby(walk->stage->shape, walk->j);
    walk->j += 2;
    walk_step(walk->stage->ring, ECM_STEP);
}

bool baby_walk_seek(struct baby_walk *walk)
{
    const struct stage_two *stage = walk->stage;
    while (walk->met < stage->position.first_baby || !stage_two_has_baby(stage->shape, walk->j)) {
        baby_walk_advance(walk);
        if (!stage_two_goes_on(stage))
            return false;
    }
    return true;
}

void giant_walk_begin(const struct stage_two *stage)
{
    ladder_climb(stage->ring, ECM_POINT, stage->shape->stride);
    set_step(stage->ring, CURVE_LOW);
    ladder_climb(stage->ring, CURVE_LOW, pairing_next_giant(stage));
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

void ecm_invert(const struct stage_two *stage, unsigned target)
{
    struct ring *ring = stage->ring;
    ring_freeze_copy(ring, CURVE_SCRATCH, target);
    ring_multiply(ring, ECM_PRODUCT, CURVE_SCRATCH);
    mpz_t value;
    mpz_init(value);
    for (unsigned lane = 0; lane < stage->lanes; lane++) {
        ring_read(ring, target, lane, value); /* what spoils this has spoilt the product too */
        invert_where_possible(value, stage->moduli[lane]);
        ring_load(ring, target, lane, value);
    }
    mpz_clear(value);
}
