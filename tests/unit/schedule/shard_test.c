#include "base/memory.h"
#include "base/primes.h"
#include "schedule/shard.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST 20000

static void note_part(void *parts, size_t index, unsigned part)
{
    ((unsigned *)parts)[index] = part;
}

static size_t shard_of_range(struct shard shard, uint32_t first, uint32_t last, uint32_t *exponents)
{
    size_t count = 0;
    for (uint64_t n = first; n <= last; n++) {
        if (is_prime(n))
            exponents[count++] = (uint32_t)n;
    }
    static unsigned parts[MOST];
    shard_deal(shard.parts, exponents, count, note_part, parts);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (parts[i] == shard.index)
            exponents[kept++] = exponents[i];
    }
    return kept;
}

/* The expected values were worked out from the rule in docs/scheduling.md, with awk.
 * If this test fails, job arrays begun with an earlier release would be left with gaps. */
Test(shard, never_changes)
{
    static const struct {
        uint32_t first, last;
        struct shard shard;
        size_t count;
        uint64_t sum;
    } cases[] = {
        {2, 100, {1, 3}, 10, 363},
        {2, 20000, {3, 16}, 141, 1323219},
        {2, 100000, {0, 7}, 1368, 64913858},
        {2, 100000, {6, 7}, 1368, 64915052},
        {4294900000, 4294967295, {2, 5}, 600, 2576960364968},
    };
    uint32_t *exponents = memory_allocate(MOST, sizeof *exponents);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        size_t count = shard_of_range(cases[i].shard, cases[i].first, cases[i].last, exponents);
        uint64_t sum = 0;
        for (size_t j = 0; j < count; j++)
            sum += exponents[j];
        cr_assert_eq(count, cases[i].count, "case %zu", i);
        cr_assert_eq(sum, cases[i].sum, "case %zu", i);
    }
    free(exponents);
}

Test(shard, puts_every_number_in_exactly_one_part)
{
    uint32_t *exponents = memory_allocate(MOST, sizeof *exponents);
    for (unsigned round = 0, seed = 1; round < 30; round++) {
        uint32_t last = 2 + (uint32_t)rand_r(&seed) % (round % 2 ? MOST - 2 : 50);
        unsigned parts = 1 + (unsigned)rand_r(&seed) % 12;
        unsigned char *seen = memory_allocate(MOST, 1);
        size_t wrong = 0;
        for (unsigned index = 0; index < parts; index++) {
            size_t count = shard_of_range((struct shard){index, parts}, 2, last, exponents);
            for (size_t i = 0; i < count; i++) {
                seen[exponents[i]]++;
                wrong += i > 0 && exponents[i] <= exponents[i - 1];
            }
        }
        for (uint32_t n = 0; n < MOST; n++)
            wrong += seen[n] != (n <= last && is_prime(n));
        cr_assert_eq(wrong, 0, "2-%u in %u parts", last, parts);
        free(seen);
    }
    free(exponents);
}

Test(shard, makes_parts_equal_however_cost_grows)
{
    static const double powers[] = {1, 2, 2.6};
    uint32_t *exponents = memory_allocate(MOST, sizeof *exponents);
    double costs[COUNT_OF(powers)][16] = {0};
    for (unsigned index = 0; index < 16; index++) {
        size_t count = shard_of_range((struct shard){index, 16}, 2, 100000, exponents);
        for (size_t law = 0; law < COUNT_OF(powers); law++) {
            for (size_t i = 0; i < count; i++)
                costs[law][index] += pow(exponents[i], powers[law]);
            cr_assert_float_eq(costs[law][index] / costs[law][0], 1, 0.01);
        }
    }
    free(exponents);
}
