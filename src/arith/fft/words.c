#include "arith/fft/words.h"

#include "arith/modulus.h"

#include <math.h>

_Static_assert(GMP_NUMB_BITS == 64, "words are packed into 64-bit limbs");

/* Where one number's words lie in a register. */
struct placement {
    struct modulus modulus;
    size_t rows, lanes;
    size_t first_lane, end_lane;
    struct word_cursor cursors[2 * MAX_RADIX]; /* for each row, at first on its first word */
};

static struct placement place(const struct carry_pass *pass, unsigned lane)
{
    struct shape shape = pass->transform->shape;
    struct placement placement = {
        .modulus = {shape.negacyclic ? FAMILY_FERMAT : FAMILY_MERSENNE,
                    pass->weights->exponents[lane]},
        .rows = shape_rows(shape),
        .lanes = shape.lanes,
        .first_lane = lane,
        .end_lane = shape_is_split(shape) ? shape.lanes : lane + 1,
    };
    for (size_t row = 0; row < placement.rows; row++) {
        placement.cursors[row] = word_cursor_at(placement.modulus.exponent, shape.length,
                                                shape.length / placement.rows * row);
    }
    return placement;
}

static int64_t bits_at(const mpz_t value, uint64_t bit, unsigned width)
{
    mp_size_t limb = (mp_size_t)(bit / 64);
    uint64_t low = mpz_getlimbn(value, limb) >> bit % 64;
    uint64_t high = mpz_getlimbn(value, limb + 1) << 1 << (63 - bit % 64);
    return (int64_t)((low | high) & ((UINT64_C(1) << width) - 1));
}

/* A word whose top bit is set goes negative and lends 1 to the next, so no carry has to travel. */
static double next_balanced_word(const mpz_t value, struct word_cursor *cursor, bool negacyclic,
                                 uint32_t exponent)
{
    uint64_t bit = cursor->bit;
    unsigned width = word_cursor_advance(cursor);
    int64_t word = bits_at(value, bit, width);
    word -= word >> (width - 1) << width;
    if (bit > 0)
        return (double)(word + bits_at(value, bit - 1, 1));
    /* Bit number `exponent` is set only in the residue -1 of a Fermat number. */
    int64_t wrapped = bits_at(value, exponent - 1, 1) + bits_at(value, exponent, 1);
    return (double)(negacyclic ? word - wrapped : word + wrapped);
}

void words_load(const struct kernel *kernel, const struct carry_pass *target, unsigned lane,
                const mpz_t value)
{
    const struct transform *transform = target->transform;
    struct placement at = place(target, lane);
    size_t vectors = transform_register_bytes(transform->shape) / sizeof(double) / at.lanes;
    for (size_t vector = 0; vector < vectors; vector++) {
        for (size_t i = at.first_lane; i < at.end_lane; i++)
            target->data[vector * at.lanes + i] = 0;
    }

    struct column words = {0};
    for (size_t column = 0; column < transform->columns; column++) {
        for (size_t row = 0; row < at.rows; row++) {
            for (size_t i = at.first_lane; i < at.end_lane; i++) {
                words.words[row * at.lanes + i] = next_balanced_word(
                    value, &at.cursors[row], transform->shape.negacyclic, at.modulus.exponent);
            }
        }
        kernel->top->add_words(target, column, &words);
    }
}

/* Adds a word to its row's carry, and moves the low bits of that into `limbs`. */
static bool deposit_word(mp_limb_t *limbs, struct word_cursor *cursor, int64_t *carry, double word)
{
    if (!(fabs(word) < 0x1p40))
        return false;
    int64_t integer = (int64_t)(word + copysign(0.5, word));
    uint64_t bit = cursor->bit;
    unsigned width = word_cursor_advance(cursor);
    *carry += integer;
    uint64_t bits = (uint64_t)*carry & ((UINT64_C(1) << width) - 1);
    *carry >>= width;
    limbs[bit / 64] |= bits << bit % 64;
    limbs[bit / 64 + 1] |= bits >> 1 >> (63 - bit % 64);
    return fabs(word - (double)integer) < 0.01;
}

bool words_read(const struct kernel *kernel, const struct carry_pass *source, unsigned lane,
                mpz_t value)
{
    struct placement at = place(source, lane);
    mp_size_t size = (mp_size_t)(at.modulus.exponent / 64) + 2;
    mp_limb_t *limbs = mpz_limbs_write(value, size);
    mpn_zero(limbs, size);

    int64_t carries[2 * MAX_RADIX] = {0};
    bool sound = true;
    for (size_t column = 0; column < source->transform->columns; column++) {
        struct column words;
        kernel->top->get_words(source, column, &words);
        for (size_t row = 0; row < at.rows; row++) {
            for (size_t i = at.first_lane; i < at.end_lane; i++) {
                sound &= deposit_word(limbs, &at.cursors[row], &carries[row],
                                      words.words[row * at.lanes + i]);
            }
        }
    }
    mpz_limbs_finish(value, size);

    mpz_t carry;
    mpz_init(carry);
    for (size_t row = 0; row < at.rows; row++) {
        mpz_set_si(carry, carries[row]);
        mpz_mul_2exp(carry, carry, at.cursors[row].bit);
        mpz_add(value, value, carry);
    }
    mpz_clear(carry);
    modulus_reduce(value, at.modulus);
    return sound;
}

struct word_change words_without_bit(const struct carry_pass *target, unsigned lane, uint64_t bit)
{
    struct shape shape = target->transform->shape;
    uint32_t exponent = target->weights->exponents[lane];
    double sign = shape.negacyclic && bit / exponent % 2 == 1 ? 1 : -1;
    bit %= exponent;

    size_t word = bit * shape.length / exponent, row_words = shape.length / shape_rows(shape);
    size_t row = word / row_words, column = word % row_words;
    if (shape_is_split(shape)) {
        lane = (unsigned)(column % shape.lanes);
        column /= shape.lanes;
    }
    return (struct word_change){
        column, row * shape.lanes + lane,
        ldexp(sign, (int)(bit - word_cursor_at(exponent, shape.length, word).bit))};
}

void words_change(const struct kernel *kernel, const struct carry_pass *target,
                  const struct word_change *change)
{
    struct column words = {0};
    words.words[change->place] = change->amount;
    kernel->top->add_words(target, change->column, &words);
}
