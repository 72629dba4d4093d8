#include "engine/engine.h"

#include "arith/fft/fft_ring.h"
#include "arith/fft/fft_store.h"
#include "arith/fft/lengths.h"
#include "arith/gmp_ring.h"
#include "arith/gmp_store.h"
#include "engine/planner.h"
#include "engine/tuner.h"

#include <math.h>

/* The bits a word that each doubling of a sum's terms costs, as does each doubling of a length. */
#define BITS_FOR_A_DOUBLING 0.29

/* The terms of a sum of squares do not cancel. That shows once there are so many for each bit of
 * the number. */
#define TERMS_THAT_CANCEL 3.0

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

/* The limits are for squares, whose sums have twice the variance of those of two factors. */
void engine_leave_room_for_sums(struct engine_request *request, struct modulus number, size_t terms)
{
    const enum isa isa = isa_resolve(request->isa);
    const double squares = 1 + (double)terms / (TERMS_THAT_CANCEL * number.exponent);
    const double bits = BITS_FOR_A_DOUBLING * log2((double)terms * squares / 2);
    unsigned index = length_first_for(number.exponent, request->longer_than, isa);
    for (; index < LENGTH_COUNT; index++) {
        if (number.exponent + bits * length_at(index) <= length_limit(index, isa))
            break;
    }
    if (index > 0)
        request->longer_than = length_at(index - 1);
}

size_t engine_store_bytes(const struct engine_plan *plan, struct store_size size)
{
    return plan->request.engine == ENGINE_GMP
               ? gmp_store_bytes(plan->register_bytes / sizeof(mp_limb_t), size)
               : fft_store_bytes(plan->shape, size);
}

double engine_store_seconds(const struct engine_plan *plan, size_t length)
{
    return plan->request.engine == ENGINE_GMP
               ? gmp_store_seconds(plan->register_bytes / sizeof(mp_limb_t), length)
               : fft_store_seconds(plan->shape, length);
}

struct ring *ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                       unsigned registers)
{
    if (plan->request.engine == ENGINE_GMP)
        return gmp_ring_open(moduli[0], registers);
    return fft_ring_open(plan, moduli, registers);
}
