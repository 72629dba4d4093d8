#include "faulty_ring.h"

#include "arith/ring.h"
#include "base/clock.h"
#include "base/memory.h"
#include "fickle_teams.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Longer than a search goes without a poll, so that its next step finds one due. */
#define SECONDS_AFTER_A_STOP 0.06

static struct fault armed;
static uint64_t countdown; /* squarings to the next strike, or 0 */
static uint64_t strikes;

/* The fast engine's registers are the block of this size that it takes while a ring is opened. */
static _Thread_local size_t sought_bytes;
static _Thread_local void *sought_block;

static _Thread_local struct crowd crowd;

void fault_arm(struct fault fault)
{
    armed = fault;
    countdown = fault.after;
    strikes = 0;
}

uint64_t fault_strikes(void)
{
    return strikes;
}

struct crowd fault_crowd(void)
{
    return crowd;
}

static void send_stop(void)
{
    kill(getpid(), SIGUSR1);
    for (double until = clock_seconds() + SECONDS_AFTER_A_STOP; clock_seconds() < until;)
        clock_sleep(SECONDS_AFTER_A_STOP);
}

void fault_count_step(void)
{
    if (armed.kind == FAULT_STOP && countdown > 0 && --countdown == 0)
        send_stop();
}

struct faulty_ring {
    struct ring ring;
    struct ring *inner;
    unsigned lanes, registers;
    struct modulus moduli[ENGINE_MAX_LANES];
    unsigned char *memory; /* of the fast engine's registers, or NULL */
    size_t register_bytes;
    double roundoff[ENGINE_MAX_LANES]; /* to be reported in place of the true one, or 0 */
};

static struct faulty_ring *own(struct ring *ring)
{
    return (struct faulty_ring *)ring;
}

static void strike_value(struct faulty_ring *self, unsigned target, unsigned lane)
{
    mpz_t value;
    mpz_init(value);
    if (armed.kind != FAULT_ZERO && ring_read(self->inner, target, lane, value)) {
        mpz_combit(value, (armed.bit + strikes) % self->moduli[lane].exponent);
        modulus_reduce(value, self->moduli[lane]);
    }
    ring_load(self->inner, target, lane, value);
    mpz_clear(value);
    if (armed.kind == FAULT_NAN || armed.kind == FAULT_ROUNDOFF)
        self->roundoff[lane] = armed.kind == FAULT_NAN ? NAN : 0.4375;
}

static void strike_thread(void)
{
    if (armed.kind == FAULT_GREED) {
        void *(*allocate)(size_t);
        mp_get_memory_functions(&allocate, NULL, NULL);
        allocate((size_t)1 << 60);
    }
    double until = armed.bit > 0 ? clock_seconds() + 1e-3 * (double)armed.bit : INFINITY;
    while (clock_seconds() < until) {
        if (armed.kind != FAULT_SPIN)
            clock_sleep(fmin(until - clock_seconds(), 1000));
    }
}

static void strike(struct faulty_ring *self)
{
    unsigned lane = armed.lane % self->lanes;
    unsigned target = armed.target % self->registers;
    size_t first = target * self->register_bytes;
    uint64_t bit = armed.bit + strikes;
    if (armed.kind == FAULT_STOP) {
        send_stop();
    } else if (armed.kind == FAULT_CROWD) {
        double alone = 1e-3 * (double)armed.bit * self->lanes;
        crowd.seconds += ring_threads(self->inner) > 1 ? alone / 4 : alone;
    } else if (armed.kind == FAULT_FREEZE) {
        raise(SIGSTOP);
    } else if (armed.kind >= FAULT_HANG) {
        strike_thread();
    } else if (self->memory != NULL && armed.kind == FAULT_NAN) {
        memcpy(self->memory + first + lane * sizeof(double), &(double){NAN}, sizeof(double));
    } else if (self->memory != NULL && armed.kind == FAULT_MEMORY) {
        self->memory[first + bit / 8 % self->register_bytes] ^= (unsigned char)(1 << bit % 8);
    } else {
        strike_value(self, target, lane);
    }
    countdown = ++strikes < armed.times ? armed.after : 0;
}

static void square(struct ring *ring, unsigned target, uint64_t times, unsigned subtrahend)
{
    while (countdown > 0 && countdown <= times) {
        ring_square(own(ring)->inner, target, countdown, subtrahend);
        times -= countdown;
        strike(own(ring));
    }
    if (times > 0)
        ring_square(own(ring)->inner, target, times, subtrahend);
    if (countdown > 0)
        countdown -= times;
}

static void square_and_triple(struct ring *ring, unsigned target)
{
    ring_square_and_triple(own(ring)->inner, target);
    if (countdown > 0 && --countdown == 0)
        strike(own(ring));
}

static unsigned threads(struct ring *ring)
{
    return ring_threads(own(ring)->inner);
}

static struct store *open_store(struct ring *ring, struct store_size size)
{
    return ring_open_store(own(ring)->inner, size);
}

static double take_roundoff(struct ring *ring, unsigned lane)
{
    double roundoff = ring_take_roundoff(own(ring)->inner, lane);
    double feigned = own(ring)->roundoff[lane];
    if (!isnan(feigned))
        own(ring)->roundoff[lane] = 0;
    return feigned != 0 ? feigned : roundoff;
}

static void load(struct ring *ring, unsigned target, unsigned lane, const mpz_t value)
{
    if (isnan(own(ring)->roundoff[lane]))
        own(ring)->roundoff[lane] = 0;
    ring_load(own(ring)->inner, target, lane, value);
}

static bool read_value(struct ring *ring, unsigned source, unsigned lane, mpz_t value)
{
    return !isnan(own(ring)->roundoff[lane]) && ring_read(own(ring)->inner, source, lane, value);
}

static void close_ring(struct ring *ring)
{
    ring_close(own(ring)->inner);
    free(ring);
}

static void copy(struct ring *ring, unsigned target, unsigned source)
{
    ring_copy(own(ring)->inner, target, source);
}

static void subtract_bit(struct ring *ring, unsigned target, unsigned lane, uint64_t bit)
{
    ring_subtract_bit(own(ring)->inner, target, lane, bit);
}

static void freeze(struct ring *ring, unsigned target)
{
    ring_freeze(own(ring)->inner, target);
}

static void subtract(struct ring *ring, unsigned target, unsigned minuend, unsigned subtrahend)
{
    ring_subtract(own(ring)->inner, target, minuend, subtrahend);
}

static void sum_and_difference(struct ring *ring, unsigned target, unsigned source)
{
    ring_sum_and_difference(own(ring)->inner, target, source);
}

static void multiply(struct ring *ring, unsigned target, unsigned frozen)
{
    ring_multiply(own(ring)->inner, target, frozen);
    fault_count_step();
}

static void multiply_frozen(struct ring *ring, unsigned target, unsigned first, unsigned second)
{
    ring_multiply_frozen(own(ring)->inner, target, first, second);
    if (first != second) {
        fault_count_step();
    } else if (countdown > 0 && --countdown == 0) {
        strike(own(ring));
    }
}

static void multiply_by_difference(struct ring *ring, unsigned target, unsigned minuend,
                                   unsigned subtrahend)
{
    ring_multiply_by_difference(own(ring)->inner, target, minuend, subtrahend);
    fault_count_step();
}

/* The linker's names for the true functions and for what takes their place. */
void *true_pages_allocate(size_t bytes) __asm__("__real_pages_allocate");
void *watched_pages_allocate(size_t bytes) __asm__("__wrap_pages_allocate");
struct ring *true_ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                            unsigned registers) __asm__("__real_ring_open");
struct ring *faulty_ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                              unsigned registers) __asm__("__wrap_ring_open");

void *watched_pages_allocate(size_t bytes)
{
    void *block = true_pages_allocate(bytes);
    if (bytes == sought_bytes && sought_block == NULL)
        sought_block = block;
    return block;
}

struct ring *faulty_ring_open(const struct engine_plan *plan, const struct modulus *moduli,
                              unsigned registers)
{
    static const struct ring_operations operations = {
        .close = close_ring,
        .load = load,
        .read = read_value,
        .copy = copy,
        .square = square,
        .square_and_triple = square_and_triple,
        .subtract_bit = subtract_bit,
        .freeze = freeze,
        .subtract = subtract,
        .sum_and_difference = sum_and_difference,
        .multiply = multiply,
        .multiply_frozen = multiply_frozen,
        .multiply_by_difference = multiply_by_difference,
        .take_roundoff = take_roundoff,
        .threads = threads,
        .open_store = open_store,
    };
    sought_bytes = registers * plan->register_bytes;
    sought_block = NULL;
    struct engine_plan changed = *plan;
    fickle_teams_offer(&changed.request);
    struct ring *inner = true_ring_open(&changed, moduli, registers);
    if (countdown == 0)
        return inner;
    if (plan->shape.length > 0 && sought_block == NULL)
        abort(); /* the engine has changed how it allocates */
    crowd.has_ring = armed.kind == FAULT_CROWD;
    struct faulty_ring *self = memory_allocate(1, sizeof *self);
    *self = (struct faulty_ring){
        .ring = {&operations},
        .inner = inner,
        .lanes = plan->lanes,
        .registers = registers,
        .memory = sought_block,
        .register_bytes = plan->register_bytes,
    };
    memcpy(self->moduli, moduli, plan->lanes * sizeof *moduli);
    return &self->ring;
}
