#include "factor/pm1/evaluation.h"

#include "engine/engine.h"

#include <math.h>

enum {
    INVERSE_POWER = PM1_TABLE, /* 1 / x, not frozen */
    FALLING_VALUE,             /* these two mirror WALK_VALUE and WALK_RATIO */
    FALLING_RATIO,
};

/* In squarings: building scaled F, for each of its degree; a step of the walk; multiplying a
 * value in; and the powers with which a walk or a doubling starts. */
#define BUILDING_COST 8.0
#define STEP_COST 2.3
#define VALUE_COST 2.3
#define STARTING_COST 80.0

struct evaluation {
    struct stage_two *stage;
    struct ring *ring;
    struct store *store;
    struct evaluation_size size;
    struct sumset babies;
};

/* Shapes and costs */

int64_t evaluation_least(const struct stage_two_shape *shape, uint64_t giant)
{
    return (shape->first_giant + (int64_t)giant) * shape->stride +
           (int64_t)sumset_for(shape->stride, 2).base;
}

int64_t evaluation_greatest(const struct stage_two_shape *shape, uint64_t giant)
{
    const struct sumset babies = sumset_for(shape->stride, 2);
    return evaluation_least(shape, giant) + (int64_t)sumset_offset(&babies, shape->babies - 1);
}

static int64_t floor_of(int64_t numerator, int64_t denominator)
{
    return numerator / denominator - (numerator % denominator < 0);
}

struct stage_two_shape evaluation_shape_for(uint64_t b1, uint64_t b2)
{
    struct stage_two_shape shape = stage_two_stride_for(b1, b2, (struct step_costs){3, 2});
    shape.first_giant = floor_of((int64_t)b1 - evaluation_greatest(&shape, 0), shape.stride) + 1;
    shape.giants = (uint64_t)floor_of((int64_t)b2 - evaluation_least(&shape, 0), shape.stride) + 1;
    return shape;
}

struct store_size evaluation_store_size(struct evaluation_size size)
{
    return (struct store_size){size.degree / 2 + 1 + size.length, size.length, size.degree + 1};
}

/* One F serves every share, so each has exactly `degree` baby steps and begins at a multiple of
 * that. A head start counts only for whole shares. */
struct stage_two_position evaluation_position_for(struct stage_two_position position,
                                                  struct giant_range range, unsigned degree)
{
    if (position.end_baby - position.first_baby != degree) {
        position = stage_two_without_share(position, range);
        position.end_baby = position.first_baby -= position.first_baby % degree;
        position.head_start_babies -= position.head_start_babies % degree;
    }
    return position;
}

double evaluation_seconds(const struct engine_plan *plan, struct evaluation_size size,
                          double babies, uint64_t giants)
{
    const double degree = size.degree, walks = babies / degree;
    const double building =
        plan->seconds * (BUILDING_COST * degree + STARTING_COST * log2(degree)) +
        2 * engine_store_seconds(plan, size.degree);
    const size_t values = size.length - size.degree, rest = giants % values;
    const double products =
        floor((double)giants / (double)values) * engine_store_seconds(plan, size.length) +
        (rest > 0 ? engine_store_seconds(plan, rest + size.degree) : 0);
    const double squarings =
        STARTING_COST + STEP_COST * degree + (STEP_COST + VALUE_COST) * (double)giants;
    return building + walks * (plan->seconds * squarings + products);
}

/* Building scaled F */

/* A polynomial that is the same backwards, of which the slots have the middle and what follows. */
static struct polynomial mirrored(size_t first, size_t half)
{
    return (struct polynomial){{first + half, half, true}, {first, half + 1, false}};
}

static bool multiply(const struct evaluation *self, struct polynomial_product product)
{
    return store_multiply(self->store, &product, self->stage->interruption);
}

static bool carry(const struct evaluation *self, size_t first, size_t half)
{
    return stage_two_carry(self->stage, self->store, PM1_SCRATCH, first, half + 1);
}

static void take_frozen(const struct evaluation *self, unsigned target, size_t slot)
{
    store_take(self->store, target, slot);
    ring_freeze(self->ring, target);
}

static void put_product(const struct evaluation *self, size_t slot, unsigned first, unsigned second)
{
    ring_multiply_frozen(self->ring, PM1_SCRATCH, first, second);
    ring_freeze(self->ring, PM1_SCRATCH);
    store_put(self->store, slot, PM1_SCRATCH);
}

/* F = (c - X)(1/c - X), where c = x^offset. */
static bool begin_polynomial(const struct evaluation *self, uint64_t offset)
{
    struct ring *ring = self->ring;
    powers_raise(ring, WALK_VALUE, PM1_POWER, offset);
    powers_raise(ring, FALLING_VALUE, INVERSE_POWER, offset);
    ring_subtract(ring, PM1_SCRATCH, PM1_ONE, PM1_ONE);
    ring_subtract(ring, PM1_SCRATCH, PM1_SCRATCH, PM1_ONE);
    store_put(self->store, 0, WALK_VALUE);
    store_put(self->store, 1, PM1_SCRATCH);
    store_put(self->store, 2, FALLING_VALUE);
    return multiply(
        self, (struct polynomial_product){
                  polynomial_at(0, 2), polynomial_at(0, 2), {.low = {2, 2, true}}, .lowest = 1});
}

/* Gives the target F(cX) F(X/c), whose roots are those of F moved both ways by the offset. Each
 * factor is the other backwards, and they take the slots from `room` on. */
static bool move_both_ways(const struct evaluation *self, size_t half, uint64_t offset, size_t room,
                           size_t target)
{
    struct ring *ring = self->ring;
    const size_t middle = room + half, count = 2 * half + 1;
    powers_raise(ring, WALK_RATIO, PM1_POWER, offset);
    powers_raise(ring, FALLING_RATIO, INVERSE_POWER, offset);
    ring_copy(ring, WALK_VALUE, PM1_ONE);
    ring_copy(ring, FALLING_VALUE, PM1_ONE);
    take_frozen(self, WALK_GROWTH, 0);
    store_put(self->store, middle, WALK_GROWTH);
    for (size_t j = 1; j <= half; j++) {
        powers_multiply(ring, WALK_VALUE, WALK_RATIO);
        powers_multiply(ring, FALLING_VALUE, FALLING_RATIO);
        take_frozen(self, WALK_GROWTH, j);
        put_product(self, middle + j, WALK_GROWTH, WALK_VALUE);
        put_product(self, middle - j, WALK_GROWTH, FALLING_VALUE);
        if (!stage_two_goes_on(self->stage))
            return false;
    }
    return multiply(self, (struct polynomial_product){polynomial_at(target, count),
                                                      polynomial_at(room, count),
                                                      {.low = {middle + half, count, true}},
                                                      .lowest = 2 * half});
}

/* Multiplies the copies of F that a progression makes. The middle one of an odd number is F. */
static bool spread_roots(const struct evaluation *self, size_t half,
                         struct progression_of_steps progression)
{
    if (progression.length == 2)
        return move_both_ways(self, half, progression.difference / 2, half + 1, 0);
    const size_t pair = (progression.length - 1) * half + 2; /* after F and the product so far */
    size_t so_far = 0;
    for (unsigned copies = 1; copies < progression.length; copies += 2) {
        const size_t target = copies + 2 == progression.length ? 0 : half + 1;
        if (!carry(self, so_far, copies * half) ||
            !move_both_ways(self, half, (copies + 1) / 2 * progression.difference, pair, pair) ||
            !carry(self, pair, 2 * half) ||
            !multiply(self, (struct polynomial_product){
                                polynomial_at(target, (copies + 2) * half + 1),
                                mirrored(so_far, copies * half), mirrored(pair, 2 * half),
                                .lowest = (copies + 2) * half}))
            return false;
        so_far = target;
    }
    return true;
}

static bool build_scaled_polynomial(const struct evaluation *self)
{
    const struct progression_of_steps *progression = self->babies.progressions;
    const unsigned stride = self->stage->shape->stride;
    if (!begin_polynomial(self, progression->difference / 2))
        return false;
    for (size_t half = 1; 2 * half < self->size.degree; half *= progression->length) {
        if (!spread_roots(self, half, *++progression))
            return false;
    }
    ring_copy(self->ring, WALK_VALUE, PM1_ONE);
    powers_raise(self->ring, WALK_RATIO, INVERSE_POWER, stride / 2);
    powers_raise(self->ring, WALK_GROWTH, INVERSE_POWER, stride);
    for (size_t j = 0; j <= self->size.degree / 2; j++) {
        take_frozen(self, FALLING_VALUE, j);
        put_product(self, j, FALLING_VALUE, WALK_VALUE);
        powers_walk_on(self->ring);
        if (!stage_two_goes_on(self->stage))
            return false;
    }
    return true;
}

/* Evaluating */

/* The slots of some steps of the walk. */
static struct polynomial in_circle(const struct evaluation *self, uint64_t first, size_t count)
{
    const size_t circle = self->size.degree / 2 + 1, start = first % self->size.length;
    const size_t before_end = count < self->size.length - start ? count : self->size.length - start;
    return (struct polynomial){{circle + start, before_end, false},
                               {circle, count - before_end, false}};
}

/* Scaling the walk by a power of x changes no gcd, so it starts at 1. */
static void start_walk(const struct evaluation *self)
{
    const struct stage_two *stage = self->stage;
    const int64_t stride = stage->shape->stride;
    const uint64_t offset = sumset_offset(&self->babies, stage->position.first_baby) +
                            sumset_offset(&self->babies, self->size.degree - 1) / 2;
    const int64_t ratio = evaluation_least(stage->shape, stage->position.giants) + (int64_t)offset +
                          stride / 2 - self->size.degree / 2 * stride;
    ring_copy(self->ring, WALK_VALUE, PM1_ONE);
    powers_raise(self->ring, WALK_RATIO, ratio < 0 ? INVERSE_POWER : PM1_POWER,
                 (uint64_t)(ratio < 0 ? -ratio : ratio));
    powers_raise(self->ring, WALK_GROWTH, PM1_POWER, (uint64_t)stride);
}

static bool walk(const struct evaluation *self, struct polynomial slots)
{
    for (size_t k = 0; k < polynomial_count(&slots); k++) {
        store_put(self->store, polynomial_slot(&slots, k), WALK_VALUE);
        powers_walk_on(self->ring);
        if (!stage_two_goes_on(self->stage))
            return false;
    }
    return true;
}

static bool multiply_values_in(const struct evaluation *self, struct polynomial values)
{
    for (size_t k = 0; k < polynomial_count(&values); k++) {
        take_frozen(self, PM1_SCRATCH, polynomial_slot(&values, k));
        ring_multiply(self->ring, PM1_PRODUCT, PM1_SCRATCH);
        self->stage->position.giants++;
        if (!stage_two_goes_on(self->stage))
            return false;
    }
    return true;
}

static bool take_giant_steps(const struct evaluation *self)
{
    const struct stage_two *stage = self->stage;
    const size_t degree = self->size.degree, most = self->size.length - degree;
    start_walk(self);
    bool going = walk(self, in_circle(self, stage->position.giants, degree));
    while (going && stage->position.giants < stage->range.end) {
        const uint64_t first = stage->position.giants, left = stage->range.end - first;
        const size_t count = left < most ? left : most;
        const struct polynomial values = in_circle(self, first, count);
        going = walk(self, in_circle(self, first + degree, count)) &&
                multiply(self,
                         (struct polynomial_product){values, in_circle(self, first, degree + count),
                                                     mirrored(0, degree / 2), degree,
                                                     TARGET_IS_PRODUCT}) &&
                multiply_values_in(self, values);
    }
    return going;
}

/* An x that an error has zeroed has no inverse. The product then becomes zero, which is noticed. */
static bool load_inverse(const struct stage_two *stage)
{
    mpz_t value;
    mpz_init(value);
    bool going = true;
    for (unsigned lane = 0; going && lane < stage->lanes; lane++) {
        if (!ring_read(stage->ring, PM1_POWER, lane, value) ||
            !mpz_invert(value, value, stage->moduli[lane]))
            mpz_set_ui(value, 0);
        ring_load(stage->ring, INVERSE_POWER, lane, value);
        going = stage_two_goes_on(stage);
    }
    mpz_clear(value);
    return going;
}

bool evaluation_run(struct stage_two *stage, struct evaluation_size size)
{
    stage->position = evaluation_position_for(stage->position, stage->range, size.degree);
    stage->width = size.degree;
    if (!stage_two_next_babies(stage))
        return true;
    powers_begin(stage);
    if (!load_inverse(stage))
        return false;
    const struct evaluation self = {stage, stage->ring,
                                    ring_open_store(stage->ring, evaluation_store_size(size)), size,
                                    sumset_for(stage->shape->stride, size.first_degree)};
    bool going = build_scaled_polynomial(&self);
    while (going && stage_two_next_babies(stage))
        going = take_giant_steps(&self);
    store_close(self.store);
    return going;
}
