/* Between GMP's integers and a register of the transform. */
#ifndef LLSWEEP_ARITH_FFT_WORDS_H
#define LLSWEEP_ARITH_FFT_WORDS_H

#include "arith/fft/kernel.h"

#include <gmp.h>

/* `lane` is 0 for a split transform, which has one number. */
void words_load(const struct kernel *kernel, const struct carry_pass *target, unsigned lane,
                const mpz_t value);

/* False unless every word is an integer of a likely size. */
bool words_read(const struct kernel *kernel, const struct carry_pass *source, unsigned lane,
                mpz_t value);

/* A number to be added to one word. */
struct word_change {
    size_t column, place; /* the place is in a `struct column` */
    double amount;
};

struct word_change words_without_bit(const struct carry_pass *target, unsigned lane, uint64_t bit);
void words_change(const struct kernel *kernel, const struct carry_pass *target,
                  const struct word_change *change);

#endif
