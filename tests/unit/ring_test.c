/* Every engine against plain mpz arithmetic, on seeded random states. */
#include "arith/fft/kernel.h"
#include "arith/fft/lengths.h"
#include "arith/fft/planner.h"
#include "arith/fft/tiling.h"
#include "arith/ring.h"
#include "base/memory.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define LONGEST_CHECKED_IN_FULL 16384

static gmp_randstate_t random_state;

static void seed(void)
{
    gmp_randinit_default(random_state);
    gmp_randseed_ui(random_state, 20996011);
}

static void unseed(void)
{
    gmp_randclear(random_state);
}

TestSuite(ring, .init = seed, .fini = unseed);

/* A ring, and what its register 0 should hold. */
struct trial {
    const struct engine_plan *plan;
    const struct modulus *moduli;
    struct ring *ring;
    mpz_t expected[ENGINE_MAX_LANES];
};

static void trial_open(struct trial *trial, const struct engine_plan *plan,
                       const struct modulus *moduli, unsigned registers)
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

static void trial_close(struct trial *trial)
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
                  "%s: exponent %u, %s, length %u, radix %u, split %d, lane %u, round-off %g",
                  after, trial->moduli[lane].exponent, isa_name(plan->request.isa), plan->length,
                  plan->top_radix, plan->split, lane, roundoff);
    }
    mpz_clear(actual);
}

static void trial_square(struct trial *trial, unsigned times, unsigned subtrahend)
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

/* x <- (x^2 - 2)(x - y) for a random y */
static void trial_multiply(struct trial *trial)
{
    mpz_t other;
    mpz_init(other);
    ring_copy(trial->ring, 1, 0);
    for (unsigned lane = 0; lane < trial->plan->lanes; lane++) {
        mpz_ptr x = trial->expected[lane];
        mpz_urandomb(other, random_state, trial->moduli[lane].exponent - 1);
        ring_load(trial->ring, 2, lane, other);
        mpz_sub(other, x, other);
        mpz_mul(x, x, x);
        mpz_sub_ui(x, x, 2);
        mpz_mul(x, x, other);
    }
    mpz_clear(other);
    ring_freeze(trial->ring, 1);
    ring_freeze(trial->ring, 2);
    ring_subtract(trial->ring, 2, 1, 2);
    ring_square(trial->ring, 0, 1, 2);
    ring_multiply(trial->ring, 0, 2);
    trial_check(trial, "multiplying");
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

static void check_every_operation(const struct engine_plan *plan, const struct modulus *moduli)
{
    struct trial trial;
    trial_open(&trial, plan, moduli, 3);
    trial_square(&trial, 2, 0);
    trial_subtract_bits(&trial);
    trial_multiply(&trial);
    trial_edge_values(&trial);
    trial_close(&trial);
}

static struct engine_plan plan_of(struct shape shape, enum isa isa, unsigned count)
{
    return planner_plan(shape, &(struct engine_request){.isa = isa}, count);
}

typedef void shape_check(struct shape shape, enum isa isa, uint32_t limit);

/* Every transform of one length that this processor can run, but for lanes beyond any cache. */
static void for_each_shape(unsigned index, shape_check *check)
{
    for (enum isa isa = ISA_AVX512; isa < ISA_COUNT; isa++) {
        if (!isa_available(isa))
            continue;
        struct shape shapes[PLANNER_MAX_SHAPES];
        unsigned count = planner_shapes(length_at(index), kernel_for(isa)->lanes, shapes);
        for (unsigned i = 0; i < count; i++) {
            if (shapes[i].split || shapes[i].length <= 65536)
                check(shapes[i], isa, length_limit(index, isa));
        }
    }
}

static struct modulus modulus_for(struct shape shape, uint32_t exponent)
{
    return (struct modulus){shape.negacyclic ? FAMILY_FERMAT : FAMILY_MERSENNE, exponent};
}

static void square_both_extremes(struct shape shape, enum isa isa, uint32_t limit)
{
    uint32_t least = planner_least_exponent(shape.length, shape.split);
    struct modulus moduli[ENGINE_MAX_LANES] = {modulus_for(shape, limit),
                                               modulus_for(shape, least)};
    for (unsigned lane = 2; lane < ENGINE_MAX_LANES; lane++) {
        moduli[lane] =
            modulus_for(shape, limit - (uint32_t)gmp_urandomm_ui(random_state, limit / 3));
    }
    /* Any number of lanes from two to all of them. */
    unsigned lanes = 2 + (unsigned)gmp_urandomm_ui(random_state, shape.lanes - 1);
    struct engine_plan plan = plan_of(shape, isa, lanes);
    for (unsigned first = 0; first < (shape.split ? 2 : 1); first++) {
        struct trial trial;
        trial_open(&trial, &plan, moduli + first, 1);
        trial_square(&trial, 2, 2);
        trial_close(&trial);
    }
}

Test(ring, every_length_squares_its_smallest_and_largest_exponent)
{
    for (unsigned index = 0; length_at(index) <= LONGEST_CHECKED_IN_FULL; index++)
        for_each_shape(index, square_both_extremes);
}

/* Words that are too narrow grow a little with every squaring, so it takes many to show. */
static void keep_squaring_the_least(struct shape shape, enum isa isa, uint32_t limit)
{
    (void)limit;
    struct engine_plan plan = plan_of(shape, isa, 1);
    struct modulus modulus =
        modulus_for(shape, planner_least_exponent(shape.length, shape.split) | 1);
    struct trial trial;
    trial_open(&trial, &plan, &modulus, 1);
    ring_square(trial.ring, 0, 60, 2);
    cr_assert_lt(ring_take_roundoff(trial.ring, 0), 0.001, "length %u", shape.length);
    trial_close(&trial);
}

Test(ring, the_narrowest_words_stay_balanced)
{
    for (unsigned octave = 0; octave <= 10; octave += 2)
        for_each_shape(octave * LENGTHS_PER_OCTAVE + octave % 3 * 2, keep_squaring_the_least);
}

/* GMP takes a minute to square the largest numbers. But 2^61 - 1 divides 2^p - 1 when 61 divides
 * p, and modulo that prime it checks a whole square at once. */
static void square_modulo_a_divisor(struct shape shape, enum isa isa, uint32_t exponent)
{
    const unsigned long divisor = (1UL << 61) - 1;
    struct engine_plan plan = plan_of(shape, isa, 1);
    struct modulus modulus = modulus_mersenne(exponent);
    struct trial trial;
    trial_open(&trial, &plan, &modulus, 1);
    mpz_ptr x = trial.expected[0];
    unsigned long before = mpz_fdiv_ui(x, divisor);
    ring_square(trial.ring, 0, 1, 2);
    cr_assert(ring_read(trial.ring, 0, 0, x));
    unsigned long after = mpz_fdiv_ui(x, divisor);
    mpz_ui_pow_ui(x, before, 2);
    mpz_sub_ui(x, x, 2);
    cr_assert_eq(after, mpz_fdiv_ui(x, divisor), "exponent %u, length %u", exponent, shape.length);
    cr_assert_lt(ring_take_roundoff(trial.ring, 0), RING_ROUNDOFF_LIMIT);
    trial_close(&trial);
}

/* LONGEST_LENGTH=1000000000 goes through all of them, in some minutes and 5 GB. */
Test(ring, long_lengths_square_their_smallest_and_largest_exponent)
{
    const char *setting = getenv("LONGEST_LENGTH");
    unsigned long longest = setting != NULL ? strtoul(setting, NULL, 10) : 1 << 19;
    enum isa isa = isa_resolve(ISA_AUTO);
    for (unsigned index = 0; index < LENGTH_COUNT && length_at(index) <= longest; index++) {
        uint32_t length = length_at(index), least = planner_least_exponent(length, true);
        if (length <= LONGEST_CHECKED_IN_FULL)
            continue;
        unsigned radix = length >> (31 - __builtin_clz(length) - 3);
        struct shape shape = {length, radix, kernel_for(isa)->lanes, .split = true};
        square_modulo_a_divisor(shape, isa, length_limit(index, isa) / 61 * 61);
        square_modulo_a_divisor(shape, isa, (least + 60) / 61 * 61);
    }
}

static void operate_near_the_limit(struct shape shape, enum isa isa, uint32_t limit)
{
    struct modulus moduli[ENGINE_MAX_LANES];
    for (unsigned lane = 0; lane < ENGINE_MAX_LANES; lane++)
        moduli[lane] = modulus_for(shape, limit - 2 * lane);
    struct engine_plan plan = plan_of(shape, isa, shape.lanes);
    check_every_operation(&plan, moduli);
}

Test(ring, every_radix_does_every_operation)
{
    for (unsigned index = 0; length_at(index) <= 2048; index++)
        for_each_shape(index, operate_near_the_limit);
}

Test(ring, the_exact_engine_does_every_operation)
{
    const struct engine_request exact = {.engine = ENGINE_GMP};
    for (unsigned size = 0; size < 300; size++) {
        const struct modulus moduli[] = {modulus_mersenne(2 + size), modulus_fermat(size % 13)};
        for (size_t i = 0; i < COUNT_OF(moduli); i++) {
            struct engine_plan plan = engine_choose(&exact, &moduli[i], 1);
            check_every_operation(&plan, &moduli[i]);
        }
    }
}

Test(ring, threads_share_one_number)
{
    enum isa isa = isa_resolve(ISA_AUTO);
    for (unsigned threads = 2; threads <= 7; threads++) {
        bool fermat = threads == 3;
        unsigned radix = fermat ? NEGACYCLIC_RADIX : 5;
        struct shape shape = {radix * 8192, radix, kernel_for(isa)->lanes, true, fermat};
        struct modulus modulus = modulus_for(shape, fermat ? 1 << 20 : 756839);
        struct engine_plan plan = plan_of(shape, isa, 1);
        plan.request.threads = threads;
        struct trial trial;
        trial_open(&trial, &plan, &modulus, 3);
        trial_square(&trial, 3, 2);
        trial_multiply(&trial);
        trial_close(&trial);
    }
}

/* A cache this small makes short transforms run as only the longest do in a real one. */
static void operate_in_tiles(struct shape shape, enum isa isa, uint32_t limit)
{
    static unsigned turn;
    if (!shape.split)
        return;
    struct engine_request request = {.isa = isa, .cache_bytes = shape.length / 8};
    struct engine_plan plan = planner_plan(shape, &request, 1);
    plan.request.threads = 1 + turn++ % 4;

    struct transform transform;
    transform_init(&transform, shape);
    cr_assert_gt(tiling_for(&transform, &plan.request).segments, 1, "length %u", shape.length);
    transform_clear(&transform);

    struct modulus modulus = modulus_for(shape, limit);
    struct trial trial;
    trial_open(&trial, &plan, &modulus, 3);
    trial_square(&trial, 3, 2);
    trial_multiply(&trial);
    trial_close(&trial);
}

Test(ring, tiles_give_the_same_products)
{
    for_each_shape(13 * LENGTHS_PER_OCTAVE, operate_in_tiles);
}

static void overload(struct shape shape, enum isa isa, uint32_t limit)
{
    struct engine_plan plan = plan_of(shape, isa, 1);
    /* From just too many bits to so many that no sum has a fraction left. */
    for (uint32_t extra_bits = 1; extra_bits <= 9; extra_bits += 2) {
        struct modulus modulus = modulus_for(shape, limit + extra_bits * shape.length);
        struct trial trial;
        trial_open(&trial, &plan, &modulus, 1);
        ring_square(trial.ring, 0, 20, 2);
        cr_assert_gt(ring_take_roundoff(trial.ring, 0), RING_ROUNDOFF_LIMIT);
        trial_close(&trial);
    }
}

Test(ring, too_many_bits_show_as_round_off)
{
    for_each_shape(3 * LENGTHS_PER_OCTAVE, overload);
}

/* Words that all have one sign add up coherently, to sums that a double cannot hold. */
static void square_a_pattern(struct shape shape, enum isa isa, uint32_t limit)
{
    unsigned width = limit / shape.length;
    struct modulus modulus = modulus_for(shape, width * shape.length);
    struct engine_plan plan = plan_of(shape, isa, 1);
    struct trial trial;
    trial_open(&trial, &plan, &modulus, 1);
    mpz_set_ui(trial.expected[0], 0);
    for (uint32_t word = 0; word < shape.length; word++)
        mpz_setbit(trial.expected[0], word * width + width - 2);
    ring_load(trial.ring, 0, 0, trial.expected[0]);
    ring_square(trial.ring, 0, 1, 0);
    cr_assert_gt(ring_take_roundoff(trial.ring, 0), RING_ROUNDOFF_LIMIT);
    trial_close(&trial);
}

Test(ring, sums_too_large_to_round_show_as_round_off)
{
    for_each_shape(11 * LENGTHS_PER_OCTAVE, square_a_pattern);
}
