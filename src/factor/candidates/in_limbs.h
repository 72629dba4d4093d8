/* Tests a group of candidates q of up to 60 bits in Montgomery's arithmetic. Vectors multiply only
 * 32 bits by 32, so a number is low + high * 2^32. Both limbs are signed, so that no sum of two
 * products overflows. */
#ifndef LLSWEEP_FACTOR_CANDIDATES_IN_LIMBS_H
#define LLSWEEP_FACTOR_CANDIDATES_IN_LIMBS_H

#include "factor/candidates/group.h"
#include "factor/candidates/montgomery.h"
#include "factor/candidates/progression.h"

typedef uint64_t vec_words __attribute__((vector_size(sizeof(vec))));

struct limbed_modulus {
    vec_bits q, high;
    vec_bits inverse; /* of q modulo 2^32 */
};

/* In the low half, which is all that a product reads. The low limb is there already. */
INLINE vec_bits high_limb(vec_bits n)
{
    return (vec_bits)((vec_words)(n + (INT64_C(1) << 31)) >> 32);
}

/* Newton's iteration doubles the 5 correct bits of the first guess. */
INLINE struct limbed_modulus limbed(vec_bits q)
{
    vec_bits inverse = (q + q + q) ^ 2;
    UNROLLED_FOR (int i = 0; i < 3; i++)
        inverse = vec_multiply_halves(inverse, 2 - vec_multiply_halves(q, inverse));
    return (struct limbed_modulus){q, high_limb(q), inverse};
}

/* (n - multiple * q) / 2^32, for the multiple that makes the division exact. */
INLINE vec_bits drop_limb(vec_bits n, const struct limbed_modulus *modulus)
{
    const vec_bits multiple = vec_multiply_halves(n, modulus->inverse);
    return vec_high_half(n - vec_multiply_halves(multiple, modulus->q)) -
           vec_multiply_halves(multiple, modulus->high);
}

/* x <- 2^doubling * x^2 / 2^64. Before the doubling that is at most about q / 2 + x^2 / 2^64, so
 * |x| stays below 1.2 q. The second half runs some vectors behind the first, so that it need not
 * wait for it. Inlined, this would copy its arrays in vain. */
__attribute__((noinline)) static void square_limbs(vec_bits *x, uint64_t doubling,
                                                   const struct limbed_modulus *moduli)
{
    const unsigned lag = 3;
    const vec_words shift = doubling + (vec_words){0};
    vec_bits middle[CHAINS], top[CHAINS];
    UNROLLED_FOR (unsigned turn = 0; turn < CHAINS + lag; turn++) {
        unsigned i = turn;
        if (i < CHAINS) {
            const vec_bits high = high_limb(x[i]);
            middle[i] = drop_limb(vec_multiply_halves(x[i], x[i]), &moduli[i]) +
                        vec_multiply_halves(x[i], high + high);
            top[i] = vec_multiply_halves(high, high);
        }
        i -= lag;
        if (i < CHAINS)
            x[i] = (vec_bits)((vec_words)(drop_limb(middle[i], &moduli[i]) + top[i]) << shift);
    }
}

static unsigned test_in_limbs(const struct montgomery_ladder *ladder,
                              const struct progression *terms, const uint32_t *offsets)
{
    struct limbed_modulus moduli[CHAINS];
    vec_bits x[CHAINS], matches[CHAINS];
    const vec_bits stride = (int64_t)terms->stride + (vec_bits){0};
    for (unsigned i = 0; i < CHAINS; i++) {
        const vec_bits offset = CONVERT_LANES(load_offsets(offsets, i), vec_bits);
        const vec_words above = (vec_words)vec_multiply_halves(offset, high_limb(stride)) << 32;
        moduli[i] =
            limbed((int64_t)terms->first + vec_multiply_halves(offset, stride) + (vec_bits)above);
        x[i] = (int64_t)ladder->start + (vec_bits){0};
    }
    for (unsigned step = 0; step < ladder->steps; step++)
        square_limbs(x, ladder->doublings >> step & 1, moduli);
    for (unsigned i = 0; i < CHAINS; i++) {
        const vec_bits excess = x[i] - ladder->wanted;
        matches[i] = (excess == 0) | (excess == moduli[i].q) | (excess == -moduli[i].q);
    }
    return first_match(matches);
}

#endif
