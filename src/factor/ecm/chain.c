#include "factor/ecm/chain.h"

#include <limits.h>

/* Chains are shortest where d and e are in this ratio. Those this near to it are tried. */
#define GOLDEN_SECTION 0.6180339887498949
#define NEIGHBOURS 4

/* In products. */
#define SUM_COST 6U
#define DOUBLING_COST 5U

enum chain_rule chain_next(struct chain *chain)
{
    const uint64_t d = chain->d, e = chain->e;
    if (d == e)
        return CHAIN_END;
    if (d < e) {
        *chain = (struct chain){e, d};
        return CHAIN_SWAP;
    }
    if (d > 4 * e && (d - e) % 2 == 0) {
        chain->d = (d - e) / 2;
        return CHAIN_HALVE_DIFFERENCE;
    }
    if (d > 4 * e && d % 2 == 0) {
        chain->d = d / 2;
        return CHAIN_HALVE;
    }
    chain->d = d - e;
    return CHAIN_SUBTRACT;
}

/* It gives up at `limit`. */
static unsigned cost_of(struct chain chain, unsigned limit)
{
    unsigned cost = 0;
    for (enum chain_rule rule; cost < limit && (rule = chain_next(&chain)) != CHAIN_END;)
        cost += rule == CHAIN_SWAP ? 0 : SUM_COST + (rule == CHAIN_SUBTRACT ? 0 : DOUBLING_COST);
    return cost;
}

struct chain chain_for(uint64_t prime)
{
    const uint64_t golden = (uint64_t)(GOLDEN_SECTION * (double)prime + 0.5);
    struct chain best = {0};
    unsigned least = UINT_MAX;
    for (uint64_t r = golden > NEIGHBOURS ? golden - NEIGHBOURS : 0; r <= golden + NEIGHBOURS;
         r++) {
        if (2 * r <= prime || r >= prime)
            continue;
        const struct chain chain = {prime - r, 2 * r - prime};
        const unsigned cost = cost_of(chain, least);
        if (cost < least) {
            best = chain;
            least = cost;
        }
    }
    return best;
}

/* A point in two pairs of frozen registers: it is added when open, and a difference when plain. */
struct link {
    unsigned plain, open;
};

static void swap(struct link *first, struct link *second)
{
    const struct link kept = *first;
    *first = *second;
    *second = kept;
}

/* Takes in the new point that has been left in the open pair. */
static void settle(struct ring *ring, struct link *link)
{
    *link = (struct link){.plain = link->open, .open = link->plain};
    point_freeze(ring, link->plain);
    point_open(ring, link->open, link->plain);
}

static void add(struct ring *ring, struct link *sum, struct link first, struct link second,
                struct link difference)
{
    point_add(ring, sum->open, first.open, second.open, difference.plain);
    settle(ring, sum);
}

static void double_link(struct ring *ring, struct link *twice, struct link link)
{
    point_double(ring, twice->open, link.open);
    settle(ring, twice);
}

void chain_multiply(struct ring *ring, uint64_t prime)
{
    if (prime == 2) {
        point_open(ring, CURVE_LOW, CURVE_LOW);
        point_freeze(ring, CURVE_LOW);
        point_double(ring, CURVE_LOW, CURVE_LOW);
        return;
    }
    struct link a = {CURVE_HIGH, CURVE_HIGH + 2}, b = {CURVE_DIFFERENCE, CURVE_LOW},
                c = {CURVE_HIGH + 4, CURVE_HIGH + 6};
    settle(ring, &b);
    point_copy(ring, c.plain, b.plain);
    double_link(ring, &a, b);

    struct chain chain = chain_for(prime);
    for (enum chain_rule rule; (rule = chain_next(&chain)) != CHAIN_END;) {
        if (rule == CHAIN_SWAP) {
            swap(&a, &b);
        } else if (rule == CHAIN_SUBTRACT) {
            add(ring, &c, a, b, c);
            swap(&b, &c);
        } else if (rule == CHAIN_HALVE_DIFFERENCE) {
            add(ring, &b, b, a, c);
            double_link(ring, &a, a);
        } else {
            point_open(ring, c.open, c.plain); /* the first C is only plain */
            add(ring, &c, c, a, b);
            double_link(ring, &a, a);
        }
    }
    point_add(ring, CURVE_SCRATCH, a.open, b.open, c.plain);
    point_copy(ring, CURVE_LOW, CURVE_SCRATCH);
}
