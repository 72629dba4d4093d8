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

void words_subtract_bit(const struct kernel *kernel, const struct carry_pass *target, unsigned lane,
                        uint64_t bit);

#endif
