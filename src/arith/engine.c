#include "arith/engine.h"

#include "arith/fft/fft_ring.h"
#include "arith/fft/kernel.h"
#include "arith/fft/planner.h"
#include "arith/gmp_ring.h"

const char *engine_name(enum engine engine)
{
    static const char *const names[ENGINE_COUNT] = {"auto", "gmp", "fft"};
    return names[engine];
}

struct engine_plan engine_choose(const struct engine_request *request, const struct modulus *moduli,
                                 size_t count)
{
    struct engine_plan exact = gmp_ring_plan(moduli[0]);
    if (request->engine == ENGINE_GMP)
        return exact;
    struct engine_plan fast = planner_choose(request, moduli, count);
    if (fast.lanes == 0)
        return exact;
    return request->engine == ENGINE_FFT || fast.seconds < exact.seconds * fast.lanes ? fast
                                                                                      : exact;
}

struct ring *ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                       unsigned registers)
{
    if (plan->request.engine == ENGINE_GMP)
        return gmp_ring_open(moduli[0], registers);
    struct shape shape = {
        .length = plan->length,
        .top_radix = plan->top_radix,
        .lanes = kernel_for(plan->request.isa)->lanes,
        .split = plan->split,
        .negacyclic = moduli[0].family == FAMILY_FERMAT,
    };
    return fft_ring_open(&plan->request, shape, moduli, plan->lanes, registers);
}
