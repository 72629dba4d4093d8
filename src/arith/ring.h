/* Arithmetic modulo a few numbers at once, the same for every engine.
 *
 * A ring has numbered registers, all zero at first. A register holds one residue in each lane,
 * and lane i works modulo the i-th modulus. Operations without a lane act on all lanes.
 * One thread at a time may use a ring. */
#ifndef LLSWEEP_ARITH_RING_H
#define LLSWEEP_ARITH_RING_H

#include "arith/plan.h"
#include "arith/store.h"

/* A result with more round-off than this may be wrong: go back and take a longer transform. */
#define RING_ROUNDOFF_LIMIT 0.4

struct ring;

/* What an engine provides. Each entry is described at its ring_ function below. */
struct ring_operations {
    void (*close)(struct ring *ring);
    void (*load)(struct ring *ring, unsigned target, unsigned lane, const mpz_t value);
    bool (*read)(struct ring *ring, unsigned source, unsigned lane, mpz_t value);
    void (*copy)(struct ring *ring, unsigned target, unsigned source);
    void (*square)(struct ring *ring, unsigned target, uint64_t times, unsigned subtrahend);
    void (*square_and_triple)(struct ring *ring, unsigned target);
    void (*subtract_bit)(struct ring *ring, unsigned target, unsigned lane, uint64_t bit);
    void (*freeze)(struct ring *ring, unsigned target);
    void (*subtract)(struct ring *ring, unsigned target, unsigned minuend, unsigned subtrahend);
    void (*sum_and_difference)(struct ring *ring, unsigned target, unsigned source);
    void (*multiply)(struct ring *ring, unsigned target, unsigned frozen);
    void (*multiply_frozen)(struct ring *ring, unsigned target, unsigned first, unsigned second);
    void (*multiply_by_difference)(struct ring *ring, unsigned target, unsigned minuend,
                                   unsigned subtrahend);
    double (*take_roundoff)(struct ring *ring, unsigned lane);
    unsigned (*threads)(struct ring *ring);
    struct store *(*open_store)(struct ring *ring, struct store_size size);
};

/* The first member of each engine's own state. */
struct ring {
    const struct ring_operations *operations;
};

static inline void ring_close(struct ring *ring)
{
    ring->operations->close(ring);
}

/* `value` is in [0, modulus). The other lanes keep their values. */
static inline void ring_load(struct ring *ring, unsigned target, unsigned lane, const mpz_t value)
{
    ring->operations->load(ring, target, lane, value);
}

/* Gives the fully reduced value. False if the lane holds no number, as after a NaN. */
static inline bool ring_read(struct ring *ring, unsigned source, unsigned lane, mpz_t value)
{
    return ring->operations->read(ring, source, lane, value);
}

/* A copy of a frozen register is frozen. */
static inline void ring_copy(struct ring *ring, unsigned target, unsigned source)
{
    ring->operations->copy(ring, target, source);
}

/* x <- x^2 - subtrahend, `times` times. The subtrahend is at most 2. */
static inline void ring_square(struct ring *ring, unsigned target, uint64_t times,
                               unsigned subtrahend)
{
    ring->operations->square(ring, target, times, subtrahend);
}

/* x <- 3 x^2, at the cost of a squaring. A transform must be split for this. */
static inline void ring_square_and_triple(struct ring *ring, unsigned target)
{
    ring->operations->square_and_triple(ring, target);
}

/* x <- x - 2^bit, for any bit: the "- 2" of a shifted residue. Once between multiplications. */
static inline void ring_subtract_bit(struct ring *ring, unsigned target, unsigned lane,
                                     uint64_t bit)
{
    ring->operations->subtract_bit(ring, target, lane, bit);
}

/* Makes a register a factor for any number of multiplications. Until it is copied over, only
 * copies, sums, differences and multiplications may use it. */
static inline void ring_freeze(struct ring *ring, unsigned target)
{
    ring->operations->freeze(ring, target);
}

static inline void ring_freeze_copy(struct ring *ring, unsigned target, unsigned source)
{
    ring_copy(ring, target, source);
    ring_freeze(ring, target);
}

/* The difference of two registers, which is frozen if both are. The operands of this and the next
 * are loads or products, and not sums themselves. A product of two sums needs
 * engine_leave_headroom.
 */
static inline void ring_subtract(struct ring *ring, unsigned target, unsigned minuend,
                                 unsigned subtrahend)
{
    ring->operations->subtract(ring, target, minuend, subtrahend);
}

/* From x and y in `source` and the register after it, x + y and x - y in `target` and the one after
 * that. They are frozen if both x and y are. The pairs are the same, or else apart. */
static inline void ring_sum_and_difference(struct ring *ring, unsigned target, unsigned source)
{
    ring->operations->sum_and_difference(ring, target, source);
}

/* x <- x * frozen, at about the cost of a squaring. */
static inline void ring_multiply(struct ring *ring, unsigned target, unsigned frozen)
{
    ring->operations->multiply(ring, target, frozen);
}

/* The product of two frozen registers, which is not frozen. It takes only the way back up, so a
 * value that was frozen for other products costs less here. Any of the three may be the same. */
static inline void ring_multiply_frozen(struct ring *ring, unsigned target, unsigned first,
                                        unsigned second)
{
    ring->operations->multiply_frozen(ring, target, first, second);
}

/* x <- x * (minuend - subtrahend), for two frozen registers. The difference is never stored. */
static inline void ring_multiply_by_difference(struct ring *ring, unsigned target, unsigned minuend,
                                               unsigned subtrahend)
{
    ring->operations->multiply_by_difference(ring, target, minuend, subtrahend);
}

/* The lane's largest round-off in any operation since the last call; 0 for an exact engine. */
static inline double ring_take_roundoff(struct ring *ring, unsigned lane)
{
    return ring->operations->take_roundoff(ring, lane);
}

/* How many threads shared its latest operation. */
static inline unsigned ring_threads(struct ring *ring)
{
    return ring->operations->threads(ring);
}

/* Room for polynomials whose coefficients are residues of this ring. */
static inline struct store *ring_open_store(struct ring *ring, struct store_size size)
{
    return ring->operations->open_store(ring, size);
}

#endif
