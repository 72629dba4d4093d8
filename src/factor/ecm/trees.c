#include "factor/ecm/trees.h"

#include "engine/engine.h"

#include <math.h>

/* Going down costs about two trees of giant steps, and a stop loses the block in hand. */
#define TREES_IN_A_BLOCK 12

/* In squarings: a step of a walk, and carrying a coefficient. */
#define STEP_COST 6.0
#define CARRY_COST 1.4

/* A tree in place takes a slot more for each of its levels. */
#define MOST_LEVELS 32

/* Polynomials lie in the slots from their constants up:
 *
 *     | 1 / F | H | the tree of giant steps | F | its left subtree | its right subtree | */
struct trees {
    struct stage_two *stage;
    struct store *store;
    size_t degree; /* of F */
    size_t h, f;   /* their first slots; that of 1 / F is 0 */
    struct baby_walk babies;
};

/* Sizes and costs */

static size_t left_degree(size_t degree)
{
    return degree / 2;
}

/* Each of its 2n - 1 polynomials has a coefficient more than its degree. */
static size_t tree_slots(size_t degree)
{
    const size_t depth = (size_t)(63 - __builtin_clzll(degree));
    return 2 * degree - 1 + degree * (depth + 1) + 2 * (degree - ((size_t)1 << depth));
}

static size_t first_slot_of_f(size_t width)
{
    return width + 1 + 2 * width + MOST_LEVELS;
}

struct store_size trees_store_size(size_t width)
{
    return (struct store_size){first_slot_of_f(width) + tree_slots(width), 2 * width + 1,
                               width + 1};
}

/* Of a product that has so many coefficients, with the carrying of some. */
static double product_seconds(const struct engine_plan *plan, double length, double carried)
{
    return engine_store_seconds(plan, (size_t)ceil(length)) + carried * CARRY_COST * plan->seconds;
}

double trees_seconds(const struct engine_plan *plan, const struct stage_two_shape *shape,
                     size_t width)
{
    const double degree = (double)width, giants = (double)shape->giants;
    double up = 0, down = 0;
    for (size_t nodes = 1; nodes < width; nodes *= 2) {
        const double size = degree / (double)nodes;
        up += (double)nodes * product_seconds(plan, size + 1, size + 1);
        down += (double)nodes * 2 * product_seconds(plan, size, size / 2);
    }
    const double whole = product_seconds(plan, 2 * degree, degree), trees = giants / degree;
    const double walking = STEP_COST * plan->seconds * (shape->stride / 4.0 + giants);
    return ceil(shape->babies / degree) *
           (walking + up + 2 * whole + trees * up + fmax(trees - 1, 0) * 3 * whole +
            ceil(trees / TREES_IN_A_BLOCK) * (whole + down));
}

/* Products */

static bool multiply(const struct trees *self, struct polynomial_product product)
{
    return store_multiply(self->store, &product, self->stage->interruption);
}

static bool carry(const struct trees *self, size_t first, size_t count)
{
    return stage_two_carry(self->stage, self->store, CURVE_SCRATCH, first, count);
}

static bool multiply_and_carry(const struct trees *self, struct polynomial_product product)
{
    return multiply(self, product) &&
           carry(self, product.target.low.first, product.target.low.count);
}

/* The product of two polynomials of these degrees. */
static bool join(const struct trees *self, size_t target, size_t left, size_t left_degree,
                 size_t right, size_t right_degree)
{
    return multiply_and_carry(
        self, (struct polynomial_product){polynomial_at(target, left_degree + right_degree + 1),
                                          polynomial_at(left, left_degree + 1),
                                          .b = polynomial_at(right, right_degree + 1)});
}

static void multiply_in(const struct trees *self, size_t slot)
{
    store_take(self->store, CURVE_SCRATCH, slot);
    ring_freeze(self->stage->ring, CURVE_SCRATCH);
    ring_multiply(self->stage->ring, ECM_PRODUCT, CURVE_SCRATCH);
}

/* The point that a walk has just left. */
static bool put_point(const struct trees *self, size_t first)
{
    store_put(self->store, first, CURVE_DIFFERENCE);
    store_put(self->store, first + 1, CURVE_DIFFERENCE + 1);
    return stage_two_goes_on(self->stage);
}

/* 1. The baby steps */

static bool build_babies(struct trees *self, size_t first, size_t degree)
{
    if (degree == 1) {
        if (!baby_walk_seek(&self->babies))
            return false;
        baby_walk_advance(&self->babies);
        return put_point(self, first);
    }
    const size_t low = left_degree(degree), left = first + degree + 1;
    const size_t right = left + tree_slots(low);
    return build_babies(self, left, low) && build_babies(self, right, degree - low) &&
           join(self, first, left, low, right, degree - low);
}

/* 2. T^(2 degree) / F by Newton's method, from the highest coefficient down. Each round uses the
 * error of that quotient times F to double the coefficients that are known. */
static bool invert(const struct trees *self)
{
    const size_t end = self->degree + 1;
    store_take(self->store, CURVE_SCRATCH + 1, self->f + self->degree);
    ecm_invert(self->stage, CURVE_SCRATCH + 1);
    ring_freeze(self->stage->ring, CURVE_SCRATCH + 1);
    store_put(self->store, self->degree, CURVE_SCRATCH + 1);
    for (size_t known = 1, more = 0; known < end; known += more) {
        more = known < end - known ? known : end - known;
        const struct polynomial so_far = polynomial_at(end - known, known);
        const struct polynomial top = polynomial_at(self->f + end - known - more, known + more);
        const struct polynomial error = polynomial_at(self->h, more);
        const struct polynomial next = polynomial_at(end - known - more, more);
        if (!multiply_and_carry(self, (struct polynomial_product){error, top, so_far, known - 1,
                                                                  TARGET_IS_PRODUCT}) ||
            !multiply_and_carry(self, (struct polynomial_product){next, error, so_far, known - 1,
                                                                  TARGET_IS_MINUS_PRODUCT}))
            return false;
    }
    return true;
}

/* 3. The giant steps */

static bool build_giants(const struct trees *self, size_t first, size_t degree)
{
    if (degree == 1) {
        walk_step(self->stage->ring, ECM_STEP);
        return put_point(self, first);
    }
    const size_t low = left_degree(degree), right = first + low + 1;
    return build_giants(self, first, low) && build_giants(self, right, degree - low) &&
           join(self, first, first, low, right, degree - low);
}

/* Reduces an H of `count` coefficients, which have not been carried, modulo F. */
static bool reduce(const struct trees *self, size_t count)
{
    const size_t degree = self->degree;
    if (count <= degree)
        return carry(self, self->h, count);
    const size_t excess = count - degree;
    const struct polynomial high = polynomial_at(self->h + degree, excess);
    return carry(self, self->h + degree, excess) &&
           multiply_and_carry(
               self,
               (struct polynomial_product){high, high, polynomial_at(degree + 1 - excess, excess),
                                           .lowest = excess - 1}) &&
           multiply_and_carry(self,
                              (struct polynomial_product){polynomial_at(self->h, degree), high,
                                                          polynomial_at(self->f, degree + 1),
                                                          .effect = TARGET_LOSES_PRODUCT});
}

/* A point whose X or Z vanishes modulo a factor spoils the walk after it there. Both go into the
 * product, so that the factor is found wherever the walk began. */
static bool gather_giants(const struct trees *self, uint64_t giants)
{
    const size_t degree = self->degree;
    size_t held = 0; /* coefficients of H */
    for (size_t count = 0; giants > 0; giants -= count) {
        const size_t tree = self->h + held;
        count = giants < degree ? giants : degree;
        if (!build_giants(self, tree, count))
            return false;
        multiply_in(self, tree);
        multiply_in(self, tree + count);
        const size_t total = held > 0 ? held + count : count + 1;
        if ((held > 0 &&
             !multiply(self, (struct polynomial_product){polynomial_at(self->h, total),
                                                         polynomial_at(self->h, held),
                                                         .b = polynomial_at(tree, count + 1)})) ||
            !reduce(self, total))
            return false;
        held = total < degree ? total : degree;
    }
    ring_subtract(self->stage->ring, CURVE_SCRATCH, CURVE_CONSTANT, CURVE_CONSTANT);
    for (; held < degree; held++)
        store_put(self->store, self->h + held, CURVE_SCRATCH);
    return true;
}

/* 4. The values. The slots from `fraction` have the first terms of the series of H over the
 * polynomial at `node`, and those after them are free. */
static bool go_down(const struct trees *self, size_t fraction, size_t node, size_t degree)
{
    if (degree == 1) {
        multiply_in(self, fraction);
        return stage_two_goes_on(self->stage);
    }
    const size_t low = left_degree(degree), high = degree - low;
    const size_t left = node + degree + 1, right = left + tree_slots(low);
    const struct polynomial own = polynomial_at(fraction, degree);
    return carry(self, fraction, degree) &&
           multiply(self,
                    (struct polynomial_product){polynomial_at(fraction + degree, low), own,
                                                polynomial_at(right, high + 1), .lowest = high}) &&
           go_down(self, fraction + degree, left, low) &&
           multiply(self,
                    (struct polynomial_product){polynomial_at(fraction, high), own,
                                                polynomial_at(left, low + 1), .lowest = low}) &&
           go_down(self, fraction, right, high);
}

static bool take_blocks(const struct trees *self)
{
    struct stage_two *stage = self->stage;
    const size_t degree = self->degree;
    const struct polynomial h = polynomial_at(self->h, degree);
    giant_walk_begin(stage);
    while (stage->position.giants < stage->range.end) {
        const uint64_t left = stage->range.end - stage->position.giants;
        const uint64_t giants = left < TREES_IN_A_BLOCK * degree ? left : TREES_IN_A_BLOCK * degree;
        if (!gather_giants(self, giants) ||
            !multiply(self, (struct polynomial_product){h, h, polynomial_at(0, degree + 1),
                                                        .lowest = degree}) ||
            !go_down(self, self->h, self->f, degree))
            return false;
        stage->position.giants += giants;
    }
    return true;
}

bool trees_run(struct stage_two *stage)
{
    struct trees self = {stage, ring_open_store(stage->ring, trees_store_size(stage->width)),
                         .h = stage->width + 1, .f = first_slot_of_f(stage->width)};
    bool going = true;
    while (going && stage_two_next_babies(stage)) {
        self.degree = stage->position.end_baby - stage->position.first_baby;
        self.babies = baby_walk_begin(stage);
        going = build_babies(&self, self.f, self.degree) && invert(&self) && take_blocks(&self);
    }
    store_close(self.store);
    return going;
}
