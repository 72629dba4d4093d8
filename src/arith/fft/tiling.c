#include "arith/fft/tiling.h"

#include "arith/fft/cost.h"
#include "arith/fft/kernel.h"

/* Measured: a register of fewer times the core's own cache gains nothing. */
#define CACHES_WORTH_TILING 64

struct tiling tiling_for(const struct transform *transform, const struct engine_request *request)
{
    const struct shape shape = transform->shape;
    const struct level *levels = transform->levels;
    const size_t element_bytes = (size_t)2 * shape.lanes * sizeof(double);
    const size_t cache = cost_cache_bytes(request) / element_bytes;
    const size_t width = TILE_BYTES / element_bytes;
    const size_t grain = width > transform->run ? width : transform->run;
    struct tiling tiling = {
        .inner_depth = 1, .segments = 1, .width = transform->columns, .grain = 2};
    if (!shape.split || levels[0].size < CACHES_WORTH_TILING * cache)
        return tiling;

    /* An inner block shares the cache with the next, and so does a tile. */
    for (unsigned depth = 2; depth < transform->leaf_depth && levels[depth - 1].size > cache / 2;
         depth++) {
        size_t blocks = levels[0].size / levels[depth].size;
        if (width * blocks > cache / 2 || grain * request->threads > levels[depth].size)
            break;
        tiling = (struct tiling){depth, blocks / shape.top_radix, width, grain,
                                 levels[depth - 1].stride};
    }
    return tiling;
}
