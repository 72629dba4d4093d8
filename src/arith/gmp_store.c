#include "arith/gmp_store.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* In lengths of the longest product: both factors and their product take up to four, and GMP's
 * transform three times the product again. */
#define WORKING_LENGTHS 11

struct gmp_store {
    struct store store;
    struct ring *ring;
    void (*reduce)(struct ring *ring, mpz_t value);
    size_t limbs;
    mp_limb_t *slots;
    mpz_t value;
};

static struct gmp_store *own(struct store *store)
{
    return (struct gmp_store *)store;
}

/* A sum of up to 2^64 products fits in so many limbs. */
static size_t spacing_for(size_t limbs)
{
    return 2 * limbs + 1;
}

static mp_limb_t *slot_at(const struct gmp_store *self, size_t slot)
{
    return self->slots + slot * self->limbs;
}

static void write_value(const struct gmp_store *self, size_t slot)
{
    for (size_t i = 0; i < self->limbs; i++)
        slot_at(self, slot)[i] = mpz_getlimbn(self->value, (mp_size_t)i);
}

static void put(struct store *store, size_t slot, unsigned frozen)
{
    ring_read(own(store)->ring, frozen, 0, own(store)->value);
    write_value(own(store), slot);
}

static void take(struct store *store, unsigned target, size_t slot)
{
    struct gmp_store *self = own(store);
    mpz_t view;
    ring_load(self->ring, target, 0,
              mpz_roinit_n(view, slot_at(self, slot), (mp_size_t)self->limbs));
}

/* The caller frees it. */
static mp_limb_t *as_integer(const struct gmp_store *self, const struct polynomial *polynomial)
{
    const size_t spacing = spacing_for(self->limbs), count = polynomial_count(polynomial);
    mp_limb_t *integer = memory_allocate(count * spacing, sizeof *integer);
    for (size_t power = 0; power < count; power++) {
        mpn_copyi(integer + power * spacing, slot_at(self, polynomial_slot(polynomial, power)),
                  (mp_size_t)self->limbs);
    }
    return integer;
}

static mp_limb_t *whole_product(const struct gmp_store *self, const struct polynomial *a,
                                const struct polynomial *b)
{
    if (polynomial_count(a) < polynomial_count(b))
        return whole_product(self, b, a);
    const size_t spacing = spacing_for(self->limbs);
    const size_t longer = polynomial_count(a) * spacing, shorter = polynomial_count(b) * spacing;
    mp_limb_t *first = as_integer(self, a), *second = as_integer(self, b);
    mp_limb_t *product = memory_resize(NULL, longer + shorter, sizeof *product);
    mpn_mul(product, first, (mp_size_t)longer, second, (mp_size_t)shorter);
    free(first);
    free(second);
    return product;
}

/* GMP cannot be interrupted. */
static bool multiply(struct store *store, const struct polynomial_product *product,
                     struct interruption interruption)
{
    (void)interruption;
    struct gmp_store *self = own(store);
    const size_t spacing = spacing_for(self->limbs);
    mp_limb_t *sums = whole_product(self, &product->a, &product->b);
    for (size_t i = 0; i < polynomial_count(&product->target); i++) {
        const size_t slot = polynomial_slot(&product->target, i);
        mpz_t view;
        mpz_set(self->value,
                mpz_roinit_n(view, sums + (product->lowest + i) * spacing, (mp_size_t)spacing));
        if (product->effect != TARGET_IS_PRODUCT)
            mpz_neg(self->value, self->value);
        if (product->effect == TARGET_LOSES_PRODUCT) {
            mpz_add(self->value, self->value,
                    mpz_roinit_n(view, slot_at(self, slot), (mp_size_t)self->limbs));
        }
        self->reduce(self->ring, self->value);
        write_value(self, slot);
    }
    free(sums);
    return true;
}

static void close_store(struct store *store)
{
    mpz_clear(own(store)->value);
    free(own(store)->slots);
    free(store);
}

struct store *gmp_store_open(struct ring *ring, size_t limbs,
                             void (*reduce)(struct ring *ring, mpz_t value), struct store_size size)
{
    static const struct store_operations operations = {close_store, put, take, multiply};
    struct gmp_store *self = memory_allocate(1, sizeof *self);
    *self = (struct gmp_store){{&operations},
                               ring,
                               reduce,
                               limbs,
                               .slots = memory_allocate(size.slots * limbs, sizeof(mp_limb_t))};
    mpz_init(self->value);
    return &self->store;
}

size_t gmp_store_bytes(size_t limbs, struct store_size size)
{
    return (size.slots * limbs + WORKING_LENGTHS * size.longest * spacing_for(limbs)) *
           sizeof(mp_limb_t);
}

double gmp_store_seconds(size_t limbs, size_t length)
{
    const double all = (double)(length * spacing_for(limbs));
    return 1e-9 * fmin(2.0 * all * sqrt(all), 18 * all * log2(all + 1024));
}
