#include "arith/gmp_ring.h"

#include "arith/gmp_store.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Between operations a residue is any value of `limbs` limbs that is at most 2^exponent. */
struct gmp_ring {
    struct ring ring;
    struct modulus modulus;
    mpz_srcptr divisor; /* takes its place unless it is NULL; residues are then fully reduced */
    mp_size_t limbs;    /* enough for bit number `exponent` */
    unsigned top_bits;  /* that bit's place in the top limb */
    mp_limb_t *product;
    mp_limb_t *registers;
    unsigned spare; /* one more of them */
};

static struct gmp_ring *own(struct ring *ring)
{
    return (struct gmp_ring *)ring;
}

static mp_limb_t *residue(const struct gmp_ring *self, unsigned index)
{
    return self->registers + (size_t)index * (size_t)self->limbs;
}

/* Mends a difference that went below zero, by adding the modulus. */
static void add_modulus(const struct gmp_ring *self, mp_limb_t *x)
{
    if (self->divisor != NULL) {
        mpn_add_n(x, x, mpz_limbs_read(self->divisor), self->limbs);
        return;
    }
    x[self->limbs - 1] += (mp_limb_t)1 << self->top_bits;
    if (self->modulus.family == FAMILY_FERMAT) {
        mpn_add_1(x, x, self->limbs, 1);
    } else if (mpn_sub_1(x, x, self->limbs, 1)) {
        add_modulus(self, x); /* 0 - 2^exponent needs it twice */
    }
}

static void subtract_small(const struct gmp_ring *self, mp_limb_t *x, mp_limb_t subtrahend)
{
    if (mpn_sub_1(x, x, self->limbs, subtrahend))
        add_modulus(self, x);
}

/* x <- product: since 2^exponent is 1 or -1, the high half is added or subtracted. */
static void fold_product(const struct gmp_ring *self, mp_limb_t *x)
{
    mp_size_t top = self->limbs - 1;
    mp_limb_t *low = self->product;
    if (self->divisor != NULL) {
        mpn_tdiv_qr(low + 2 * self->limbs, x, 0, low, 2 * self->limbs,
                    mpz_limbs_read(self->divisor), self->limbs);
        return;
    }
    mp_limb_t top_mask = ((mp_limb_t)1 << self->top_bits) - 1;
    if (self->top_bits == 0) {
        mpn_copyi(x, low + top, self->limbs);
    } else {
        mpn_rshift(x, low + top, self->limbs, self->top_bits);
        x[top] |= low[top + self->limbs] << (GMP_NUMB_BITS - self->top_bits);
    }
    low[top] &= top_mask;

    if (self->modulus.family == FAMILY_FERMAT) {
        if (mpn_sub_n(x, low, x, self->limbs))
            add_modulus(self, x);
        return;
    }
    mpn_add_n(x, low, x, self->limbs);
    mp_limb_t overflow = x[top] >> self->top_bits;
    x[top] &= top_mask;
    mpn_add_1(x, x, self->limbs, overflow);
}

static void close_ring(struct ring *ring)
{
    free(own(ring)->product);
    free(own(ring)->registers);
    free(ring);
}

static void load(struct ring *ring, unsigned target, unsigned lane, const mpz_t value)
{
    (void)lane;
    mp_limb_t *x = residue(own(ring), target);
    for (mp_size_t i = 0; i < own(ring)->limbs; i++)
        x[i] = mpz_getlimbn(value, i);
}

static void reduce(struct ring *ring, mpz_t value)
{
    if (own(ring)->divisor != NULL) {
        mpz_mod(value, value, own(ring)->divisor);
    } else {
        modulus_reduce(value, own(ring)->modulus);
    }
}

static bool read_value(struct ring *ring, unsigned source, unsigned lane, mpz_t value)
{
    (void)lane;
    struct gmp_ring *self = own(ring);
    mpn_copyi(mpz_limbs_write(value, self->limbs), residue(self, source), self->limbs);
    mpz_limbs_finish(value, self->limbs);
    reduce(ring, value);
    return true;
}

static void copy(struct ring *ring, unsigned target, unsigned source)
{
    mpn_copyi(residue(own(ring), target), residue(own(ring), source), own(ring)->limbs);
}

static void square(struct ring *ring, unsigned target, uint64_t times, unsigned subtrahend)
{
    struct gmp_ring *self = own(ring);
    mp_limb_t *x = residue(self, target);
    for (uint64_t i = 0; i < times; i++) {
        /* The first terms of a sequence are short, and at record sizes that saves seconds. */
        mp_size_t used = self->limbs;
        while (used > 1 && x[used - 1] == 0)
            used--;
        mpn_sqr(self->product, x, used);
        if (used < self->limbs)
            mpn_zero(self->product + 2 * used, 2 * (self->limbs - used));
        fold_product(self, x);
        subtract_small(self, x, subtrahend);
    }
}

static void square_and_triple(struct ring *ring, unsigned target)
{
    struct gmp_ring *self = own(ring);
    mp_limb_t *x = residue(self, target);
    square(ring, target, 1, 0);
    mpn_zero(self->product + self->limbs, self->limbs);
    self->product[self->limbs] = mpn_mul_1(self->product, x, self->limbs, 3);
    fold_product(self, x);
}

static void subtract_bit(struct ring *ring, unsigned target, unsigned lane, uint64_t bit)
{
    (void)lane;
    struct gmp_ring *self = own(ring);
    mp_limb_t *x = residue(self, target);
    uint64_t place = bit % self->modulus.exponent;
    mp_size_t limb = (mp_size_t)(place / GMP_NUMB_BITS);
    mp_limb_t amount = (mp_limb_t)1 << place % GMP_NUMB_BITS;
    bool negated = self->modulus.family == FAMILY_FERMAT && bit / self->modulus.exponent % 2 == 1;
    if (negated) {
        mpn_zero(self->product, 2 * self->limbs);
        mpn_add_1(x + limb, x + limb, self->limbs - limb, amount);
        mpn_copyi(self->product, x, self->limbs);
        fold_product(self, x);
    } else if (mpn_sub_1(x + limb, x + limb, self->limbs - limb, amount)) {
        add_modulus(self, x);
    }
}

/* An exact factor needs no preparing. */
static void freeze(struct ring *ring, unsigned target)
{
    (void)ring;
    (void)target;
}

static void subtract(struct ring *ring, unsigned target, unsigned minuend, unsigned subtrahend)
{
    struct gmp_ring *self = own(ring);
    mp_limb_t *x = residue(self, target);
    if (mpn_sub_n(x, residue(self, minuend), residue(self, subtrahend), self->limbs))
        add_modulus(self, x);
}

static void sum_and_difference(struct ring *ring, unsigned target, unsigned source)
{
    struct gmp_ring *self = own(ring);
    mpn_zero(self->product + self->limbs, self->limbs);
    self->product[self->limbs] =
        mpn_add_n(self->product, residue(self, source), residue(self, source + 1), self->limbs);
    subtract(ring, target + 1, source, source + 1);
    fold_product(self, residue(self, target));
}

static void multiply_frozen(struct ring *ring, unsigned target, unsigned first, unsigned second)
{
    struct gmp_ring *self = own(ring);
    if (first == second) {
        mpn_sqr(self->product, residue(self, first), self->limbs);
    } else {
        mpn_mul_n(self->product, residue(self, first), residue(self, second), self->limbs);
    }
    fold_product(self, residue(self, target));
}

static void multiply(struct ring *ring, unsigned target, unsigned frozen)
{
    multiply_frozen(ring, target, target, frozen);
}

static void multiply_by_difference(struct ring *ring, unsigned target, unsigned minuend,
                                   unsigned subtrahend)
{
    subtract(ring, own(ring)->spare, minuend, subtrahend);
    multiply(ring, target, own(ring)->spare);
}

static unsigned threads(struct ring *ring)
{
    (void)ring;
    return 1;
}

static double take_roundoff(struct ring *ring, unsigned lane)
{
    (void)ring;
    (void)lane;
    return 0;
}

static struct store *open_store(struct ring *ring, struct store_size size)
{
    return gmp_store_open(ring, (size_t)own(ring)->limbs, reduce, size);
}

static mp_size_t limbs_for(struct modulus modulus)
{
    return (mp_size_t)(modulus.exponent / GMP_NUMB_BITS) + 1;
}

struct engine_plan gmp_ring_plan(struct modulus modulus)
{
    double limbs = (double)limbs_for(modulus);
    size_t bytes = (size_t)limbs_for(modulus) * sizeof(mp_limb_t);
    /* Fits to Toom squaring and to GMP's own transform, which takes over near 10,000 limbs. */
    double nanoseconds = fmin(15 + 2.0 * limbs * sqrt(limbs), 18 * limbs * log2(limbs + 1024));
    return (struct engine_plan){
        .request = {.engine = ENGINE_GMP, .isa = ISA_GENERIC, .threads = 1},
        .lanes = 1,
        .seconds = 1e-9 * nanoseconds,
        .fixed_bytes = 9 * bytes, /* the product, the spare and GMP's scratch space */
        .register_bytes = bytes,
    };
}

static struct gmp_ring *open_with_limbs(size_t limbs, unsigned registers)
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
    struct gmp_ring *self = memory_allocate(1, sizeof *self);
    *self = (struct gmp_ring){
        .ring = {&operations},
        .limbs = (mp_size_t)limbs,
        .product = memory_allocate(3 * limbs + 1, sizeof(mp_limb_t)), /* and a quotient */
        .registers = memory_allocate((registers + 1) * limbs, sizeof(mp_limb_t)),
        .spare = registers,
    };
    return self;
}

struct ring *gmp_ring_open(struct modulus modulus, unsigned registers)
{
    struct gmp_ring *self = open_with_limbs((size_t)limbs_for(modulus), registers);
    self->modulus = modulus;
    self->top_bits = modulus.exponent % GMP_NUMB_BITS;
    return &self->ring;
}

struct ring *gmp_ring_open_divisor(const mpz_t divisor, unsigned registers)
{
    struct gmp_ring *self = open_with_limbs(mpz_size(divisor), registers);
    self->divisor = divisor;
    return &self->ring;
}
