#include "arith/engine.h"

#include "arith/gmp_ring.h"

const char *engine_name(enum engine engine)
{
    static const char *const names[ENGINE_COUNT] = {"auto", "gmp", "fft"};
    return names[engine];
}

struct engine_plan engine_choose(const struct engine_request *request, const struct modulus *moduli,
                                 size_t count)
{
    (void)request;
    (void)count;
    return gmp_ring_plan(moduli[0]);
}

struct ring *ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                       unsigned registers)
{
    (void)plan;
    return gmp_ring_open(moduli[0], registers);
}
