/* P-1 is run again modulo the divisor, which is small, with a gcd after every prime. The factors
 * then show up one at a time, unless they all need the same last prime. That prime is moved to
 * the front for another round, in which they show up sooner. */
#include "factor/pm1/replay.h"

#include "base/primes.h"
#include "factor/pm1/budget.h"

struct splitter {
    mpz_srcptr whole;
    mpz_ptr part; /* the last gcd */
    const struct search *bounds;
    mpz_t power;
    struct stage_two_shape shape;
    size_t room;
};

static bool reveals_a_factor(struct splitter *self, const mpz_t power)
{
    mpz_sub_ui(self->part, power, 1);
    mpz_gcd(self->part, self->part, self->whole);
    return mpz_cmp_ui(self->part, 1) > 0;
}

/* Each stage leaves what showed up in `part`. If that is the whole, it returns the prime that did
 * it.
 */
static uint64_t first_stage(struct splitter *self)
{
    struct prime_stream primes;
    prime_stream_init(&primes, 2, self->bounds->b1);
    uint64_t prime = 0;
    bool revealed = false;
    while (!revealed && (prime = prime_stream_next(&primes)) != 0) {
        for (uint64_t room = self->bounds->b1; room >= prime && !revealed; room /= prime) {
            mpz_powm_ui(self->power, self->power, prime, self->whole);
            revealed = reveals_a_factor(self, self->power);
        }
    }
    prime_stream_clear(&primes);
    return prime;
}

static uint64_t second_stage_by_primes(struct splitter *self)
{
    struct prime_stream primes;
    prime_stream_init(&primes, self->bounds->b1 + 1, self->bounds->b2);
    mpz_t power, step;
    mpz_init_set_ui(power, 1);
    mpz_init(step);
    uint64_t prime = 0;
    for (uint64_t before = 0; (prime = prime_stream_next(&primes)) != 0; before = prime) {
        mpz_powm_ui(step, self->power, prime - before, self->whole);
        mpz_mul(power, power, step);
        mpz_mod(power, power, self->whole);
        if (reveals_a_factor(self, power))
            break;
    }
    mpz_clears(power, step, NULL);
    prime_stream_clear(&primes);
    return prime;
}

static void evaluate(void *context, struct giant_range range)
{
    const struct splitter *self = context;
    const struct engine_plan plan = split_plan(self->whole);
    const struct pm1_work work = {&self->shape, range, .is_evaluation = true};
    const struct modulus alike = modulus_mersenne((uint32_t)mpz_sizeinbase(self->whole, 2));
    const struct pm1_layout layout =
        pm1_layout_within(&work, &plan, alike, self->room, self->shape.babies);
    struct stage_two stage = split_stage_two(&self->shape, range, self->whole, layout.registers);
    mpz_set(self->part, self->whole);
    stage.moduli[0] = self->part;
    ring_load(stage.ring, PM1_POWER, 0, self->power);
    stage_two_load(&stage, PM1_PRODUCT, 1);
    evaluation_run(&stage, layout.size);
    ring_read(stage.ring, PM1_PRODUCT, 0, self->part);
    mpz_gcd(self->part, self->part, self->whole);
    ring_close(stage.ring);
}

/* Through the odd numbers of one giant step, which need not be prime. */
static uint64_t search_giant_step(struct splitter *self, uint64_t giant)
{
    const int64_t least = evaluation_least(&self->shape, giant);
    const int64_t greatest = evaluation_greatest(&self->shape, giant);
    const uint64_t last = (uint64_t)(greatest > -least ? greatest : -least);
    uint64_t n = least > 0 ? (uint64_t)least : 1;
    mpz_t power, step;
    mpz_inits(power, step, NULL);
    mpz_powm_ui(power, self->power, n, self->whole);
    mpz_powm_ui(step, self->power, 2, self->whole);
    for (; n <= last && !reveals_a_factor(self, power); n += 2) {
        mpz_mul(power, power, step);
        mpz_mod(power, power, self->whole);
    }
    mpz_clears(power, step, NULL);
    return n <= last ? n : 0;
}

static uint64_t second_stage(struct splitter *self)
{
    if (!self->shape.by_polynomials)
        return second_stage_by_primes(self);
    const uint64_t giant =
        split_giants(self->part, self->whole, self->shape.giants, evaluate, self);
    return mpz_cmp(self->part, self->whole) == 0 ? search_giant_step(self, giant) : 0;
}

/* Leaves in `part` a proper divisor, or 1 if the bounds are too low for this base, or the whole
 * if the base has the same order modulo all the factors. */
static void try_base(struct splitter *self, unsigned base, uint64_t spacing)
{
    mpz_t front;
    mpz_init_set_ui(front, base);
    for (uint64_t moved = spacing; moved != 0;) {
        mpz_powm_ui(front, front, moved, self->whole);
        if (reveals_a_factor(self, front))
            break;
        mpz_set(self->power, front);
        moved = first_stage(self);
        if (moved == 0)
            moved = second_stage(self);
        if (mpz_cmp(self->part, self->whole) != 0)
            break;
    }
    mpz_clear(front);
}

bool pm1_find_part(mpz_t part, const mpz_t whole, const struct replayed_search *replayed)
{
    /* Not 2, whose order is the same modulo every factor. */
    static const uint8_t bases[] = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41};
    struct splitter self = {.whole = whole,
                            .part = part,
                            .bounds = &replayed->search,
                            .shape = pm1_shape_for(replayed->number, &replayed->search),
                            .room = replayed->room};
    mpz_init(self.power);
    bool found = false;
    for (size_t i = 0; i < sizeof bases && !found; i++) {
        try_base(&self, bases[i], factor_spacing(replayed->number));
        found = mpz_cmp_ui(part, 1) > 0 && mpz_cmp(part, whole) < 0;
    }
    mpz_clear(self.power);
    return found;
}

bool pm1_stage_one_finds(const mpz_t factor, struct modulus number, const struct search *bounds)
{
    mpz_t part;
    struct splitter self = {.whole = factor, .part = part, .bounds = bounds};
    mpz_init(part);
    mpz_init_set_ui(self.power, 3);
    mpz_powm_ui(self.power, self.power, factor_spacing(number), factor);
    bool finds = first_stage(&self) != 0;
    mpz_clears(part, self.power, NULL);
    return finds;
}
