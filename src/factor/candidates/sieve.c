/* A column is a bit for each row. Small primes strike so many that it is quicker to lay a pattern
 * of their multiples over it. */
#include "factor/candidates/sieve.h"

#include "base/memory.h"
#include "base/primes.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#define LARGEST_WHEEL_PRIME 7
#define MOST_PRIMES 3512 /* below SIEVE_MOST_BOUND */

#define PATTERN_BOUND 200
#define MOST_PATTERNS 42
#define CHUNK_WORDS 16
#define CHUNK_BYTES (CHUNK_WORDS * sizeof(uint64_t))

/* The rows in which `prime` divides a term are congruent to first_row + column * column_shift. */
struct sieve_prime {
    uint32_t prime;
    uint32_t inverse; /* of -SIEVE_WHEEL * stride */
    uint32_t column_shift;
    uint32_t first_row;
};

/* The bits of a prime's multiples. They repeat after `prime` bytes, each of which begins at another
 * phase. */
struct pattern {
    uint32_t byte_of_row; /* times a row to strike: the byte to begin at */
    uint32_t chunk_shift;
    uint8_t bytes[PATTERN_BOUND + CHUNK_BYTES];
};

/* The rows that are left among four, as offsets from the first. A table of these saves a branch for
 * each row, which no processor could predict. */
typedef uint32_t four_offsets __attribute__((vector_size(16), aligned(4)));
struct survivors {
    four_offsets offsets[16];
    uint8_t count[16];
};

struct sieve {
    uint64_t stride;
    uint32_t bound; /* of the primes so far */
    size_t prime_count, pattern_count;
    struct sieve_prime primes[MOST_PRIMES];
    struct pattern patterns[MOST_PATTERNS];
    struct survivors survivors;

    uint32_t length, first_modulo_840;
    size_t in_use;                                              /* of the primes */
    uint64_t struck[(SIEVE_MOST_ROWS + SIEVE_MOST_BOUND) / 64]; /* with room to overshoot */
};

static void list_survivors(struct survivors *survivors)
{
    *survivors = (struct survivors){0};
    for (unsigned left = 0; left < 16; left++) {
        for (unsigned row = 0; row < 4; row++) {
            if (left >> row & 1)
                survivors->offsets[left][survivors->count[left]++] = row * SIEVE_WHEEL;
        }
    }
}

struct sieve *sieve_open(uint64_t stride)
{
    struct sieve *sieve = memory_resize(NULL, 1, sizeof *sieve);
    sieve->stride = stride;
    memset(sieve->struck, 0, sizeof sieve->struck);
    sieve->bound = LARGEST_WHEEL_PRIME;
    sieve->prime_count = sieve->pattern_count = 0;
    list_survivors(&sieve->survivors);
    return sieve;
}

void sieve_close(struct sieve *sieve)
{
    free(sieve);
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

static void draw_pattern(struct pattern *pattern, uint32_t prime)
{
    *pattern = (struct pattern){prime - inverse_modulo(8, prime), CHUNK_BYTES % prime, {0}};
    for (size_t bit = 0; bit < 8 * sizeof pattern->bytes; bit += prime)
        pattern->bytes[bit / 8] |= (uint8_t)(1 << bit % 8);
}

static void add_prime(struct sieve *sieve, uint32_t prime)
{
    uint32_t stride = (uint32_t)(sieve->stride % prime);
    if (stride == 0)
        return;
    uint32_t inverse = prime - inverse_modulo(SIEVE_WHEEL * stride % prime, prime);
    sieve->primes[sieve->prime_count++] =
        (struct sieve_prime){prime, inverse, stride * inverse % prime, 0};
    if (prime < PATTERN_BOUND)
        draw_pattern(&sieve->patterns[sieve->pattern_count++], prime);
}

/* Most searches end early, so primes join the sieve only as the windows grow. */
static void add_primes(struct sieve *sieve, uint32_t bound)
{
    if (bound <= sieve->bound)
        return;
    struct prime_stream stream;
    prime_stream_init(&stream, sieve->bound + 1, bound);
    for (uint64_t prime = prime_stream_next(&stream); prime; prime = prime_stream_next(&stream))
        add_prime(sieve, (uint32_t)prime);
    prime_stream_clear(&stream);
    sieve->bound = bound;
}

/* No prime is used that could be a term itself. */
void sieve_aim(struct sieve *sieve, const struct progression *window, uint32_t bound)
{
    add_primes(sieve, bound);
    sieve->length = window->length;
    sieve->first_modulo_840 = (uint32_t)(window->first % 840);
    struct sieve_prime *entry = sieve->primes;
    for (; entry < sieve->primes + sieve->prime_count && entry->prime < window->first; entry++)
        entry->first_row = (uint32_t)(window->first % entry->prime) * entry->inverse % entry->prime;
    sieve->in_use = (size_t)(entry - sieve->primes);
}

static bool can_hold_factors(const struct sieve *sieve, uint32_t column)
{
    uint64_t rest = (sieve->first_modulo_840 + column * sieve->stride) % 840;
    return (rest % 8 == 1 || rest % 8 == 7) && rest % 3 != 0 && rest % 5 != 0 && rest % 7 != 0;
}

static uint32_t first_row_struck(const struct sieve_prime *entry, uint32_t column)
{
    return (entry->first_row + column * entry->column_shift) % entry->prime;
}

static void lay_patterns(struct sieve *sieve, size_t count, uint32_t column, uint32_t rows)
{
    typedef uint64_t pair __attribute__((vector_size(16)));
    uint32_t places[MOST_PATTERNS];
    for (size_t i = 0; i < count; i++) {
        places[i] = first_row_struck(&sieve->primes[i], column) * sieve->patterns[i].byte_of_row %
                    sieve->primes[i].prime;
    }
    for (size_t word = 0; 64 * word < rows; word += CHUNK_WORDS) {
        pair chunk[CHUNK_WORDS / 2] = {{0}}, part;
        for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 8
            for (size_t j = 0; j < COUNT_OF(chunk); j++) {
                memcpy(&part, sieve->patterns[i].bytes + places[i] + j * sizeof part, sizeof part);
                chunk[j] |= part;
            }
            places[i] += sieve->patterns[i].chunk_shift;
            places[i] -= places[i] >= sieve->primes[i].prime ? sieve->primes[i].prime : 0;
        }
        memcpy(sieve->struck + word, chunk, sizeof chunk);
    }
}

/* It may overshoot by a strike. Then neighbouring primes strike equally often, and the processor
 * foresees where the loop ends. */
static void strike(uint64_t *struck, size_t first_row, size_t prime, size_t rows)
{
    for (size_t row = first_row; row < first_row + rows; row += prime)
        struck[row / 64] |= htole64(UINT64_C(1) << row % 64);
}

static size_t collect(const struct sieve *sieve, uint32_t column, uint32_t rows, uint32_t *offsets)
{
    size_t count = 0;
    four_offsets first = column + (four_offsets){0};
    for (uint32_t row = 0; row < rows; row += 64) {
        uint64_t left = ~le64toh(sieve->struck[row / 64]);
        left &= rows - row < 64 ? (UINT64_C(1) << (rows - row)) - 1 : UINT64_MAX;
#pragma GCC unroll 16
        for (unsigned i = 0; i < 16; i++, left >>= 4, first += 4 * SIEVE_WHEEL) {
            const four_offsets found = first + sieve->survivors.offsets[left & 15];
            memcpy(offsets + count, &found, sizeof found);
            count += sieve->survivors.count[left & 15];
        }
    }
    return count;
}

size_t sieve_column(struct sieve *sieve, uint32_t column, uint32_t *offsets)
{
    if (column >= sieve->length || !can_hold_factors(sieve, column))
        return 0;
    const uint32_t rows = (sieve->length - column - 1) / SIEVE_WHEEL + 1;
    const size_t in_use = sieve->in_use;
    const size_t patterns = sieve->pattern_count < in_use ? sieve->pattern_count : in_use;
    lay_patterns(sieve, patterns, column, rows);
    for (size_t i = patterns; i < in_use; i++) {
        const struct sieve_prime *entry = &sieve->primes[i];
        strike(sieve->struck, first_row_struck(entry, column), entry->prime, rows);
    }
    return collect(sieve, column, rows, offsets);
}
