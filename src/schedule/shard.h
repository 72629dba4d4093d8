/* Splitting a set of exponents into parts of equal cost, for job arrays.
 *
 * People finish with one release the arrays that they began with another, so the split must
 * never change. It depends on the set and the number of parts, and on nothing else. */
#ifndef LLSWEEP_SCHEDULE_SHARD_H
#define LLSWEEP_SCHEDULE_SHARD_H

#include <stddef.h>
#include <stdint.h>

#define SHARD_MAX_PARTS 1000000

struct shard {
    unsigned index; /* from 0 */
    unsigned parts; /* how many shards there are */
};

/* Tells `take` the part of each of the ascending `exponents`, by its index, from the last down. */
void shard_deal(unsigned shards, const uint32_t *exponents, size_t count,
                void (*take)(void *context, size_t index, unsigned shard), void *context);

#endif
