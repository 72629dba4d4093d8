/* Polynomials whose coefficients are the residues of a ring, the same for every engine.
 *
 * A store has numbered slots, each for one coefficient in every lane. A polynomial names the slots
 * that hold it, so it can be read backwards, mirrored or rotated without moving anything.
 *
 *                       store_put             store_multiply             store_take
 *     frozen register ------------> a slot ------------------> a slot -------------> register
 *
 * A frozen register is one that is prepared for multiplying; see ring_freeze. The coefficients of a
 * product have oversized words, so each must be taken, frozen and put again before it enters
 * another product. Taking checks the round-off, as every product of the ring does. */
#ifndef LLSWEEP_ARITH_STORE_H
#define LLSWEEP_ARITH_STORE_H

#include <stdbool.h>
#include <stddef.h>

struct slots {
    size_t first, count;
    bool descend; /* from the first, if they do not ascend */
};

/* Its coefficients from the constant up: those in `low`, and then any in `high`. */
struct polynomial {
    struct slots low, high;
};

static inline struct polynomial polynomial_at(size_t first, size_t count)
{
    return (struct polynomial){.low = {first, count, false}};
}

static inline size_t polynomial_count(const struct polynomial *polynomial)
{
    return polynomial->low.count + polynomial->high.count;
}

static inline size_t polynomial_slot(const struct polynomial *polynomial, size_t power)
{
    const bool is_low = power < polynomial->low.count;
    const struct slots *slots = is_low ? &polynomial->low : &polynomial->high;
    const size_t steps = is_low ? power : power - polynomial->low.count;
    return slots->descend ? slots->first - steps : slots->first + steps;
}

/* The target gets as many coefficients of a * b as it has slots, from that of X^lowest up. It may
 * overlap both factors. */
struct polynomial_product {
    struct polynomial target, a, b;
    size_t lowest;
    enum {
        TARGET_IS_PRODUCT,
        TARGET_IS_MINUS_PRODUCT,
        TARGET_LOSES_PRODUCT, /* it is subtracted from what the target holds */
    } effect;
};

/* The length of the shortest cyclic convolution that leaves the wanted coefficients unspoilt. */
static inline size_t product_length(const struct polynomial_product *product)
{
    const size_t a = polynomial_count(&product->a), b = polynomial_count(&product->b);
    const size_t end = product->lowest + polynomial_count(&product->target);
    const size_t unwrapped = a + b - 1 - product->lowest, factor = a > b ? a : b;
    const size_t length = end > unwrapped ? end : unwrapped;
    return length > factor ? length : factor;
}

struct store_size {
    size_t slots;
    size_t longest; /* product_length */
    size_t terms;   /* the most in the sum for one coefficient; see engine_leave_room_for_sums */
};

/* Asked now and then during a long product, which ends unfinished at the first false. */
struct interruption {
    bool (*go_on)(void *context);
    void *context;
};

struct store;

struct store_operations {
    void (*close)(struct store *store);
    void (*put)(struct store *store, size_t slot, unsigned frozen);
    void (*take)(struct store *store, unsigned target, size_t slot);
    bool (*multiply)(struct store *store, const struct polynomial_product *product,
                     struct interruption interruption);
};

/* The first member of each engine's own state. ring_open_store makes one. */
struct store {
    const struct store_operations *operations;
};

/* Before its ring is closed. */
static inline void store_close(struct store *store)
{
    store->operations->close(store);
}

static inline void store_put(struct store *store, size_t slot, unsigned frozen)
{
    store->operations->put(store, slot, frozen);
}

/* The target is not frozen, and the slot keeps its value. */
static inline void store_take(struct store *store, unsigned target, size_t slot)
{
    store->operations->take(store, target, slot);
}

/* False if it was interrupted, which leaves the target's slots with no meaning. */
static inline bool store_multiply(struct store *store, const struct polynomial_product *product,
                                  struct interruption interruption)
{
    return store->operations->multiply(store, product, interruption);
}

#endif
