/* Blocks of neighbours are dealt from the largest down, each to the shard that is lightest so far.
 * Every shard thus gets about as many numbers of every size. So the shards take equal time on any
 * machine, even though the weight p^2 is only roughly what a test costs. */
#include "schedule/shard.h"

#include "base/memory.h"
#include "schedule/heap.h"

#include <stdlib.h>

#define BLOCK 8             /* neighbours stay together, to fill vector lanes ... */
#define LEAST_PER_SHARD 256 /* ... when shards are so large that this cannot unbalance them */

/* Weights this short add up to whole numbers below 2^53, which the heap's keys hold exactly. */
#define WEIGHT_BITS 22

static uint64_t square(uint32_t exponent)
{
    return (uint64_t)exponent * exponent;
}

void shard_deal(unsigned shards, const uint32_t *exponents, size_t count,
                void (*take)(void *context, size_t index, unsigned shard), void *context)
{
    if (count == 0)
        return;
    size_t block = count / shards >= LEAST_PER_SHARD ? BLOCK : 1;
    unsigned shift = 0;
    while (square(exponents[count - 1]) >> shift >> WEIGHT_BITS != 0)
        shift++;

    struct heap loads = {.entries = memory_allocate(shards, sizeof *loads.entries)};
    for (unsigned shard = 0; shard < shards; shard++)
        heap_push(&loads, 0, shard);

    for (size_t left = count; left > 0;) {
        struct heap_entry lightest = heap_pop(&loads);
        for (size_t i = 0; i < block && left > 0; i++) {
            lightest.key += (double)((square(exponents[--left]) >> shift) + 1);
            take(context, left, lightest.id);
        }
        heap_push(&loads, lightest.key, lightest.id);
    }
    free(loads.entries);
}
