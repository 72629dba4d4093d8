#include "factor/pm1/stage_one.h"

#include "computation/number.h"

#include <math.h>

#define MOST_WINDOW 6

/* A wider window doubles the table, and saves a little on each of 1.44 * B1 bits. */
unsigned stage_one_window(uint64_t b1, size_t most_powers)
{
    unsigned window = 1;
    while (window < MOST_WINDOW && stage_one_powers(window + 1) <= most_powers &&
           (uint64_t)stage_one_powers(window) * (window + 1) * (window + 2) <= b1 / 2)
        window++;
    return window;
}

double stage_one_cost(uint64_t b1, unsigned window)
{
    const double multiplications = window == STAGE_ONE_TRIPLING ? 0 : 1.0 / (window + 1);
    return (double)b1 / M_LN2 * (1 + multiplications) + 1.5 * stage_one_powers(window);
}

/* lcm(1, ..., bound), which has each prime once for every power of it up to the bound. */
static void smooth_multiplier(mpz_t multiplier, uint64_t bound)
{
    mpz_t part;
    mpz_init(part);
    mpz_set_ui(multiplier, 1);
    for (unsigned degree = 1; bound >> degree > 0; degree++) {
        mpz_set_ui(part, bound);
        mpz_root(part, part, degree);
        mpz_primorial_ui(part, mpz_get_ui(part));
        mpz_mul(multiplier, multiplier, part);
    }
    mpz_clear(part);
}

void stage_one_load_base(struct ring *ring, unsigned lane, struct modulus number, uint64_t exponent)
{
    mpz_t base, wide;
    mpz_init(base);
    mpz_init_set_ui(wide, exponent);
    residue_power_of_three(base, wide, number);
    ring_load(ring, PM1_PRODUCT, lane, base);
    mpz_clears(base, wide, NULL);
}

void stage_one_begin(struct stage_one *stage, uint64_t b1_done, uint64_t b1, uint64_t factor)
{
    struct ring *ring = stage->ring;
    mpz_t earlier;
    mpz_inits(stage->exponent, earlier, NULL);
    smooth_multiplier(stage->exponent, b1);
    smooth_multiplier(earlier, b1_done);
    mpz_divexact(stage->exponent, stage->exponent, earlier);
    mpz_mul_ui(stage->exponent, stage->exponent, factor);
    mpz_clear(earlier);
    stage->bits = mpz_sizeinbase(stage->exponent, 2);
    if (stage->done == 0) {
        ring_copy(ring, PM1_POWER, PM1_PRODUCT);
        stage->done = 1;
    }
    if (stage->window == STAGE_ONE_TRIPLING)
        return;

    /* The table has the odd powers of the base. */
    ring_freeze_copy(ring, PM1_TABLE, PM1_PRODUCT);
    ring_multiply_frozen(ring, PM1_SCRATCH, PM1_TABLE, PM1_TABLE);
    ring_freeze(ring, PM1_SCRATCH);
    for (unsigned i = 1; i < stage_one_powers(stage->window); i++) {
        ring_multiply_frozen(ring, PM1_TABLE + i, PM1_TABLE + i - 1, PM1_SCRATCH);
        ring_freeze(ring, PM1_TABLE + i);
    }
}

/* Takes any zero bits, and then a window that begins and ends with a one. */
static void take_window(struct stage_one *stage)
{
    uint64_t left = stage->bits - stage->done;
    uint64_t taken = 0;
    unsigned digit = 0;
    while (taken < left && digit >> (stage->window - 1) == 0) {
        taken++;
        digit = digit << 1 | (unsigned)mpz_tstbit(stage->exponent, left - taken);
    }
    for (; digit > 0 && digit % 2 == 0; digit /= 2)
        taken--;
    ring_square(stage->ring, PM1_POWER, taken, 0);
    if (digit > 0)
        ring_multiply(stage->ring, PM1_POWER, PM1_TABLE + digit / 2);
    stage->done += taken;
}

static void take_bits(struct stage_one *stage)
{
    for (unsigned i = 0; i < MOST_WINDOW && stage->done < stage->bits; i++) {
        if (mpz_tstbit(stage->exponent, stage->bits - ++stage->done)) {
            ring_square_and_triple(stage->ring, PM1_POWER);
        } else {
            ring_square(stage->ring, PM1_POWER, 1, 0);
        }
    }
}

void stage_one_step(struct stage_one *stage)
{
    (stage->window == STAGE_ONE_TRIPLING ? take_bits : take_window)(stage);
}

void stage_one_clear(struct stage_one *stage)
{
    mpz_clear(stage->exponent);
}
