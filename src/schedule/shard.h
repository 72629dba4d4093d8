/* Splits a set of exponents into shards of equal cost, for job arrays.
 *
 * People may begin an array with one release and finish it with another, so the split must never
 * change. It depends on the set and the number of shards, and on nothing else. */
#ifndef LLSWEEP_SCHEDULE_SHARD_H
#define LLSWEEP_SCHEDULE_SHARD_H

#include <stddef.h>
#include <stdint.h>

#define SHARD_MAX_PARTS 1000000

struct shard {
    unsigned index; /* from 0 */
    unsigned parts; /* how many shards there are */
};

/* Calls `take` for each of the ascending `exponents`, from the last down, with its index and its
 * shard. */
void shard_deal(unsigned shards, const uint32_t *exponents, size_t count,
                void (*take)(void *context, size_t index, unsigned shard), void *context);

#endif
