/* Products of polynomials on every engine, against schoolbook in plain mpz arithmetic. */
#include "arith/fft/fft_store.h"
#include "arith/fft/lengths.h"
#include "arith/gmp_ring.h"
#include "arith/ring_trial.h"
#include "base/memory.h"

#include <criterion/criterion.h>

TestSuite(store, .init = seed, .fini = unseed);

/* A store, and what its slots should hold in one lane. */
struct mirror {
    struct ring *ring;
    struct store *store;
    unsigned lane;
    mpz_t modulus;
    size_t count;
    mpz_t *values;
};

static size_t below(size_t bound)
{
    return gmp_urandomm_ui(random_state, bound);
}

static bool always(void *context)
{
    (void)context;
    return true;
}

/* The ring and the modulus are set. */
static void fill(struct mirror *mirror, size_t count)
{
    mirror->store = ring_open_store(mirror->ring, (struct store_size){count, 2 * count, count});
    mirror->count = count;
    mirror->values = memory_allocate(count, sizeof *mirror->values);
    for (size_t slot = 0; slot < count; slot++) {
        mpz_init(mirror->values[slot]);
        mpz_urandomm(mirror->values[slot], random_state, mirror->modulus);
        ring_load(mirror->ring, 0, mirror->lane, mirror->values[slot]);
        ring_freeze_copy(mirror->ring, 1, 0);
        store_put(mirror->store, slot, 1);
    }
}

static void open_mirror(struct mirror *mirror, const struct engine_plan *plan,
                        const struct modulus *moduli, size_t count)
{
    *mirror = (struct mirror){ring_open(plan, moduli, 2), .lane = (unsigned)below(plan->lanes)};
    mpz_init(mirror->modulus);
    modulus_value(mirror->modulus, moduli[mirror->lane]);
    fill(mirror, count);
}

static void close_mirror(struct mirror *mirror)
{
    store_close(mirror->store);
    ring_close(mirror->ring);
    for (size_t slot = 0; slot < mirror->count; slot++)
        mpz_clear(mirror->values[slot]);
    free(mirror->values);
    mpz_clear(mirror->modulus);
}

static void expect_coefficient(const struct mirror *mirror,
                               const struct polynomial_product *product, size_t index, mpz_t sum)
{
    const size_t power = product->lowest + index;
    mpz_set_ui(sum, 0);
    for (size_t i = 0; i < polynomial_count(&product->a) && i <= power; i++) {
        if (power - i < polynomial_count(&product->b)) {
            mpz_addmul(sum, mirror->values[polynomial_slot(&product->a, i)],
                       mirror->values[polynomial_slot(&product->b, power - i)]);
        }
    }
    if (product->effect != TARGET_IS_PRODUCT)
        mpz_neg(sum, sum);
    if (product->effect == TARGET_LOSES_PRODUCT)
        mpz_add(sum, sum, mirror->values[polynomial_slot(&product->target, index)]);
    mpz_mod(sum, sum, mirror->modulus);
}

/* Checks every `step`th coefficient, and returns the round-off. With a step of 1 it leaves the
 * store ready for another product. */
static double check_product(struct mirror *mirror, const struct polynomial_product *product,
                            size_t step)
{
    const size_t count = polynomial_count(&product->target);
    mpz_t *expected = memory_allocate(count, sizeof *expected), actual;
    mpz_init(actual);
    for (size_t i = 0; i < count; i += step) {
        mpz_init(expected[i]);
        expect_coefficient(mirror, product, i, expected[i]);
    }
    cr_assert(store_multiply(mirror->store, product, (struct interruption){always, NULL}));
    for (size_t i = 0; i < count; i++) {
        const size_t slot = polynomial_slot(&product->target, i);
        store_take(mirror->store, 0, slot);
        if (i % step != 0)
            continue;
        cr_assert(ring_read(mirror->ring, 0, mirror->lane, actual) &&
                      mpz_cmp(actual, expected[i]) == 0,
                  "coefficient %zu of %zu by %zu, modulo %zu bits", product->lowest + i,
                  polynomial_count(&product->a), polynomial_count(&product->b),
                  mpz_sizeinbase(mirror->modulus, 2));
        mpz_swap(mirror->values[slot], expected[i]);
        mpz_clear(expected[i]);
        ring_freeze(mirror->ring, 0);
        store_put(mirror->store, slot, 0);
    }
    mpz_clear(actual);
    free(expected);
    const double roundoff = ring_take_roundoff(mirror->ring, mirror->lane);
    cr_assert_lt(roundoff, RING_ROUNDOFF_LIMIT, "%.3f modulo %zu bits", roundoff,
                 mpz_sizeinbase(mirror->modulus, 2));
    return roundoff;
}

static struct slots some_slots(size_t first, size_t end, size_t count)
{
    const size_t lowest = first + below(end - first - count + 1);
    return below(2) == 0 ? (struct slots){lowest, count, false}
                         : (struct slots){lowest + count - 1, count, true};
}

/* Its two pieces lie in different halves of the store. */
static struct polynomial some_polynomial(size_t slots, size_t most)
{
    const size_t count = 1 + below(most < slots / 2 ? most : slots / 2), low = 1 + below(count);
    return (struct polynomial){some_slots(slots / 2, slots, low),
                               some_slots(0, slots / 2, count - low)};
}

static void check_some_products(struct mirror *mirror, unsigned times)
{
    for (unsigned time = 0; time < times; time++) {
        const size_t most = time % 2 == 0 ? mirror->count : 8;
        struct polynomial_product product = {.a = some_polynomial(mirror->count, most),
                                             .b = some_polynomial(mirror->count, most),
                                             .effect = time % 3};
        const size_t whole = polynomial_count(&product.a) + polynomial_count(&product.b) - 1;
        product.target = some_polynomial(mirror->count, whole);
        product.lowest = below(whole - polynomial_count(&product.target) + 1);
        check_product(mirror, &product, 1);
    }
}

static void check_shape(struct shape shape, enum isa isa, uint32_t limit)
{
    struct modulus moduli[ENGINE_MAX_LANES];
    for (unsigned lane = 0; lane < ENGINE_MAX_LANES; lane++)
        moduli[lane] = modulus_for(shape, limit - 3 * shape.length - 2 * lane);
    const struct engine_plan plan = plan_of(shape, isa, shape.lanes);
    struct mirror mirror;
    open_mirror(&mirror, &plan, moduli, 80);
    check_some_products(&mirror, 3);
    close_mirror(&mirror);
}

Test(store, every_shape_multiplies_polynomials)
{
    for (unsigned index = 0; length_at(index) <= 1024; index++)
        for_each_shape(index, check_shape);
}

Test(store, every_length_of_convolution_is_right)
{
    const struct modulus number = modulus_mersenne(521);
    for (enum engine engine = ENGINE_GMP; engine <= ENGINE_FFT; engine++) {
        const struct engine_plan plan =
            engine_choose(&(struct engine_request){.engine = engine}, &number, 1);
        struct mirror mirror;
        open_mirror(&mirror, &plan, &number, 700);
        for (size_t length = 2; length < 700; length += 1 + length / 16) {
            const struct polynomial_product middle = {
                polynomial_at(0, length - length / 2), polynomial_at(0, length),
                polynomial_at(700 - length / 2 - 1, length / 2 + 1), .lowest = length / 2};
            check_product(&mirror, &middle, 1);
        }
        close_mirror(&mirror);
    }
}

Test(store, a_ring_modulo_any_number_multiplies_polynomials)
{
    for (unsigned bits = 2; bits < 300; bits += 31) {
        struct mirror mirror = {0};
        mpz_init(mirror.modulus);
        mpz_urandomb(mirror.modulus, random_state, bits);
        mpz_setbit(mirror.modulus, bits - 1);
        mirror.ring = gmp_ring_open_divisor(mirror.modulus, 2);
        fill(&mirror, 60);
        check_some_products(&mirror, 6);
        close_mirror(&mirror);
    }
}

Test(store, threads_share_a_product_in_a_tiled_transform)
{
    const enum isa isa = isa_resolve(ISA_AUTO);
    const struct modulus number = modulus_mersenne(1100009);
    struct engine_plan plan = plan_of(
        (struct shape){65536, 4, kernel_for(isa)->lanes, LAYOUT_SPLIT, .inner_depth = 2}, isa, 1);
    plan.request.threads = 3;
    plan.request.cache_bytes = 64 << 10;
    struct mirror mirror;
    open_mirror(&mirror, &plan, &number, 80);
    for (size_t count = 3, first = 0; count <= 30; first += 2 * count, count *= 10) {
        const struct polynomial_product product = {polynomial_at(first, 2 * count - 1),
                                                   polynomial_at(first, count),
                                                   .b = polynomial_at(first + count, count)};
        check_product(&mirror, &product, count / 3);
    }
    cr_assert_eq(ring_threads(mirror.ring), 3);
    close_mirror(&mirror);
}

/* The largest exponent that keeps the transform which `exponent` gets for such sums. */
static struct modulus fullest(uint32_t exponent, size_t terms, struct engine_request *request)
{
    const struct engine_request given = *request;
    engine_leave_room_for_sums(request, modulus_mersenne(exponent), terms);
    for (;; exponent += 2) {
        struct engine_request next = given;
        engine_leave_room_for_sums(&next, modulus_mersenne(exponent + 2), terms);
        if (next.longer_than != request->longer_than)
            return modulus_mersenne(exponent);
    }
}

/* A polynomial times its own reverse has a sum of squares in the middle, which is the largest. */
Test(store, long_sums_have_room_in_the_fullest_transforms)
{
    static const struct {
        uint32_t exponent;
        size_t terms;
    } cases[] = {{1001, 30000}, {1277, 4000}, {9001, 2}, {9001, 3000}, {100003, 100}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const size_t terms = cases[i].terms;
        struct engine_request request = {.engine = ENGINE_FFT};
        const struct modulus number = fullest(cases[i].exponent, terms, &request);
        const struct engine_plan plan = engine_choose(&request, &number, 1);
        struct mirror mirror;
        open_mirror(&mirror, &plan, &number, terms);
        const struct polynomial_product product = {polynomial_at(0, terms),
                                                   polynomial_at(0, terms),
                                                   {.low = {terms - 1, terms, true}},
                                                   .lowest = terms - 1};
        const double roundoff = check_product(&mirror, &product, terms / 3 + 1);
        cr_assert_lt(roundoff, 0.25, "exponent %u, %zu terms", number.exponent, terms);
        close_mirror(&mirror);
    }
}

static bool never(void *asked)
{
    ++*(unsigned *)asked;
    return false;
}

Test(store, a_long_product_can_be_interrupted)
{
    const struct modulus number = modulus_mersenne(20011);
    const struct engine_plan plan =
        engine_choose(&(struct engine_request){.isa = ISA_GENERIC}, &number, 1);
    struct mirror mirror;
    open_mirror(&mirror, &plan, &number, 2000);
    const struct polynomial all = polynomial_at(0, 2000);
    unsigned asked = 0;
    cr_assert_not(store_multiply(mirror.store, &(struct polynomial_product){all, all, .b = all},
                                 (struct interruption){never, &asked}));
    cr_assert_eq(asked, 1);
    close_mirror(&mirror);
}

Test(store, a_length_within_a_bound_is_not_far_below_it)
{
    for (size_t most = 64; most < 1000000; most += 1 + most / 50) {
        const size_t length = fft_store_length_within(most);
        cr_assert(length <= most && 5 * length >= 4 * most - 4, "%zu within %zu", length, most);
        cr_assert_eq(fft_store_length_within(length), length);
    }
}
