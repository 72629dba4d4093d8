/* The curve is run again modulo the divisor, which is small, with a gcd after every prime. The
 * factors then show up one at a time, unless they all need the same last prime. Only tiny ones are
 * likely to, and the next curves take those apart. */
#include "factor/ecm/replay.h"

#include "base/primes.h"
#include "factor/ecm/budget.h"
#include "factor/ecm/trees.h"
#include "factor/pairing.h"

#define MOST_CURVES 40

struct point {
    mpz_t x, z;
};

struct replay {
    mpz_srcptr whole;
    mpz_ptr part; /* the last gcd */
    mpz_t constant, first, second, third;
    struct point point, low, high, step;
    struct stage_two_shape shape;
    size_t room;
};

static void multiply(const struct replay *self, mpz_t product, const mpz_t a, const mpz_t b)
{
    mpz_mul(product, a, b);
    mpz_tdiv_r(product, product, self->whole);
}

static void set_point(struct point *target, const struct point *source)
{
    mpz_set(target->x, source->x);
    mpz_set(target->z, source->z);
}

/* The formulas of curve.c, multiplied out. `sum` may be any of the others. */
static void add(struct replay *self, struct point *sum, const struct point *p,
                const struct point *q, const struct point *difference)
{
    mpz_mul(self->first, p->x, q->x);
    mpz_submul(self->first, p->z, q->z);
    mpz_mul(self->second, p->x, q->z);
    mpz_submul(self->second, p->z, q->x);
    multiply(self, self->first, self->first, self->first);
    multiply(self, self->second, self->second, self->second);
    multiply(self, self->first, self->first, difference->z);
    multiply(self, sum->z, self->second, difference->x);
    mpz_swap(sum->x, self->first);
}

static void double_point(struct replay *self, struct point *point)
{
    mpz_add(self->first, point->x, point->z);
    mpz_sub(self->second, point->x, point->z);
    multiply(self, self->first, self->first, self->first);
    multiply(self, self->second, self->second, self->second);
    multiply(self, point->x, self->first, self->second);
    mpz_sub(self->third, self->first, self->second);
    mpz_submul(self->first, self->third, self->constant);
    multiply(self, point->z, self->third, self->first);
}

static void multiply_point(struct replay *self, uint64_t k)
{
    set_point(&self->low, &self->point);
    set_point(&self->high, &self->point);
    double_point(self, &self->high);
    for (int bit = 62 - __builtin_clzll(k); bit >= 0; bit--) {
        bool is_set = k >> bit & 1;
        add(self, is_set ? &self->low : &self->high, &self->low, &self->high, &self->point);
        double_point(self, is_set ? &self->high : &self->low);
    }
    set_point(&self->point, &self->low);
}

static bool reveals_a_factor(struct replay *self, const mpz_t value)
{
    mpz_gcd(self->part, value, self->whole);
    return mpz_cmp_ui(self->part, 1) > 0;
}

/* This and the stages return whether a factor has shown up. */
static bool begin(struct replay *self, uint64_t sigma)
{
    struct suyama curve;
    suyama_init(&curve, sigma);
    bool revealed = reveals_a_factor(self, curve.denominator);
    if (!revealed) {
        mpz_invert(self->first, curve.denominator, self->whole);
        multiply(self, self->constant, curve.constant, self->first);
        multiply(self, self->point.x, curve.x, self->first);
        mpz_set_ui(self->point.z, 1);
    }
    suyama_clear(&curve);
    return revealed;
}

static bool first_stage(struct replay *self, uint64_t b1)
{
    struct prime_stream primes;
    prime_stream_init(&primes, 2, b1);
    bool revealed = false;
    for (uint64_t prime; !revealed && (prime = prime_stream_next(&primes)) != 0;) {
        for (uint64_t room = b1; room >= prime && !revealed; room /= prime) {
            multiply_point(self, prime);
            revealed = reveals_a_factor(self, self->point.z);
        }
    }
    prime_stream_clear(&primes);
    return revealed;
}

static bool walk_odd_multiples(struct replay *self, uint64_t last_k)
{
    set_point(&self->low, &self->point);
    set_point(&self->high, &self->point);
    set_point(&self->step, &self->point);
    double_point(self, &self->step);
    struct point *last = &self->low, *next = &self->high;
    bool revealed = false;
    for (uint64_t k = 3; !revealed && k <= last_k; k += 2) {
        struct point *sum = last;
        add(self, sum, next, &self->step, last);
        last = next;
        next = sum;
        revealed = reveals_a_factor(self, sum->z);
    }
    return revealed;
}

static void load(const struct stage_two *stage, unsigned target, mpz_t value)
{
    mpz_mod(value, value, stage->moduli[0]);
    ring_load(stage->ring, target, 0, value);
}

static void run_trees(void *context, struct giant_range range)
{
    struct replay *self = context;
    const struct engine_plan plan = split_plan(self->whole);
    const struct ecm_work work = {modulus_mersenne((uint32_t)mpz_sizeinbase(self->whole, 2)),
                                  .shape = &self->shape, .is_trees = true};
    struct stage_two stage = split_stage_two(&self->shape, range, self->whole, TREES_REGISTERS);
    stage.width = ecm_layout_within(&work, &plan, self->room, self->shape.babies).size.width;
    mpz_set(self->first, self->whole);
    stage.moduli[0] = self->first;
    load(&stage, CURVE_CONSTANT, self->constant);
    load(&stage, ECM_POINT, self->point.x);
    load(&stage, ECM_POINT + 1, self->point.z);
    stage_two_load(&stage, ECM_PRODUCT, 1);
    trees_run(&stage);
    ring_read(stage.ring, ECM_PRODUCT, 0, self->part);
    mpz_gcd(self->part, self->part, self->whole);
    ring_close(stage.ring);
}

/* Pairs reach a little past B2. Trees find the small orders in any range of giant steps, so those
 * are looked for first. */
static bool second_stage(struct replay *self)
{
    if (!self->shape.by_polynomials)
        return walk_odd_multiples(self, self->shape.b2 + PAIRING_MAX_STRIDE);
    if (!walk_odd_multiples(self, self->shape.stride))
        split_giants(self->part, self->whole, self->shape.giants, run_trees, self);
    return mpz_cmp_ui(self->part, 1) > 0;
}

bool ecm_find_part(mpz_t part, const mpz_t whole, const struct replayed_search *replayed)
{
    const struct search *curve = &replayed->search;
    struct replay self = {.whole = whole,
                          .part = part,
                          .shape = ecm_shape_for(replayed->number, curve),
                          .room = replayed->room};
    mpz_inits(self.constant, self.first, self.second, self.third, self.point.x, self.point.z,
              self.low.x, self.low.z, self.high.x, self.high.z, self.step.x, self.step.z, NULL);
    bool found = false;
    for (unsigned i = 0; !found && i < MOST_CURVES; i++) {
        found = (begin(&self, i == 0 ? curve->first : ECM_LEAST_SIGMA + i) ||
                 first_stage(&self, curve->b1) || (curve->b2 > curve->b1 && second_stage(&self))) &&
                mpz_cmp(part, whole) < 0;
    }
    mpz_clears(self.constant, self.first, self.second, self.third, self.point.x, self.point.z,
               self.low.x, self.low.z, self.high.x, self.high.z, self.step.x, self.step.z, NULL);
    return found;
}
