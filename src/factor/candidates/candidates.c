#include "factor/candidates/candidates.h"

#include "base/memory.h"
#include "factor/candidates/divides.h"
#include "factor/candidates/sieve.h"
#include "factor/candidates/widths.h"

#include <stdlib.h>

#define LEAST_ROWS 16U

/* The columns of a small window are tested together, to fill the vectors. */
#define WORTH_TESTING 2048

_Static_assert(SIEVE_WHEEL *SIEVE_MOST_ROWS <= PROGRESSION_MAX_LENGTH, "a window is too long");

struct candidates {
    struct modulus number;
    enum isa isa;
    struct sieve *sieve;
    uint32_t offsets[WORTH_TESTING + SIEVE_MOST_ROWS];
};

struct candidates *candidates_open(struct modulus number, enum isa isa)
{
    struct candidates *self = memory_resize(NULL, 1, sizeof *self);
    self->number = number;
    self->isa = isa_resolve(isa);
    self->sieve = sieve_open(factor_spacing(number));
    return self;
}

void candidates_close(struct candidates *candidates)
{
    sieve_close(candidates->sieve);
    free(candidates);
}

__uint128_t wide_from_text(const char *text)
{
    __uint128_t value = 0;
    for (; *text != '\0'; text++)
        value = 10 * value + (unsigned)(*text - '0');
    return value;
}

void set_from_wide(mpz_t target, __uint128_t value)
{
    mpz_import(target, 1, 1, sizeof value, 0, 0, &value);
}

static bool is_wide_prime(__uint128_t q)
{
    mpz_t value;
    mpz_init(value);
    set_from_wide(value, q);
    bool prime = mpz_probab_prime_p(value, 25) != 0;
    mpz_clear(value);
    return prime;
}

/* The least prime factor among `count` offsets and `least`, which is 0 while there is none. */
static __uint128_t test_offsets(const struct candidates *self, const struct progression *window,
                                size_t count, __uint128_t least)
{
    for (size_t at = 0; at < count; at++) {
        at += first_divisor(self->isa, self->number, window, self->offsets + at, count - at);
        if (at == count)
            break;
        /* A search that starts high may meet a product of smaller factors. */
        __uint128_t q = progression_term(window, self->offsets[at]);
        if ((least == 0 || q < least) && is_wide_prime(q))
            least = q;
    }
    return least;
}

/* Past this, setting up a prime costs more than the tests that it saves. */
static uint32_t sieve_bound(const struct candidates *self, const struct progression *window)
{
    bool tests_are_cheap = self->isa != ISA_GENERIC && progression_bits(window) <= ONE_DOUBLE_BITS;
    return window->length / SIEVE_WHEEL / (tests_are_cheap ? 8 : 2);
}

__uint128_t candidates_try(struct candidates *candidates, __uint128_t *k, __uint128_t end)
{
    /* A window at most doubles k, so little is spent beyond a small factor. */
    __uint128_t rows = *k / SIEVE_WHEEL + LEAST_ROWS;
    __uint128_t size = SIEVE_WHEEL * (rows < SIEVE_MOST_ROWS ? rows : SIEVE_MOST_ROWS);
    const uint64_t spacing = factor_spacing(candidates->number);
    const struct progression window = {*k * spacing + 1, spacing,
                                       (uint32_t)(size < end - *k ? size : end - *k)};
    sieve_aim(candidates->sieve, &window, sieve_bound(candidates, &window));

    __uint128_t least = 0;
    size_t count = 0;
    for (uint32_t column = 0; column < SIEVE_WHEEL; column++) {
        count += sieve_column(candidates->sieve, column, candidates->offsets + count);
        if (count >= WORTH_TESTING || column == SIEVE_WHEEL - 1) {
            least = test_offsets(candidates, &window, count, least);
            count = 0;
        }
    }
    *k += window.length;
    return least;
}
