#include "arith/fft/cost.h"

#include <math.h>

unsigned cost_useful_threads(struct shape shape, unsigned threads)
{
    /* With less each, moving the words between cores takes longer than squaring them. */
    enum {
        WORDS_PER_THREAD = 64 << 10
    };
    unsigned most = shape.split ? shape.length / WORDS_PER_THREAD : 1;
    return most < 1 ? 1 : most < threads ? most : threads;
}

double cost_of_squaring(struct shape shape, const struct engine_request *request)
{
    size_t columns = shape_columns(shape);
    double vectors = 2.0 * shape.top_radix * (double)columns;
    double cache = request->cache_bytes > 0 ? (double)request->cache_bytes : 1 << 20;
    double nanoseconds = 2.5 + 0.2 * shape.top_radix + 0.35 * __builtin_ctzl(columns);
    if (shape.split)
        nanoseconds += 2.5;
    if (vectors * shape.lanes * sizeof(double) > 0.7 * cache)
        nanoseconds += shape.split ? 2 : 4;
    return 1e-9 * nanoseconds * vectors / cost_useful_threads(shape, request->threads);
}
