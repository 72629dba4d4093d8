#include "arith/fft/lengths.h"
#include "base/primes.h"
#include "engine/engine.h"
#include "factor/ecm/chain.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

/* The rules on the multiples themselves. */
struct multiples {
    int64_t a, b, c;
    int64_t largest_power; /* no prime power in twice a difference is larger */
    unsigned products;
};

/* Without y, the formula gives whichever of the sum and the difference it was not given. */
static int64_t add(struct multiples *at, int64_t first, int64_t second, int64_t difference)
{
    cr_assert(difference == llabs(first - second) || difference == first + second);
    const int64_t twos = 2 * (difference & -difference), odd = 2 * difference / twos;
    at->largest_power = MAX(at->largest_power, MAX(twos, odd));
    at->products += 6;
    return difference == first + second ? llabs(first - second) : first + second;
}

static struct multiples follow(uint64_t prime)
{
    struct multiples at = {2, 1, 1, .products = 5};
    struct chain chain = chain_for(prime);
    for (enum chain_rule rule; (rule = chain_next(&chain)) != CHAIN_END;) {
        const struct multiples was = at;
        if (rule == CHAIN_SWAP) {
            at.a = was.b;
            at.b = was.a;
        } else if (rule == CHAIN_HALVE) {
            at.c = add(&at, was.a, was.c, was.b);
        } else {
            at.b = add(&at, was.a, was.b, was.c);
            at.c = rule == CHAIN_SUBTRACT ? was.b : was.c;
        }
        if (rule == CHAIN_HALVE || rule == CHAIN_HALVE_DIFFERENCE) {
            at.a *= 2;
            at.products += 5;
        }
    }
    at.a = add(&at, at.a, at.b, at.c);
    return at;
}

Test(chain, it_reaches_its_prime_by_smooth_differences_and_beats_the_ladder)
{
    for (uint64_t first = 3; first < 1000000000; first *= 26) {
        double products = 0, bits = 0;
        for (uint64_t prime = first; prime < first + 60000; prime += 1 + prime % 2) {
            if (!is_prime(prime))
                continue;
            const struct multiples end = follow(prime);
            cr_assert_eq((uint64_t)end.a, prime);
            cr_assert_lt((uint64_t)end.largest_power, prime, "%lu", prime);
            products += end.products;
            bits += log2((double)prime);
        }
        cr_assert_lt(products / bits, 9.3, "from %lu; the ladder takes 10", first);
    }
}

static void read_x(struct ring *ring, mpz_t x, const mpz_t modulus)
{
    mpz_t z;
    mpz_init(z);
    cr_assert(ring_read(ring, CURVE_LOW, 0, x) && ring_read(ring, CURVE_LOW + 1, 0, z));
    cr_assert(mpz_invert(z, z, modulus));
    mpz_mul(x, x, z);
    mpz_mod(x, x, modulus);
    mpz_clear(z);
}

static struct ring *open_curve(struct engine_request request, struct modulus number)
{
    engine_leave_headroom(&request, number);
    const struct engine_plan plan = engine_choose(&request, &number, 1);
    struct ring *ring = ring_open(&plan, &number, CHAIN_REGISTERS);
    const unsigned loaded[] = {CURVE_CONSTANT, CURVE_LOW, CURVE_LOW + 1};
    mpz_t value;
    mpz_init(value);
    for (unsigned i = 0; i < 3; i++) {
        mpz_ui_pow_ui(value, 3 + 2 * i, number.exponent);
        modulus_reduce(value, number);
        ring_load(ring, loaded[i], 0, value);
    }
    mpz_clear(value);
    ring_freeze(ring, CURVE_CONSTANT);
    return ring;
}

/* The ladder, on GMP, goes to the same point by another way. M1279 is prime. */
Test(chain, it_gives_the_point_that_the_ladder_does)
{
    const struct modulus number = modulus_mersenne(1279);
    struct ring *rings[] = {open_curve((struct engine_request){.engine = ENGINE_GMP}, number),
                            open_curve((struct engine_request){.engine = ENGINE_FFT}, number)};
    mpz_t modulus, x[2];
    mpz_inits(modulus, x[0], x[1], NULL);
    modulus_value(modulus, number);
    unsigned uses[CHAIN_HALVE + 1] = {0};
    for (uint64_t prime = 2; prime < 1000000000; prime += 1 + prime / 400) {
        if (!is_prime(prime))
            continue;
        ladder_climb(rings[0], CURVE_LOW, prime);
        chain_multiply(rings[1], prime);
        read_x(rings[0], x[0], modulus);
        read_x(rings[1], x[1], modulus);
        cr_assert_eq(mpz_cmp(x[0], x[1]), 0, "%lu", prime);
        for (struct chain chain = chain_for(prime | 1); chain.d != chain.e;)
            uses[chain_next(&chain)]++;
    }
    cr_assert(uses[CHAIN_HALVE] > 10 && uses[CHAIN_HALVE_DIFFERENCE] > 10);
    ring_close(rings[0]);
    ring_close(rings[1]);
    mpz_clears(modulus, x[0], x[1], NULL);
}

/* The largest exponent that headroom leaves to a length. */
static struct modulus fullest_for(unsigned index, enum isa isa)
{
    for (uint32_t exponent = length_limit(index, isa);; exponent--) {
        struct engine_request request = {.isa = isa};
        engine_leave_headroom(&request, modulus_mersenne(exponent));
        if (request.longer_than < length_at(index))
            return modulus_mersenne((exponent - 1) | 1);
    }
}

/* A curve with B1 in the millions peaks at about twice the round-off of these few primes. */
Test(chain, the_fullest_transforms_leave_room_for_long_curves)
{
    for (enum isa isa = ISA_AUTO + 1; isa < ISA_COUNT; isa++) {
        for (unsigned index = 0; isa_available(isa) && length_at(index) <= 2048; index++) {
            const struct modulus number = fullest_for(index, isa);
            struct ring *ring =
                open_curve((struct engine_request){.engine = ENGINE_FFT, .isa = isa}, number);
            for (uint64_t prime = 2; prime < 150; prime++) {
                if (is_prime(prime))
                    chain_multiply(ring, prime);
            }
            const double roundoff = ring_take_roundoff(ring, 0);
            cr_expect_lt(roundoff, RING_ROUNDOFF_LIMIT / 2, "%.3f at %u, %s", roundoff,
                         number.exponent, isa_name(isa));
            ring_close(ring);
        }
    }
}
