/* How a transform far larger than the cache gets by with two trips through memory a product.
 *
 * Its outer passes are those below the top pass whose blocks are still too large for the cache.
 * They never mix the columns of an inner block, so they can run with the top pass, on a tile of a
 * few such columns at a time:
 *
 *                   segment 0     segment 1     segment 2     segment 3
 *     top block 0  |..##.......  |..##.......  |..##.......  |..##.......  |
 *     top block 1  |..##.......  |..##.......  |..##.......  |..##.......  |
 *                                 '---------' an inner block        ## a tile
 *
 *     one trip, tile by tile:     outer passes back, top pass in each segment, outer passes forward
 *     the other, block by block:  inner passes, leaves, inner passes back
 *
 * Each segment propagates its own carries, and hands the last one to the next segment. */
#ifndef LLSWEEP_ARITH_FFT_TILING_H
#define LLSWEEP_ARITH_FFT_TILING_H

#include "arith/fft/transform.h"
#include "arith/plan.h"

struct tiling {
    unsigned inner_depth; /* 1 if there are no outer passes */
    size_t segments;      /* then 1 */
    size_t width;         /* of a tile, in columns, which divides a run */
    size_t inner_stride;  /* from one inner block to the next; 0 if nothing is to be prefetched */
};

/* The greatest inner depth that could pay, and the one that usually does. Depth 1 only prefetches:
 * the next block from the leaves, and the next columns from the top pass. Depth 0 does neither. */
unsigned tiling_deepest(struct shape shape, const struct engine_request *request);
unsigned tiling_usual_depth(struct shape shape, const struct engine_request *request);

/* Uses the shape's inner depth, reduced until every segment has a run of elements (transform.h) for
 * each thread. */
struct tiling tiling_for(const struct transform *transform, const struct engine_request *request);

#endif
