#include "arith/fft/tiling.h"

#include "arith/fft/speed_model.h"

/* Each row of a tile has at least so many bytes, because memory serves shorter pieces too slowly.
 */
#define LEAST_TILE_BYTES 1024

/* Measured, in multiples of the core's own cache. For a smaller register the processor's own
 * prefetching does as well. */
#define CACHES_WORTH_TILING 12

/* One outer pass. A second makes the rows of a tile so short that it costs more than it saves, even
 * where an inner block is eight times the cache. */
#define USUAL_INNER_DEPTH 2

unsigned tiling_deepest(struct shape shape, const struct engine_request *request)
{
    const size_t cache = speed_model_cache_bytes(request), bytes = shape_data_bytes(shape);
    const struct radices radices = shape_radices(shape);
    if (bytes <= 2 * cache)
        return 0;
    /* An inner block shares the cache with the next, and so does a tile. */
    unsigned depth = 1;
    for (size_t blocks = shape.top_radix; depth + 2 < radices.count && bytes / blocks > cache / 2;
         depth++) {
        blocks *= radices.at[depth];
        if (blocks * LEAST_TILE_BYTES > cache * 3 / 4)
            break;
    }
    return depth;
}

unsigned tiling_usual_depth(struct shape shape, const struct engine_request *request)
{
    if (shape_data_bytes(shape) < CACHES_WORTH_TILING * speed_model_cache_bytes(request))
        return 0;
    const unsigned deepest = tiling_deepest(shape, request);
    return deepest < USUAL_INNER_DEPTH ? deepest : USUAL_INNER_DEPTH;
}

struct tiling tiling_for(const struct transform *transform, const struct engine_request *request)
{
    const struct shape shape = transform->shape;
    unsigned depth = shape.inner_depth > 1 ? shape.inner_depth : 1;
    while (depth > 1 && transform->levels[depth].runs < request->threads)
        depth--;
    const size_t blocks = transform->levels[depth].blocks;

    size_t bytes = speed_model_cache_bytes(request) / 3 / blocks;
    if (depth == 1 || bytes < LEAST_TILE_BYTES) /* then only a distance to prefetch at */
        bytes = LEAST_TILE_BYTES;
    size_t width = transform->run;
    while (width * shape_element_bytes(shape) > bytes || transform->run % width != 0)
        width--;
    return (struct tiling){
        .inner_depth = depth,
        .segments = blocks / shape.top_radix,
        .width = width,
        .inner_stride = shape.inner_depth > 0 ? transform->levels[depth - 1].stride : 0,
    };
}
