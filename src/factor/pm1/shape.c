#include "factor/pm1/shape.h"

#include "factor/pairing.h"
#include "factor/pm1/evaluation.h"

/* Pairing has as many baby steps as fit in so many bits of residues: about 1 GB as doubles. */
#define TABLE_BITS (UINT64_C(1) << 31)

/* Below this span, pairing costs less than the inversion and the set-up of polynomials. */
#define LEAST_SPAN_FOR_POLYNOMIALS 200000

/* From here a core's usual memory holds too few residues for polynomials to beat pairing. Whoever
 * asks for an unusually long stage 2 is taken to have more. */
#define LEAST_CRAMPED_EXPONENT (UINT32_C(1) << 25)

struct stage_two_shape pm1_pairing_shape_for(struct modulus number, const struct search *bounds)
{
    return pairing_shape_for(bounds->b1, bounds->b2, TABLE_BITS / number.exponent + 1);
}

/* The automatic bounds always pair, so that tables made with --factor agree between releases. */
static bool takes_polynomials(struct modulus number, const struct search *bounds)
{
    const struct search automatic = search_for((struct search){.method = METHOD_PM1}, number);
    return bounds->b2 - bounds->b1 >= LEAST_SPAN_FOR_POLYNOMIALS && bounds->b2 > automatic.b2 &&
           (number.exponent < LEAST_CRAMPED_EXPONENT ||
            bounds->b2 > USUAL_B2_MULTIPLE * bounds->b1);
}

struct stage_two_shape pm1_shape_for(struct modulus number, const struct search *bounds)
{
    return takes_polynomials(number, bounds) ? evaluation_shape_for(bounds->b1, bounds->b2)
                                             : pm1_pairing_shape_for(number, bounds);
}

/* How many giant steps cover nothing above `done`. */
static uint64_t count_done(const struct stage_two_shape *shape, uint64_t done)
{
    if (done >= shape->b2)
        return shape->giants;
    const int64_t greatest = shape->by_polynomials
                                 ? evaluation_greatest(shape, 0)
                                 : shape->first_giant * shape->stride + shape->stride / 2;
    return (int64_t)done < greatest || done <= shape->b1
               ? 0
               : (uint64_t)((int64_t)done - greatest) / shape->stride + 1;
}

struct giant_range pm1_range_for(const struct stage_two_shape *shape,
                                 const struct search_spec *spec, uint64_t done)
{
    struct giant_range range = {count_done(shape, spec->b2_done), shape->giants};
    if (spec->parts > 0) {
        const __uint128_t count = range.end - range.first;
        range.end = range.first + (uint64_t)(count * spec->part / spec->parts);
        range.first += (uint64_t)(count * (spec->part > 0 ? spec->part - 1 : 0) / spec->parts);
    }
    const uint64_t first = count_done(shape, done);
    range.first = first > range.first ? first : range.first;
    return range;
}

bool pm1_has_gcd_between_stages(const struct search_spec *spec)
{
    const uint64_t span = spec->search.b2 - spec->search.b1;
    return span >= PM1_LONG_SECOND_STAGE || (span > 0 && spec->by_stages);
}
