/* Stage 2 skips no prime, however it is cut up.
 *
 * The modulus is a product of small primes, one for each prime l that is to be covered, and stage 2
 * starts from an element whose order is l there. So what the product misses shows in a gcd. */
#include "arith/gmp_ring.h"
#include "arith/ring_trial.h"
#include "base/memory.h"
#include "base/primes.h"
#include "factor/ecm/pairs.h"
#include "factor/ecm/trees.h"
#include "factor/pairing.h"
#include "factor/pm1/evaluation.h"
#include "factor/pm1/pairs.h"
#include "factor/pm1/shape.h"

#include <criterion/criterion.h>

TestSuite(stage_two, .init = seed, .fini = unseed);

#define ENOUGH_REGISTERS 400

static uint64_t below(uint64_t bound)
{
    return gmp_urandomm_ui(random_state, bound);
}

struct puzzle {
    mpz_t modulus, element; /* the power x, or the x of the point Q */
    mpz_t wanted;           /* the primes of the modulus that must be found */
};

static void puzzle_init(struct puzzle *puzzle)
{
    mpz_init_set_ui(puzzle->modulus, 1);
    mpz_init_set_ui(puzzle->wanted, 1);
    mpz_init(puzzle->element);
}

static void puzzle_clear(struct puzzle *puzzle)
{
    mpz_clears(puzzle->modulus, puzzle->element, puzzle->wanted, NULL);
}

static uint64_t times(uint64_t a, uint64_t b, uint64_t q)
{
    return (uint64_t)((__uint128_t)a * b % q);
}

static uint64_t over(uint64_t a, uint64_t b, uint64_t q)
{
    return times(a, power_modulo(b, q - 2, q), q);
}

/* The first prime after q, in steps, that the modulus lacks. */
static uint64_t next_new_prime(const struct puzzle *puzzle, uint64_t q, uint64_t step)
{
    do {
        q += step;
    } while (!is_prime(q) || mpz_divisible_ui_p(puzzle->modulus, q));
    return q;
}

static void add_prime(struct puzzle *puzzle, uint64_t q, uint64_t element, bool is_wanted)
{
    const uint64_t lacking = (element + q - mpz_fdiv_ui(puzzle->element, q)) % q;
    mpz_addmul_ui(puzzle->element, puzzle->modulus,
                  over(lacking, mpz_fdiv_ui(puzzle->modulus, q), q));
    mpz_mul_ui(puzzle->modulus, puzzle->modulus, q);
    mpz_mul_ui(puzzle->wanted, puzzle->wanted, is_wanted ? q : 1);
}

static void add_power_of_order(struct puzzle *puzzle, uint64_t order, bool is_wanted)
{
    const uint64_t q = next_new_prime(puzzle, 1, 2 * order);
    uint64_t power = 1;
    for (uint64_t base = 2; power == 1; base++)
        power = power_modulo(base, (q - 1) / order, q);
    add_prime(puzzle, q, power, is_wanted);
}

/* The x of k P on y^2 = x^3 + x or its twist, by the affine ladder; 0 if a step has none. */
static uint64_t multiple_of(uint64_t x, uint64_t k, uint64_t q)
{
    uint64_t pair[2] = {x, over(power_modulo(x * x + q - 1, 2, q), 4 * (x * x * x + x), q)};
    for (int bit = 62 - __builtin_clzll(k); bit >= 0; bit--) {
        const unsigned kept = k >> bit & 1;
        const uint64_t own = pair[kept], square = times(own, own, q);
        if (pair[0] == 0 || pair[1] == 0)
            return 0;
        pair[!kept] = over(power_modulo(times(pair[0], pair[1], q) + q - 1, 2, q),
                           times(x, power_modulo(pair[0] + q - pair[1], 2, q), q), q);
        pair[kept] = over(power_modulo(square + q - 1, 2, q), times(4 * own, square + 1, q), q);
    }
    return pair[0];
}

/* Modulo a prime q = -1 (mod 4), that curve and its twist both have q + 1 points. */
static void add_point_of_order(struct puzzle *puzzle, uint64_t order, bool is_wanted)
{
    const uint64_t q = next_new_prime(puzzle, 4 * order - 1, 4 * order);
    uint64_t x = 0;
    for (uint64_t tried = 2; x == 0; tried++)
        x = multiple_of(tried, (q + 1) / order, q);
    add_prime(puzzle, q, x, is_wanted);
}

typedef void order_adder(struct puzzle *puzzle, uint64_t order, bool is_wanted);

static void add_primes(struct puzzle *puzzle, order_adder *add, uint64_t first, uint64_t last)
{
    for (uint64_t order = first; order <= last; order++) {
        if (is_prime(order))
            add(puzzle, order, true);
    }
}

/* No stage 2 reaches this far, so a product that is simply zero does not pass. */
static void add_one_out_of_reach(struct puzzle *puzzle, order_adder *add,
                                 const struct stage_two_shape *shape)
{
    uint64_t order = shape->b2 + (uint64_t)20 * shape->stride;
    while (!is_prime(order))
        order++;
    add(puzzle, order, false);
}

static void expect_all_found(const struct puzzle *puzzle, mpz_t product,
                             const struct stage_two_shape *shape)
{
    mpz_gcd(product, product, puzzle->modulus);
    cr_assert_eq(mpz_cmp(product, puzzle->wanted), 0, "B1 %lu, B2 %lu, D %u", shape->b1, shape->b2,
                 shape->stride);
}

static bool while_steps_last(void *steps)
{
    return (*(uint64_t *)steps)-- > 0;
}

Test(stage_two, less_memory_goes_on_from_what_a_wider_share_had_done)
{
    const struct stage_two_shape shape = {.babies = 100, .giants = 50};
    struct stage_two stage = {&shape, {0, 50}, {20, 80, .giants = 30}, .width = 25};
    const uint64_t expected[][3] = {{20, 45, 30}, {45, 70, 30}, {70, 95, 0}, {95, 100, 0}};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        cr_assert(stage_two_next_babies(&stage));
        const struct stage_two_position at = stage.position;
        cr_assert(at.first_baby == expected[i][0] && at.end_baby == expected[i][1] &&
                  at.giants == expected[i][2]);
        stage.position.giants = 50;
    }
    cr_assert_not(stage_two_next_babies(&stage));
}

/* P-1 */

static unsigned some_degree(const struct stage_two_shape *shape, unsigned first_degree)
{
    const struct sumset set = sumset_for(shape->stride, first_degree > 0 ? first_degree : 2);
    unsigned degree = 2;
    for (unsigned i = 1; i < set.count; i++) {
        const bool takes = below(5) > 0;
        if (!takes && first_degree > 0)
            break;
        degree *= takes ? set.progressions[i].length : 1;
    }
    return degree;
}

/* Each attempt has another size and only the product and the position of the one before, as after a
 * stop. It may go on for longer. */
static void run_pm1_part(const struct puzzle *puzzle, const struct stage_two_shape *shape,
                         struct giant_range range, mpz_t product)
{
    struct stage_two_position position = {0};
    struct evaluation_size size = {0};
    mpz_t modulus;
    mpz_init_set(modulus, puzzle->modulus);
    bool is_over = false;
    for (uint64_t allowed = 20 + below(100); !is_over; allowed *= 2) {
        uint64_t steps = allowed;
        struct stage_two stage = {shape,
                                  range,
                                  position,
                                  1 + below(shape->babies),
                                  gmp_ring_open_divisor(modulus, ENOUGH_REGISTERS),
                                  1,
                                  {modulus},
                                  {while_steps_last, &steps}};
        ring_load(stage.ring, PM1_POWER, 0, puzzle->element);
        ring_load(stage.ring, PM1_PRODUCT, 0, product);
        if (shape->by_polynomials) {
            size.degree = size.degree > 0 && below(2) == 0 ? size.degree
                                                           : some_degree(shape, size.first_degree);
            size.first_degree = size.first_degree > 0 ? size.first_degree : size.degree;
            size.length = size.degree + 1 + size.degree / 8 + below(size.degree);
        }
        is_over = shape->by_polynomials ? evaluation_run(&stage, size) : pm1_pairs_run(&stage);
        position = stage.position;
        ring_read(stage.ring, PM1_PRODUCT, 0, product);
        ring_close(stage.ring);
    }
    mpz_clear(modulus);
}

static void check_pm1(struct puzzle *puzzle, const struct stage_two_shape *shape, uint64_t b2_done)
{
    mpz_t product;
    mpz_init_set_ui(product, 1);
    add_one_out_of_reach(puzzle, add_power_of_order, shape);
    struct search_spec spec = {.b2_done = b2_done, .parts = 1 + (unsigned)below(4)};
    for (spec.part = 0; spec.part <= spec.parts; spec.part++)
        run_pm1_part(puzzle, shape, pm1_range_for(shape, &spec, 0), product);
    expect_all_found(puzzle, product, shape);
    mpz_clear(product);
    puzzle_clear(puzzle);
}

Test(stage_two, pm1_covers_every_prime_in_any_blocks_and_parts)
{
    for (unsigned round = 0; round < 60; round++) {
        const uint64_t b1 = round % 3 == 0 ? 2 + below(12) : 20 + below(3000);
        const uint64_t b2 = b1 + 100 + below(2500), b2_done = round % 5 == 0 ? b1 + below(90) : 0;
        const struct stage_two_shape shape =
            round % 4 > 0 ? evaluation_shape_for(b1, b2) : pairing_shape_for(b1, b2, 100);
        struct puzzle puzzle;
        puzzle_init(&puzzle);
        add_primes(&puzzle, add_power_of_order, (b2_done > b1 ? b2_done : b1) + 1, b2);
        check_pm1(&puzzle, &shape, b2_done);
    }
}

/* The greatest primes have no multiple in the range, which could hide that they were skipped. */
Test(stage_two, pm1_covers_the_ends_of_long_ranges)
{
    for (uint64_t span = 20000; span < 20000000; span *= 5) {
        const uint64_t b1 = 2 * span + below(span), b2 = b1 + span + below(span);
        const struct stage_two_shape shape = evaluation_shape_for(b1, b2);
        struct puzzle puzzle;
        puzzle_init(&puzzle);
        add_primes(&puzzle, add_power_of_order, b1 + 1, b1 + 60);
        add_primes(&puzzle, add_power_of_order, b2 - 60, b2);
        for (uint64_t twelfth = 3; twelfth < 10; twelfth++) {
            const uint64_t middle = b1 + (b2 - b1) * twelfth / 12;
            add_primes(&puzzle, add_power_of_order, middle, middle + 20);
        }
        check_pm1(&puzzle, &shape, 0);
    }
}

Test(stage_two, a_sumset_has_one_number_of_each_class)
{
    for (uint64_t span = 100; span < FACTOR_MAX_B2; span *= 7) {
        const struct stage_two_shape shape = evaluation_shape_for(2 + below(30), span);
        const struct sumset set = sumset_for(shape.stride, some_degree(&shape, 0));
        bool *met = memory_allocate(shape.stride, sizeof *met);
        for (uint64_t index = 0; index < shape.babies; index++)
            met[(set.base + sumset_offset(&set, index)) % shape.stride] = true;
        unsigned wrong = 0;
        for (unsigned j = 1; j < shape.stride; j++)
            wrong += met[j] != (mpn_gcd_1(&(mp_limb_t){j}, 1, shape.stride) == 1);
        cr_assert_eq(wrong, 0, "D %u", shape.stride);
        free(met);
    }
}

/* ECM */

static void run_curve(const struct puzzle *puzzle, const struct stage_two_shape *shape,
                      mpz_t product)
{
    struct stage_two_position position = {0};
    mpz_t left, half;
    mpz_inits(left, half, NULL);
    mpz_cdiv_q_2exp(half, puzzle->modulus, 1); /* (2 - a) / 4 */
    bool is_over = false;
    for (uint64_t allowed = 50 + below(500); !is_over; allowed *= 2) {
        uint64_t steps = allowed;
        mpz_set(left, puzzle->modulus);
        struct stage_two stage = {shape,
                                  {0, shape->giants},
                                  position,
                                  1 + shape->babies / (1 + below(6)),
                                  gmp_ring_open_divisor(puzzle->modulus, ENOUGH_REGISTERS),
                                  1,
                                  {left},
                                  {while_steps_last, &steps}};
        ring_load(stage.ring, CURVE_CONSTANT, 0, half);
        ring_load(stage.ring, ECM_POINT, 0, puzzle->element);
        stage_two_load(&stage, ECM_POINT + 1, 1);
        ring_load(stage.ring, ECM_PRODUCT, 0, product);
        is_over = shape->by_polynomials
                      ? trees_run(&stage)
                      : ecm_pairs_run(&stage, ecm_pairs_size(shape, 20 + below(100)));
        position = stage.position;
        ring_read(stage.ring, ECM_PRODUCT, 0, product);
        ring_close(stage.ring);
    }
    mpz_clears(left, half, NULL);
}

static void check_curve(struct puzzle *puzzle, const struct stage_two_shape *shape)
{
    mpz_t product;
    mpz_init_set_ui(product, 1);
    add_one_out_of_reach(puzzle, add_point_of_order, shape);
    run_curve(puzzle, shape, product);
    expect_all_found(puzzle, product, shape);
    mpz_clear(product);
    puzzle_clear(puzzle);
}

/* Trees take any stride, so they are given that of pairing here. */
Test(stage_two, a_curve_covers_every_prime_in_any_blocks)
{
    for (unsigned round = 0; round < 40; round++) {
        const uint64_t b1 = round % 3 == 0 ? 5 + below(12) : 20 + below(3000);
        const struct search bounds = {METHOD_ECM, b1, .b2 = b1 + 100 + below(2500)};
        struct stage_two_shape shape = ecm_shape_for(modulus_mersenne(1277), &bounds);
        shape.by_polynomials = round % 4 > 0;
        struct puzzle puzzle;
        puzzle_init(&puzzle);
        add_primes(&puzzle, add_point_of_order, b1 + 1, bounds.b2);
        check_curve(&puzzle, &shape);
    }
}

Test(stage_two, a_curve_covers_the_ends_of_long_ranges)
{
    for (uint64_t span = 1000000; span < 30000000; span *= 4) {
        const uint64_t b1 = 2 * span + below(span), b2 = b1 + span + below(span);
        const struct stage_two_shape shape =
            ecm_shape_for(modulus_mersenne(1277), &(struct search){METHOD_ECM, b1, .b2 = b2});
        cr_assert(shape.by_polynomials);
        struct puzzle puzzle;
        puzzle_init(&puzzle);
        add_primes(&puzzle, add_point_of_order, b1 + 1, b1 + 100);
        add_primes(&puzzle, add_point_of_order, b2 - 100, b2);
        check_curve(&puzzle, &shape);
    }
}
