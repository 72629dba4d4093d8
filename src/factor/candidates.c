/* A window of k is laid out in rows of WHEEL. In most columns every q is a multiple of 3, 5 or 7,
 * or is not +-1 modulo 8, so that 2 is not a square. Each of the other columns, 96 for a Mersenne
 * number, is sieved with larger primes, and about a quarter of it is left to test. */
#include "factor/candidates.h"

#include "base/memory.h"
#include "base/primes.h"
#include "factor/divides.h"
#include "factor/search.h"

#include <stdlib.h>
#include <string.h>

#define WHEEL 420U
#define LEAST_ROWS 16U
#define MOST_ROWS 32768U /* a column stays in the first-level cache */

/* Past rows / 2, setting up a prime costs more than the tests that it saves. */
#define SIEVE_BOUND(rows) ((rows) / 2)
#define MOST_SIEVE_PRIMES 1900

/* The rows in which `prime` divides q are congruent to first_row + column * column_shift. */
struct sieve_prime {
    uint32_t prime;
    uint32_t inverse; /* of -WHEEL * spacing */
    uint32_t column_shift;
    uint32_t first_row;
};

struct candidates {
    struct modulus number;
    uint64_t spacing;
    struct prime_stream stream;
    uint32_t largest_prime;
    size_t prime_count;
    struct sieve_prime primes[MOST_SIEVE_PRIMES];
    uint8_t struck[MOST_ROWS];
    uint16_t left[MOST_ROWS];
};

struct candidates *candidates_open(struct modulus number)
{
    struct candidates *self = memory_resize(NULL, 1, sizeof *self);
    self->number = number;
    self->spacing = factor_spacing(number);
    self->prime_count = 0;
    prime_stream_init(&self->stream, 11, SIEVE_BOUND(MOST_ROWS));
    self->largest_prime = 0;
    return self;
}

void candidates_close(struct candidates *candidates)
{
    prime_stream_clear(&candidates->stream);
    free(candidates);
}

void set_from_wide(mpz_t target, __uint128_t value)
{
    mpz_import(target, 1, 1, sizeof value, 0, 0, &value);
}

static uint32_t inverse_modulo(uint32_t value, uint32_t prime)
{
    uint32_t inverse = 1;
    for (uint32_t power = prime - 2; power > 0; power >>= 1) {
        if (power & 1)
            inverse = inverse * value % prime;
        value = value * value % prime;
    }
    return inverse;
}

/* Most searches end early, so primes join the sieve only as the windows grow. */
static void add_primes(struct candidates *self, uint32_t bound)
{
    while (self->largest_prime < bound) {
        uint32_t prime = (uint32_t)prime_stream_next(&self->stream);
        self->largest_prime = prime > 0 ? prime : UINT32_MAX;
        if (prime == 0 || self->spacing % prime == 0)
            continue;
        uint32_t spacing = (uint32_t)(self->spacing % prime);
        uint32_t inverse = prime - inverse_modulo(WHEEL * spacing % prime, prime);
        self->primes[self->prime_count++] =
            (struct sieve_prime){prime, inverse, spacing * inverse % prime, 0};
    }
}

/* Returns how many primes to sieve with: none so large that it could be a candidate itself. */
static size_t aim_primes(struct candidates *self, __uint128_t first)
{
    size_t count = 0;
    for (; count < self->prime_count && self->primes[count].prime < first; count++) {
        struct sieve_prime *entry = &self->primes[count];
        entry->first_row = (uint32_t)(first % entry->prime) * entry->inverse % entry->prime;
    }
    return count;
}

/* Fills `left` with the rows that no prime strikes, and returns how many. */
static size_t sieve_column(struct candidates *self, size_t primes, uint32_t column, size_t rows)
{
    uint8_t *struck = memset(self->struck, 0, rows);
    for (size_t i = 0; i < primes; i++) {
        struct sieve_prime entry = self->primes[i];
        size_t row = (entry.first_row + column * entry.column_shift) % entry.prime;
#pragma GCC unroll 4
        for (; row < rows; row += entry.prime)
            struck[row] = 1;
    }
    size_t count = 0;
#pragma GCC unroll 4
    for (size_t row = 0; row < rows; row++) {
        self->left[count] = (uint16_t)row;
        count += !struck[row];
    }
    return count;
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

/* The first prime factor among the `count` rows that are left of a column, or 0. */
static __uint128_t test_column(const struct candidates *self, __uint128_t top, size_t count)
{
    uint64_t stride = WHEEL * self->spacing;
    for (size_t at = 0; at < count; at++) {
        at += first_divisor(self->number, top, stride, self->left + at, count - at);
        if (at == count)
            break;
        /* A search that starts high may meet a product of smaller factors. */
        __uint128_t q = top + (__uint128_t)self->left[at] * stride;
        if (is_wide_prime(q))
            return q;
    }
    return 0;
}

static bool column_can_hold_factors(__uint128_t top)
{
    unsigned rest = (unsigned)(top % 840);
    return (rest % 8 == 1 || rest % 8 == 7) && rest % 3 != 0 && rest % 5 != 0 && rest % 7 != 0;
}

__uint128_t candidates_try(struct candidates *candidates, __uint128_t *k, __uint128_t end)
{
    /* A window at most doubles k, so little is spent beyond a small factor. */
    __uint128_t rows = *k / WHEEL + LEAST_ROWS;
    __uint128_t size = WHEEL * (rows < MOST_ROWS ? rows : MOST_ROWS);
    uint32_t width = (uint32_t)(size < end - *k ? size : end - *k);
    __uint128_t first = *k * candidates->spacing + 1;
    add_primes(candidates, SIEVE_BOUND(width / WHEEL));
    size_t primes = aim_primes(candidates, first);

    __uint128_t least = 0;
    for (uint32_t column = 0; column < WHEEL && column < width; column++) {
        __uint128_t top = first + (__uint128_t)column * candidates->spacing;
        if (!column_can_hold_factors(top))
            continue;
        size_t count = sieve_column(candidates, primes, column, (width - column - 1) / WHEEL + 1);
        __uint128_t factor = test_column(candidates, top, count);
        if (factor != 0 && (least == 0 || factor < least))
            least = factor;
    }
    *k += width;
    return least;
}
