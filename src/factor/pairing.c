#include "factor/pairing.h"

#include "base/memory.h"

#include <math.h>

/* A product with its subtraction, in squarings. */
#define PAIR_COST 1.4

static const struct stride {
    unsigned length;
    unsigned babies;
    unsigned largest_prime; /* stage 2 cannot reach those that divide it */
} strides[] = {
    {2, 1, 2},    {6, 1, 3},    {30, 4, 5},   {60, 8, 5},   {90, 12, 5},
    {150, 20, 5}, {210, 24, 7}, {420, 48, 7}, {840, 96, 7}, {PAIRING_MAX_STRIDE, 240, 11},
};

static uint64_t walking_steps(unsigned stride, uint64_t span)
{
    return span / stride + stride / 4;
}

static uint64_t nearest_giant(const struct stage_two_shape *shape, uint64_t n)
{
    return (n + shape->stride / 2) / shape->stride;
}

struct stage_two_shape pairing_shape_for(uint64_t b1, uint64_t b2, uint64_t most_babies)
{
    const struct stride *best = &strides[0];
    for (const struct stride *next = best + 1; next < strides + COUNT_OF(strides); next++) {
        if (next->babies <= most_babies && next->largest_prime <= b1 &&
            walking_steps(next->length, b2 - b1) < walking_steps(best->length, b2 - b1))
            best = next;
    }
    struct stage_two_shape shape = {b1, b2, .stride = best->length, .babies = best->babies};
    pairing_set_giants(&shape);
    return shape;
}

void pairing_set_giants(struct stage_two_shape *shape)
{
    const uint64_t first = nearest_giant(shape, shape->b1 + 1);
    shape->first_giant = (int64_t)first;
    shape->giants = shape->b2 > shape->b1 ? nearest_giant(shape, shape->b2) - first + 1 : 0;
}

double pairing_cost(const struct stage_two_shape *shape, struct giant_range range, size_t width,
                    double walking_cost)
{
    if (range.first >= range.end)
        return 0;
    double span = (double)(shape->b2 - shape->b1), giants = (double)(range.end - range.first);
    double primes = span / log((double)shape->b1 + 0.4 * span + 1);
    double places = 2.0 * shape->babies * (double)shape->giants;
    double products = primes * (1 - fmin(1, primes / places) / 2) * giants / (double)shape->giants;
    double walks = ceil(shape->babies / (double)width);
    return products * PAIR_COST + walking_cost * walks * (giants + shape->stride / 4.0);
}

void pairing_init(struct pairing *pairing, struct stage_two *stage)
{
    const struct stage_two_shape *shape = stage->shape;
    *pairing = (struct pairing){.stage = stage};
    uint64_t first = stage->position.giants == 0
                         ? shape->b1 + 1
                         : pairing_next_giant(stage) * shape->stride - shape->stride / 2;
    prime_stream_init(&pairing->primes, first, shape->b2);
    pairing->prime = prime_stream_next(&pairing->primes);
}

void pairing_clear(struct pairing *pairing)
{
    prime_stream_clear(&pairing->primes);
}

void pairing_step(struct pairing *pairing, unsigned giant, unsigned product)
{
    struct stage_two *stage = pairing->stage;
    uint64_t m = pairing_next_giant(stage), centre = m * stage->shape->stride;
    bool covered[PAIRING_MAX_STRIDE / 2 + 1] = {false};
    while (pairing->prime != 0 && nearest_giant(stage->shape, pairing->prime) == m) {
        uint64_t j = pairing->prime > centre ? pairing->prime - centre : centre - pairing->prime;
        if (!covered[j] && pairing->baby_register[j] != 0) {
            covered[j] = true;
            ring_multiply_by_difference(stage->ring, product, giant, pairing->baby_register[j]);
        }
        pairing->prime = prime_stream_next(&pairing->primes);
    }
    stage->position.giants++;
}
