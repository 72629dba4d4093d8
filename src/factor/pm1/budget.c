#include "factor/pm1/budget.h"

#include "factor/pm1/stages.h"

#include <math.h>

static double gcd_seconds(struct modulus number)
{
    double limbs = number.exponent / 64.0 + 1;
    return 1e-9 *
           fmin(100 * limbs + 37 * limbs * sqrt(limbs), 9.5 * limbs * pow(log2(limbs + 256), 2.4));
}

double pm1_seconds(const struct search_spec *spec, const struct engine_request *request,
                   struct modulus number, size_t count)
{
    const struct pm1_shape shape = pm1_shape_for(number, &spec->search);
    const struct engine_plan plan = engine_choose_alike(request, number, count);
    const double squarings = spec->parts == 0  ? shape.stage_one_cost + shape.stage_two_cost
                             : spec->part == 0 ? shape.stage_one_cost
                                               : shape.stage_two_cost / spec->parts;
    return gcd_seconds(number) + squarings * plan.seconds / plan.lanes;
}

unsigned pm1_most_parts(const struct search_spec *spec, struct modulus number)
{
    return (unsigned)fmin(1 + (double)pm1_shape_for(number, &spec->search).pairs.giants / 500, 1e6);
}
