/* Every operation of every engine against plain mpz arithmetic, alone, on threads and in tiles. */
#include "arith/fft/kernel.h"
#include "arith/fft/lengths.h"
#include "arith/fft/tiling.h"
#include "arith/ring_trial.h"
#include "base/memory.h"
#include "engine/planner.h"

#include <criterion/criterion.h>

TestSuite(ring, .init = seed, .fini = unseed);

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

static struct thread_offer offer_at_random(void *context)
{
    struct thread_offer *offer = context;
    if (gmp_urandomm_ui(random_state, 3) > 0) {
        *offer = (struct thread_offer){1 + (unsigned)gmp_urandomm_ui(random_state, 16),
                                       offer->edition + 1};
    }
    return *offer;
}

Test(ring, threads_join_and_leave_between_any_two_operations)
{
    const struct modulus alone = modulus_mersenne(20996011);
    struct modulus side_by_side[ENGINE_MAX_LANES];
    for (unsigned lane = 0; lane < ENGINE_MAX_LANES; lane++)
        side_by_side[lane] = modulus_mersenne(1257787 - 2 * lane);
    struct thread_offer offer = {0};
    const struct engine_request request = {.offer_threads = offer_at_random,
                                           .thread_context = &offer};
    for (unsigned count = 1; count <= ENGINE_MAX_LANES; count += ENGINE_MAX_LANES - 1) {
        const struct modulus *moduli = count == 1 ? &alone : side_by_side;
        struct engine_plan plan = engine_choose(&request, moduli, count);
        cr_assert_eq(plan.lanes > 1, count > 1);
        struct trial trial;
        trial_open(&trial, &plan, moduli, 3);
        unsigned most = 0;
        for (unsigned turn = 0; turn < 5; turn++) {
            trial_square(&trial, 1 + turn % 2, 2);
            most = ring_threads(trial.ring) > most ? ring_threads(trial.ring) : most;
        }
        trial_multiply(&trial);
        trial_close(&trial);
        cr_assert_gt(most, count == 1 ? 8 : 1);
    }
}

Test(ring, threads_share_one_number)
{
    enum isa isa = isa_resolve(ISA_AUTO);
    for (unsigned threads = 2; threads <= 7; threads++) {
        bool fermat = threads == 3;
        unsigned radix = fermat ? NEGACYCLIC_RADIX : 5;
        struct shape shape = {radix * 8192, radix, kernel_for(isa)->lanes, LAYOUT_SPLIT,
                              .negacyclic = fermat};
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

static void subtract_random_bit(struct trial *trial, unsigned lane)
{
    /* Low bits lie in the first tile, which is carried apart from the others. */
    const uint32_t exponent = trial->moduli[lane].exponent;
    const uint64_t bit =
        gmp_urandomm_ui(random_state, gmp_urandomb_ui(random_state, 2) == 0 ? 64 : exponent);
    mpz_t power;
    mpz_init(power);
    mpz_setbit(power, bit);
    mpz_sub(trial->expected[lane], trial->expected[lane], power);
    mpz_clear(power);
    ring_subtract_bit(trial->ring, 0, lane, bit);
}

/* In tiles a product leaves its carry to whatever comes next, unless the register is read. */
static void operate_without_reading(struct trial *trial)
{
    for (unsigned round = 0; round < 4; round++) {
        const unsigned subtrahend = round % 2 * 2, bits = round == 2 ? ENGINE_MAX_LANES + 1 : 2;
        if (round == 3) {
            ring_freeze_copy(trial->ring, 1, 0);
            ring_square(trial->ring, 0, 1, subtrahend);
            ring_copy(trial->ring, 2, 0);
            ring_square(trial->ring, 2, 1, 0); /* another register comes between */
        } else {
            ring_square(trial->ring, 0, 1, subtrahend);
        }
        for (unsigned lane = 0; lane < trial->plan->lanes; lane++) {
            mpz_ptr x = trial->expected[lane];
            mpz_mul(x, x, x);
            mpz_sub_ui(x, x, subtrahend);
            for (unsigned i = 0; i < bits; i++)
                subtract_random_bit(trial, lane);
            modulus_reduce(x, trial->moduli[lane]);
        }
    }
    trial_square(trial, 1, 2);
}

/* A cache this small makes short transforms run as only the longest do in a real one. */
static void operate_in_tiles(struct shape shape, enum isa isa, uint32_t limit)
{
    static unsigned turn;
    const struct radices radices = shape_radices(shape);
    for (shape.inner_depth = 1; shape.inner_depth + 2 <= radices.count; shape.inner_depth++) {
        struct engine_request request = {.isa = isa, .cache_bytes = (size_t)64 << 10 << turn % 5};
        struct engine_plan plan = planner_plan(shape, &request, 2);
        struct transform transform;
        transform_init(&transform, shape);
        if (shape_is_split(shape) && transform.levels[shape.inner_depth].runs >= 4)
            plan.request.threads = 1 + turn % 4;
        turn++;
        cr_assert_eq(tiling_for(&transform, &plan.request).inner_depth, shape.inner_depth);
        transform_clear(&transform);

        const struct modulus moduli[] = {modulus_for(shape, limit), modulus_for(shape, limit - 99)};
        struct trial trial;
        trial_open(&trial, &plan, moduli, 3);
        trial_square(&trial, 3, 2);
        trial_multiply(&trial);
        operate_without_reading(&trial);
        trial_close(&trial);
    }
}

Test(ring, tiles_give_the_same_products)
{
    for_each_shape(9 * LENGTHS_PER_OCTAVE, operate_in_tiles);
}

Test(ring, tiles_give_the_same_products_with_odd_radices)
{
    for_each_shape(8 * LENGTHS_PER_OCTAVE + 4, operate_in_tiles);
}

static void operate_in_tiles_if_split(struct shape shape, enum isa isa, uint32_t limit)
{
    if (shape_is_split(shape) && shape.top_radix == 8)
        operate_in_tiles(shape, isa, limit);
}

Test(ring, threads_share_the_tiles_of_two_outer_passes)
{
    for_each_shape(13 * LENGTHS_PER_OCTAVE, operate_in_tiles_if_split);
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
    for_each_shape(4 * LENGTHS_PER_OCTAVE, overload);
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
    for_each_shape(12 * LENGTHS_PER_OCTAVE, square_a_pattern);
}
