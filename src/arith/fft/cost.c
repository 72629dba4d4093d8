#include "arith/fft/cost.h"

#include "arith/fft/weights.h"

/* Nanoseconds for each vector of words, fitted to AVX-512 on AMD Zen 5. Narrower vectors take
 * nearly the same, and only the ratios decide anything. */
static const double top_pass_and_leaves[MAX_RADIX + 1] = {
    [4] = 3.1,  [5] = 3.3,  [6] = 3.2,   [7] = 3.6,  [8] = 3.45,  [9] = 4.1,
    [10] = 3.9, [11] = 4.8, [12] = 4.25, [13] = 5.9, [14] = 4.85,
};
#define EACH_PASS 0.75
#define EACH_LEVEL 0.12
#define SPLITTING 3.6

/* Where the data and its tables outgrow the core's own cache. */
#define TABLES_SPILL 0.8
#define DATA_SPILLS 0.8
#define USUAL_CACHE_BYTES (1 << 20)

/* With less each, moving the words between cores takes longer than squaring them. */
#define WORDS_PER_THREAD (64 << 10)

unsigned cost_useful_threads(struct shape shape, unsigned threads)
{
    unsigned most = shape.split ? shape.length / WORDS_PER_THREAD : 1;
    if (most < 1 || threads < 1)
        return 1;
    return most < threads ? most : threads;
}

size_t cost_cache_bytes(const struct engine_request *request)
{
    return request->cache_bytes > 0 ? request->cache_bytes : USUAL_CACHE_BYTES;
}

static double cost_of_memory(struct shape shape, double vectors, double cache)
{
    double caches =
        (vectors * shape.lanes * sizeof(double) + (double)weights_table_bytes(shape)) / cache;
    if (caches < 0.9)
        return 0;
    if (shape.split)
        return caches < 8 ? DATA_SPILLS : 4 * DATA_SPILLS;
    /* Lanes stream twice their data in weights. From the shared cache that is cheap, but a core
     * of a busy node can count on little of it, whatever size the machine reports. */
    return caches < 2.5 ? TABLES_SPILL : 4 * SPLITTING;
}

double cost_of_squaring(struct shape shape, const struct engine_request *request)
{
    size_t columns = shape_columns(shape);
    double vectors = (double)(shape_rows(shape) * columns);
    int levels = __builtin_ctzl(columns / LEAF_RADIX), passes = (levels + 2) / 3;
    double nanoseconds = top_pass_and_leaves[shape.top_radix] + EACH_PASS * passes +
                         EACH_LEVEL * levels + (shape.split ? SPLITTING : 0) +
                         cost_of_memory(shape, vectors, (double)cost_cache_bytes(request));
    return 1e-9 * nanoseconds * vectors / cost_useful_threads(shape, request->threads);
}
