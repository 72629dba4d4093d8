#include "primality/pacer.h"

#include "base/clock.h"

#include <math.h>

#define SLICE_SECONDS 0.05

/* Steps can be cheap at first, while the terms are short, so a slice grows by degrees. */
#define MAX_GROWTH 2.0

static struct pacer begin_slice(double steps)
{
    return (struct pacer){.began = clock_seconds(), .steps = (uint64_t)fmin(fmax(steps, 1), 1e9)};
}

struct pacer pacer_start(double step_seconds)
{
    return begin_slice(SLICE_SECONDS / step_seconds);
}

uint64_t pacer_allowance(const struct pacer *pacer)
{
    return pacer->steps - pacer->spent;
}

bool pacer_spend(struct pacer *pacer, uint64_t steps)
{
    pacer->spent += steps;
    if (pacer->spent < pacer->steps)
        return false;
    double growth = fmin(SLICE_SECONDS / (clock_seconds() - pacer->began), MAX_GROWTH);
    *pacer = begin_slice(growth * (double)pacer->spent);
    return true;
}
