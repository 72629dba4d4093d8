#include "engine/engine.h"

#include "arith/fft/fft_ring.h"
#include "arith/fft/lengths.h"
#include "arith/gmp_ring.h"
#include "engine/planner.h"
#include "engine/tuner.h"

const char *engine_name(enum engine engine)
{
    static const char *const names[ENGINE_COUNT] = {"auto", "gmp", "fft"};
    return names[engine];
}

static struct engine_request resolved(const struct engine_request *request)
{
    struct engine_request copy = *request;
    copy.isa = isa_resolve(request->isa);
    return copy;
}

struct engine_plan engine_choose(const struct engine_request *request, const struct modulus *moduli,
                                 size_t count)
{
    struct engine_plan exact = gmp_ring_plan(moduli[0]);
    if (request->engine == ENGINE_GMP)
        return exact;
    const struct engine_request here = resolved(request);
    struct engine_plan fast = planner_choose(&here, planner_neighbours(&here, moduli, count));
    if (fast.lanes == 0)
        return exact;
    return request->engine == ENGINE_FFT || fast.seconds < exact.seconds * fast.lanes ? fast
                                                                                      : exact;
}

struct engine_plan engine_choose_alike(const struct engine_request *request, struct modulus number,
                                       size_t count)
{
    struct modulus moduli[ENGINE_MAX_LANES];
    for (size_t i = 0; i < ENGINE_MAX_LANES; i++)
        moduli[i] = number;
    size_t most = number.family == FAMILY_FERMAT ? 1 : ENGINE_MAX_LANES;
    return engine_choose(request, moduli, count < most ? count : most);
}

struct engine_plan engine_measure(const struct engine_request *request,
                                  const struct modulus *moduli, size_t count,
                                  const struct engine_work *work)
{
    const struct engine_plan modelled = engine_choose(request, moduli, count);
    if (modelled.request.engine == ENGINE_GMP)
        return modelled;
    const struct engine_request here = resolved(request);
    return tuner_choose(&here, &modelled, moduli, count, work);
}

/* Half a bit a word halves the round-off, and a word has over 16. The rest is for the peak of far
 * more products than the one test that the limits allow for. */
void engine_leave_headroom(struct engine_request *request, struct modulus number)
{
    uint64_t bits = number.exponent + (uint64_t)number.exponent / 20;
    unsigned first = length_first_for(bits < UINT32_MAX ? (uint32_t)bits : UINT32_MAX,
                                      request->longer_than, isa_resolve(request->isa));
    if (first > 0)
        request->longer_than = length_at(first - 1);
}

struct ring *ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                       unsigned registers)
{
    if (plan->request.engine == ENGINE_GMP)
        return gmp_ring_open(moduli[0], registers);
    return fft_ring_open(plan, moduli, registers);
}
