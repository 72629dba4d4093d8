/* llsweep: primality tests of Mersenne numbers, Fermat numbers and other integers.
 *
 * Each call runs on the calling thread, with the fastest engine and all error checks, and returns
 * when its test is done. The library needs no set-up and no MPI, keeps nothing of a caller's, and
 * may be called from several threads at once. Link with `pkg-config --cflags --libs llsweep`. */
#ifndef LLSWEEP_H
#define LLSWEEP_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Unless a function returns LLSWEEP_OK, it leaves its results untouched. */
enum llsweep_status {
    LLSWEEP_OK = 0,
    LLSWEEP_BAD_INPUT = 1,
    LLSWEEP_TOO_LARGE = 2, /* the test would not fit in memory */
    LLSWEEP_UNTRUSTED = 3  /* its error checks kept failing: suspect the hardware */
};

enum llsweep_verdict {
    LLSWEEP_COMPOSITE = 1,
    LLSWEEP_PROBABLE_PRIME = 2,
    LLSWEEP_PRIME = 3
};

struct llsweep_result {
    enum llsweep_verdict verdict;
    int lehmer;          /* the Lehmer symbol, 1 or -1, of a Mersenne prime above 3; else 0 */
    uint64_t iterations; /* squarings; 0 when the verdict needed none, as for 2^15-1 */
    uint64_t res64;      /* the low 64 bits of the final residue, if there were squarings */
};

/* Such as "1.2.0". */
const char *llsweep_version(void);

/* The Lucas-Lehmer test of 2^p-1, for p from 2. `start` is an integer in decimal, "2/3", or NULL
 * for 4. A start that is not valid for p is bad input. */
enum llsweep_status llsweep_lucas_lehmer(uint32_t p, const char *start,
                                         struct llsweep_result *result);

/* The base-3 probable-prime test of 2^p-1, whose residue is 3^(2^p-2). A number that passes is
 * then proved prime by the Lucas-Lehmer test. */
enum llsweep_status llsweep_prp(uint32_t p, struct llsweep_result *result);

/* Two tests of 2^(2^n)+1, for n up to 31: the quartic recurrence from 8, and Pepin's. */
enum llsweep_status llsweep_quartic(unsigned n, struct llsweep_result *result);
enum llsweep_status llsweep_pepin(unsigned n, struct llsweep_result *result);

/* The Lucas probable-prime test of `n`, in decimal digits. It never says LLSWEEP_PRIME, and calls
 * 0 and 1 composite. `p`, if not NULL, gets the sequence's P, or 0 if the verdict needed none. */
enum llsweep_status llsweep_lucas(const char *n, enum llsweep_verdict *verdict, unsigned long *p);

/* The perfect number 2^(p-1) (2^p-1) in decimal, which the caller releases with free. It is bad
 * input unless 2^p-1 is prime; above the largest known prime, that takes a test. */
enum llsweep_status llsweep_perfect(uint32_t p, char **digits);

#ifdef __cplusplus
}
#endif

#endif
