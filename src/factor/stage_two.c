#include "factor/stage_two.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

/* Beyond this a product of polynomials outgrows every cache, and more baby steps gain little. */
#define MOST_BABIES 100000

/* D is a product of the first few primes, times 1, 2, 3, 4, 6, 8, 12 and so on. Stage 2 cannot
 * reach a prime that divides D, so those must be within B1. */
struct stage_two_shape stage_two_stride_for(uint64_t b1, uint64_t b2, struct step_costs costs)
{
    static const unsigned primes[] = {2, 3, 5, 7, 11, 13, 17};
    struct stage_two_shape shape = {b1, b2, .by_polynomials = true};
    uint64_t least = UINT64_MAX;
    unsigned primorial = 1, totient = 1;
    for (size_t i = 0; i < COUNT_OF(primes) && primes[i] <= b1; i++) {
        primorial *= primes[i];
        totient *= primes[i] - 1;
        for (unsigned times = 1; times * totient <= MOST_BABIES;) {
            const uint64_t cost = (uint64_t)costs.baby * times * totient +
                                  costs.giant * ((b2 - b1) / times / primorial);
            if (cost < least && times * totient >= 4) {
                least = cost;
                shape.stride = times * primorial;
                shape.babies = times * totient;
            }
            times += times % 3 == 0 ? times / 3 : times == 1 || i == 0 ? times : times / 2;
        }
    }
    return shape;
}

bool stage_two_has_baby(const struct stage_two_shape *shape, unsigned j)
{
    return mpn_gcd_1(&(mp_limb_t){shape->stride}, 1, j) == 1;
}

struct stage_two_position stage_two_position_in(const uint64_t *counters)
{
    return (struct stage_two_position){counters[1], counters[2], counters[0], counters[3],
                                       counters[4]};
}

void stage_two_position_out(struct stage_two_position position, uint64_t *counters)
{
    const uint64_t all[STAGE_TWO_COUNTERS] = {position.giants, position.first_baby,
                                              position.end_baby, position.head_start_babies,
                                              position.head_start_giants};
    memcpy(counters, all, sizeof all);
}

/* How many pairs of a baby step and a giant step of the range there are in a rectangle. */
static double area_of(uint64_t first_baby, uint64_t end_baby, uint64_t giants,
                      struct giant_range range)
{
    return fmax((double)end_baby - (double)first_baby, 0) *
           fmax(fmin((double)giants, (double)range.end) - (double)range.first, 0);
}

/* There is room for one head start, so the greater is kept. */
struct stage_two_position stage_two_without_share(struct stage_two_position position,
                                                  struct giant_range range)
{
    if (position.giants >= range.end) {
        position.first_baby = position.end_baby;
    } else if (area_of(position.first_baby, position.end_baby, position.giants, range) >
               area_of(position.first_baby, position.head_start_babies, position.head_start_giants,
                       range)) {
        position.head_start_babies = position.end_baby;
        position.head_start_giants = position.giants;
    }
    position.end_baby = position.first_baby;
    position.giants = 0;
    return position;
}

bool stage_two_next_babies(struct stage_two *stage)
{
    struct stage_two_position *position = &stage->position;
    const struct giant_range range = stage->range;
    const uint64_t babies = stage->shape->babies;
    if (range.first >= range.end)
        *position = (struct stage_two_position){babies, babies, .giants = 0};
    while (position->first_baby < babies &&
           (position->giants <= range.first || position->giants >= range.end ||
            position->end_baby > position->first_baby + stage->width)) {
        *position = stage_two_without_share(*position, range);
        const uint64_t end = position->first_baby + stage->width;
        position->end_baby = end < babies ? end : babies;
        const bool is_ahead = position->end_baby <= position->head_start_babies &&
                              position->head_start_giants > range.first;
        position->giants = is_ahead ? position->head_start_giants : range.first;
        if (position->giants < range.end)
            break;
    }
    return position->first_baby < babies;
}

double stage_two_fraction(const struct stage_two_shape *shape, struct giant_range range,
                          struct stage_two_position position)
{
    if (range.first >= range.end)
        return 1;
    const double done =
        area_of(0, position.first_baby, range.end, range) +
        area_of(position.first_baby, position.end_baby, position.giants, range) +
        area_of(position.end_baby, position.head_start_babies, position.head_start_giants, range);
    return fmin(done / area_of(0, shape->babies, range.end, range), 1);
}

void stage_two_load(const struct stage_two *stage, unsigned target, unsigned long value)
{
    mpz_t number;
    mpz_init_set_ui(number, value);
    for (unsigned lane = 0; lane < stage->lanes; lane++)
        ring_load(stage->ring, target, lane, number);
    mpz_clear(number);
}

bool stage_two_carry(const struct stage_two *stage, struct store *store, unsigned scratch,
                     size_t first, size_t count)
{
    for (size_t slot = first; slot < first + count; slot++) {
        store_take(store, scratch, slot);
        ring_freeze(stage->ring, scratch);
        store_put(store, slot, scratch);
        if (!stage_two_goes_on(stage))
            return false;
    }
    return true;
}
