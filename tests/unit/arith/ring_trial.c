#include "arith/ring_trial.h"

#include "arith/fft/kernel.h"
#include "arith/fft/lengths.h"
#include "engine/planner.h"

#include <criterion/criterion.h>

gmp_randstate_t random_state;

void seed(void)
{
    gmp_randinit_default(random_state);
    gmp_randseed_ui(random_state, 20996011);
}

void unseed(void)
{
    gmp_randclear(random_state);
}

void trial_open(struct trial *trial, const struct engine_plan *plan, const struct modulus *moduli,
                unsigned registers)
{
    *trial = (struct trial){.plan = plan, .moduli = moduli};
    trial->ring = ring_open(plan, moduli, registers);
    for (unsigned lane = 0; lane < plan->lanes; lane++) {
        mpz_init(trial->expected[lane]);
        mpz_urandomb(trial->expected[lane], random_state, moduli[lane].exponent);
        modulus_reduce(trial->expected[lane], moduli[lane]);
        ring_load(trial->ring, 0, lane, trial->expected[lane]);
    }
}

void trial_close(struct trial *trial)
{
    for (unsigned lane = 0; lane < trial->plan->lanes; lane++)
        mpz_clear(trial->expected[lane]);
    ring_close(trial->ring);
}

static void trial_check(struct trial *trial, const char *after)
{
    const struct engine_plan *plan = trial->plan;
    mpz_t actual;
    mpz_init(actual);
    for (unsigned lane = 0; lane < plan->lanes; lane++) {
        modulus_reduce(trial->expected[lane], trial->moduli[lane]);
        double roundoff = ring_take_roundoff(trial->ring, lane);
        cr_assert(ring_read(trial->ring, 0, lane, actual) &&
                      mpz_cmp(actual, trial->expected[lane]) == 0 && roundoff < RING_ROUNDOFF_LIMIT,
                  "%s: exponent %u, %s, length %u, radix %u, layout %d, lane %u, round-off %g",
                  after, trial->moduli[lane].exponent, isa_name(plan->request.isa),
                  plan->shape.length, plan->shape.top_radix, plan->shape.layout, lane, roundoff);
    }
    mpz_clear(actual);
}

void trial_square(struct trial *trial, unsigned times, unsigned subtrahend)
{
    ring_square(trial->ring, 0, times, subtrahend);
    for (unsigned lane = 0; lane < trial->plan->lanes; lane++) {
        for (unsigned i = 0; i < times; i++) {
            mpz_mul(trial->expected[lane], trial->expected[lane], trial->expected[lane]);
            mpz_sub_ui(trial->expected[lane], trial->expected[lane], subtrahend);
            modulus_reduce(trial->expected[lane], trial->moduli[lane]);
        }
    }
    trial_check(trial, "squaring");
}

static void trial_triple(struct trial *trial)
{
    if (trial->plan->shape.length > 0 && !shape_is_split(trial->plan->shape))
        return;
    for (unsigned time = 0; time < 3; time++) {
        mpz_mul(trial->expected[0], trial->expected[0], trial->expected[0]);
        mpz_mul_ui(trial->expected[0], trial->expected[0], time == 1 ? 1 : 3);
        modulus_reduce(trial->expected[0], trial->moduli[0]);
        time == 1 ? ring_square(trial->ring, 0, 1, 0) : ring_square_and_triple(trial->ring, 0);
    }
    trial_check(trial, "tripling");
}

static void trial_subtract_bits(struct trial *trial)
{
    mpz_t power;
    mpz_init(power);
    for (unsigned lane = 0; lane < trial->plan->lanes; lane++) {
        uint64_t bit = gmp_urandomm_ui(random_state, 4UL * trial->moduli[lane].exponent);
        ring_subtract_bit(trial->ring, 0, lane, bit);
        mpz_ui_pow_ui(power, 2, bit);
        mpz_sub(trial->expected[lane], trial->expected[lane], power);
    }
    mpz_clear(power);
    trial_check(trial, "subtracting a bit");
}

static void load_random(struct trial *trial, unsigned target, unsigned lane, mpz_t value)
{
    mpz_urandomb(value, random_state, trial->moduli[lane].exponent - 1);
    ring_load(trial->ring, target, lane, value);
}

/* x <- (x^2 - 2)(x - y) for a random y */
static void trial_multiply_by_difference(struct trial *trial, bool stored)
{
    mpz_t other;
    mpz_init(other);
    ring_copy(trial->ring, 1, 0);
    for (unsigned lane = 0; lane < trial->plan->lanes; lane++) {
        mpz_ptr x = trial->expected[lane];
        load_random(trial, 2, lane, other);
        mpz_sub(other, x, other);
        mpz_mul(x, x, x);
        mpz_sub_ui(x, x, 2);
        mpz_mul(x, x, other);
    }
    mpz_clear(other);
    ring_freeze(trial->ring, 1);
    ring_freeze(trial->ring, 2);
    ring_square(trial->ring, 0, 1, 2);
    if (stored) {
        ring_subtract(trial->ring, 2, 1, 2);
        ring_multiply(trial->ring, 0, 2);
    } else {
        ring_multiply_by_difference(trial->ring, 0, 1, 2);
    }
    trial_check(trial, "multiplying");
}

/* Register 0 is the target, and so is neither factor, either or both. */
static void trial_multiply_frozen(struct trial *trial, unsigned first, unsigned second)
{
    mpz_t values[3];
    mpz_inits(values[0], values[1], values[2], NULL);
    for (unsigned lane = 0; lane < trial->plan->lanes; lane++) {
        for (unsigned i = 0; i < 3; i++)
            load_random(trial, i, lane, values[i]);
        mpz_mul(trial->expected[lane], values[first], values[second]);
    }
    mpz_clears(values[0], values[1], values[2], NULL);
    for (unsigned i = 0; i < 3; i++)
        ring_freeze(trial->ring, i);
    ring_multiply_frozen(trial->ring, 0, first, second);
    trial_check(trial, "multiplying frozen registers");
}

void trial_multiply(struct trial *trial)
{
    trial_triple(trial);
    trial_multiply_by_difference(trial, true);
    trial_multiply_by_difference(trial, false);
    unsigned factors = (unsigned)gmp_urandomm_ui(random_state, 9);
    trial_multiply_frozen(trial, factors / 3, factors % 3);
}

/* x <- (z (x + y))^2 (x - y) for a random y and z. No product is of two sums. */
static void trial_sum_and_difference(struct trial *trial, bool in_place, bool frozen)
{
    mpz_t other, sum;
    mpz_inits(other, sum, NULL);
    for (unsigned lane = 0; lane < trial->plan->lanes; lane++) {
        mpz_ptr x = trial->expected[lane];
        load_random(trial, 1, lane, other);
        mpz_add(sum, x, other);
        mpz_sub(x, x, other);
        load_random(trial, 4, lane, other);
        mpz_mul(sum, sum, other);
        mpz_mul(x, x, sum);
        mpz_mul(x, x, sum);
    }
    mpz_clears(other, sum, NULL);
    const unsigned target = in_place ? 0 : 2;
    for (unsigned i = 0; frozen && i < 2; i++)
        ring_freeze(trial->ring, i);
    ring_sum_and_difference(trial->ring, target, 0);
    for (unsigned i = 0; !frozen && i < 2; i++)
        ring_freeze(trial->ring, target + i);
    ring_freeze(trial->ring, 4);
    ring_multiply_frozen(trial->ring, 0, target, 4);
    ring_square(trial->ring, 0, 1, 0);
    ring_multiply(trial->ring, 0, target + 1);
    trial_check(trial, "adding and subtracting");
}

/* 0, 1, -1 and -2 borrow through every word, and -1 is a Fermat number's extra bit. */
static void trial_edge_values(struct trial *trial)
{
    for (long value = -2; value <= 1; value++) {
        mpz_set_si(trial->expected[0], value);
        modulus_reduce(trial->expected[0], trial->moduli[0]);
        ring_load(trial->ring, 0, 0, trial->expected[0]);
        trial_check(trial, "loading");
        trial_square(trial, 2, 2);
    }
}

void check_every_operation(const struct engine_plan *plan, const struct modulus *moduli)
{
    struct trial trial;
    trial_open(&trial, plan, moduli, 5);
    trial_square(&trial, 2, 0);
    trial_subtract_bits(&trial);
    trial_multiply(&trial);
    trial_edge_values(&trial);
    const unsigned long choices = gmp_urandomb_ui(random_state, 2);
    trial_sum_and_difference(&trial, choices & 1, choices & 2);
    trial_close(&trial);
}

struct engine_plan plan_of(struct shape shape, enum isa isa, unsigned count)
{
    return planner_plan(shape, &(struct engine_request){.isa = isa}, count);
}

void for_each_shape(unsigned index, shape_check *check)
{
    for (enum isa isa = ISA_AVX512; isa < ISA_COUNT; isa++) {
        if (!isa_available(isa))
            continue;
        struct shape shapes[PLANNER_MAX_SHAPES];
        unsigned count = planner_shapes(length_at(index), kernel_for(isa)->lanes, shapes);
        for (unsigned i = 0; i < count; i++)
            check(shapes[i], isa, length_limit(index, isa));
    }
}

struct modulus modulus_for(struct shape shape, uint32_t exponent)
{
    return (struct modulus){shape.negacyclic ? FAMILY_FERMAT : FAMILY_MERSENNE, exponent};
}
