#include "arith/fft/fft_ring.h"

#include "arith/fft/fft_store.h"
#include "arith/fft/pages.h"
#include "arith/fft/product.h"
#include "arith/fft/words.h"
#include "base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct fft_ring {
    struct ring ring;
    struct multiplier multiplier;
    size_t register_doubles;
    double *registers;
};

static struct fft_ring *own(struct ring *ring)
{
    return (struct fft_ring *)ring;
}

static double *data_of(const struct fft_ring *self, unsigned index)
{
    return self->registers + index * self->register_doubles;
}

/* For all but products. It finishes every register, and not only this one. */
static double *finished_data_of(struct fft_ring *self, unsigned index)
{
    multiplier_finish(&self->multiplier);
    return data_of(self, index);
}

static struct carry_pass top_of(struct fft_ring *self, unsigned index)
{
    return multiplier_top(&self->multiplier, finished_data_of(self, index));
}

/* One product of a register with itself, for the caller to vary. */
static struct products products_of(struct ring *ring, enum product product, unsigned target)
{
    double *data = data_of(own(ring), target);
    return (struct products){product, .data = data, .factor = data, .times = 1};
}

static void square(struct ring *ring, unsigned target, uint64_t times, unsigned subtrahend)
{
    struct products products = products_of(ring, PRODUCT_SQUARE, target);
    products.times = times;
    products.addend = -(double)subtrahend;
    multiplier_run(&own(ring)->multiplier, &products);
}

static void square_and_triple(struct ring *ring, unsigned target)
{
    assert(shape_is_split(own(ring)->multiplier.transform.shape));
    struct products products = products_of(ring, PRODUCT_SQUARE, target);
    products.triples = true;
    multiplier_run(&own(ring)->multiplier, &products);
}

static void freeze(struct ring *ring, unsigned target)
{
    const struct products products = products_of(ring, PRODUCT_FREEZE, target);
    multiplier_run(&own(ring)->multiplier, &products);
}

static void multiply(struct ring *ring, unsigned target, unsigned frozen)
{
    struct products products = products_of(ring, PRODUCT_MULTIPLY, target);
    products.factor = data_of(own(ring), frozen);
    multiplier_run(&own(ring)->multiplier, &products);
}

static void multiply_by_difference(struct ring *ring, unsigned target, unsigned minuend,
                                   unsigned subtrahend)
{
    struct products products = products_of(ring, PRODUCT_MULTIPLY, target);
    products.factor = data_of(own(ring), minuend);
    products.subtrahend = data_of(own(ring), subtrahend);
    multiplier_run(&own(ring)->multiplier, &products);
}

static void multiply_frozen(struct ring *ring, unsigned target, unsigned first, unsigned second)
{
    const bool swapped = second == target; /* the factor has to outlast the other's copy */
    struct products products =
        products_of(ring, first == second ? PRODUCT_SQUARE : PRODUCT_MULTIPLY, target);
    products.factor = data_of(own(ring), swapped ? first : second);
    products.frozen_data = data_of(own(ring), swapped ? second : first);
    multiplier_run(&own(ring)->multiplier, &products);
}

static void load(struct ring *ring, unsigned target, unsigned lane, const mpz_t value)
{
    struct carry_pass top = top_of(own(ring), target);
    words_load(own(ring)->multiplier.kernel, &top, lane, value);
}

static bool read_value(struct ring *ring, unsigned source, unsigned lane, mpz_t value)
{
    struct carry_pass top = top_of(own(ring), source);
    return words_read(own(ring)->multiplier.kernel, &top, lane, value);
}

static void subtract_bit(struct ring *ring, unsigned target, unsigned lane, uint64_t bit)
{
    multiplier_subtract_bit(&own(ring)->multiplier, data_of(own(ring), target), lane, bit);
}

static void copy(struct ring *ring, unsigned target, unsigned source)
{
    struct fft_ring *self = own(ring);
    memmove(finished_data_of(self, target), data_of(self, source),
            self->register_doubles * sizeof(double));
}

static void subtract(struct ring *ring, unsigned target, unsigned minuend, unsigned subtrahend)
{
    struct fft_ring *self = own(ring);
    self->multiplier.kernel->leaves->subtract(finished_data_of(self, target),
                                              data_of(self, minuend), data_of(self, subtrahend),
                                              self->register_doubles);
}

static void sum_and_difference(struct ring *ring, unsigned target, unsigned source)
{
    struct fft_ring *self = own(ring);
    self->multiplier.kernel->leaves->sum_and_difference(
        finished_data_of(self, target), data_of(self, source), self->register_doubles);
}

static double take_roundoff(struct ring *ring, unsigned lane)
{
    return multiplier_take_roundoff(&own(ring)->multiplier, lane);
}

static unsigned threads(struct ring *ring)
{
    return own(ring)->multiplier.members;
}

static struct store *open_store(struct ring *ring, struct store_size size)
{
    return fft_store_open(&own(ring)->multiplier, own(ring)->registers, size);
}

static void close_ring(struct ring *ring)
{
    struct fft_ring *self = own(ring);
    multiplier_clear(&self->multiplier);
    free(self->registers);
    free(self);
}

struct ring *fft_ring_open(const struct engine_plan *plan, const struct modulus *moduli,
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
    const struct shape shape = plan->shape;
    size_t register_bytes = transform_register_bytes(shape);
    struct fft_ring *self = memory_allocate(1, sizeof *self);
    *self = (struct fft_ring){
        .ring = {&operations},
        .register_doubles = register_bytes / sizeof(double),
        .registers = pages_allocate(registers * register_bytes),
    };

    uint32_t exponents[MAX_VECTOR_LANES];
    for (unsigned lane = 0; lane < shape.lanes; lane++)
        exponents[lane] = moduli[lane < plan->lanes ? lane : 0].exponent;
    multiplier_init(&self->multiplier, &plan->request, shape, exponents);
    return &self->ring;
}
