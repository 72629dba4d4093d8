#include "primality/shifted_ring.h"

#include "base/memory.h"

#include <stdlib.h>

struct lane {
    struct modulus modulus;
    uint64_t period; /* the order of 2 */
    uint64_t first_shift;
    uint64_t shifts[SHIFTED_RING_MAX_REGISTERS];
};

/* Squaring doubles a shift. Modulo a Fermat number the period is a power of two, so the shift soon
 * dies; it is then renewed by a multiplication with the `renewal` register, 2^first_shift. */
struct shifted_ring {
    struct ring ring;
    struct ring *inner;
    unsigned renewal;
    unsigned lane_count;
    struct lane lanes[ENGINE_MAX_LANES];
};

static struct shifted_ring *own(struct ring *ring)
{
    return (struct shifted_ring *)ring;
}

static void add_shift(struct lane *lane, unsigned target, uint64_t shift)
{
    lane->shifts[target] = (lane->shifts[target] + shift) % lane->period;
}

static void close_ring(struct ring *ring)
{
    ring_close(own(ring)->inner);
    free(ring);
}

static void load_shifted(struct shifted_ring *self, unsigned target, unsigned lane,
                         const mpz_t value)
{
    mpz_t shifted;
    mpz_init(shifted);
    mpz_mul_2exp(shifted, value, self->lanes[lane].first_shift);
    modulus_reduce(shifted, self->lanes[lane].modulus);
    ring_load(self->inner, target, lane, shifted);
    mpz_clear(shifted);
}

static void load(struct ring *ring, unsigned target, unsigned lane, const mpz_t value)
{
    load_shifted(own(ring), target, lane, value);
    own(ring)->lanes[lane].shifts[target] = own(ring)->lanes[lane].first_shift;
}

static bool read_value(struct ring *ring, unsigned source, unsigned index, mpz_t value)
{
    const struct lane *lane = &own(ring)->lanes[index];
    if (!ring_read(own(ring)->inner, source, index, value))
        return false;
    mpz_mul_2exp(value, value, lane->period - lane->shifts[source]);
    modulus_reduce(value, lane->modulus);
    return true;
}

static void copy(struct ring *ring, unsigned target, unsigned source)
{
    struct shifted_ring *self = own(ring);
    ring_copy(self->inner, target, source);
    for (unsigned i = 0; i < self->lane_count; i++)
        self->lanes[i].shifts[target] = self->lanes[i].shifts[source];
}

/* Accounts for one squaring, and returns whether a shift has died of it. */
static bool double_shifts(struct shifted_ring *self, unsigned target)
{
    bool died = false;
    for (unsigned i = 0; i < self->lane_count; i++) {
        struct lane *lane = &self->lanes[i];
        add_shift(lane, target, lane->shifts[target]);
        died = died || (lane->modulus.family == FAMILY_FERMAT &&
                        lane->shifts[target] % lane->modulus.exponent == 0);
    }
    return died;
}

static void renew_shifts(struct shifted_ring *self, unsigned target)
{
    ring_multiply(self->inner, target, self->renewal);
    for (unsigned i = 0; i < self->lane_count; i++)
        add_shift(&self->lanes[i], target, self->lanes[i].first_shift);
}

static void square(struct ring *ring, unsigned target, uint64_t times, unsigned subtrahend)
{
    struct shifted_ring *self = own(ring);
    uint64_t owed = 0; /* the engine is faster when it is given many squarings at once */
    while (times-- > 0) {
        owed++;
        bool died = double_shifts(self, target);
        if (subtrahend == 0 && !died && times > 0)
            continue;
        ring_square(self->inner, target, owed, 0);
        owed = 0;
        for (unsigned i = 0; i < self->lane_count && subtrahend > 0; i++) {
            ring_subtract_bit(self->inner, target, i,
                              self->lanes[i].shifts[target] + subtrahend / 2);
        }
        if (died)
            renew_shifts(self, target);
    }
}

static void freeze(struct ring *ring, unsigned target)
{
    ring_freeze(own(ring)->inner, target);
}

static void multiply(struct ring *ring, unsigned target, unsigned frozen)
{
    struct shifted_ring *self = own(ring);
    ring_multiply(self->inner, target, frozen);
    for (unsigned i = 0; i < self->lane_count; i++)
        add_shift(&self->lanes[i], target, self->lanes[i].shifts[frozen]);
}

static unsigned threads(struct ring *ring)
{
    return ring_threads(own(ring)->inner);
}

static double take_roundoff(struct ring *ring, unsigned lane)
{
    return ring_take_roundoff(own(ring)->inner, lane);
}

/* The first shift is never 0 and differs by attempt. An odd one lasts longest modulo a Fermat
 * number.
 */
static struct lane lane_for(struct modulus modulus, unsigned attempt)
{
    uint64_t exponent = modulus.exponent;
    uint64_t part = exponent * attempt / 8;
    if (modulus.family == FAMILY_FERMAT) {
        return (struct lane){modulus, .period = 2 * exponent,
                             .first_shift = 2 * (part + attempt) - 1};
    }
    return (struct lane){modulus, .period = exponent,
                         .first_shift = (part + attempt - 1) % (exponent - 1) + 1};
}

uint64_t shifted_ring_first_shift(struct modulus modulus, unsigned attempt)
{
    return lane_for(modulus, attempt).first_shift;
}

struct ring *shifted_ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                               unsigned registers, unsigned attempt)
{
    static const struct ring_operations operations = {
        .close = close_ring,
        .load = load,
        .read = read_value,
        .copy = copy,
        .square = square,
        .freeze = freeze,
        .multiply = multiply,
        .take_roundoff = take_roundoff,
        .threads = threads,
    };
    bool renews = moduli[0].family == FAMILY_FERMAT;
    struct shifted_ring *self = memory_allocate(1, sizeof *self);
    self->ring.operations = &operations;
    self->inner = ring_open(plan, moduli, registers + renews);
    self->renewal = registers;
    self->lane_count = plan->lanes;

    mpz_t one;
    mpz_init_set_ui(one, 1);
    for (unsigned i = 0; i < plan->lanes; i++) {
        self->lanes[i] = lane_for(moduli[i], attempt);
        if (renews)
            load_shifted(self, self->renewal, i, one);
    }
    if (renews)
        ring_freeze(self->inner, self->renewal);
    mpz_clear(one);
    return &self->ring;
}
