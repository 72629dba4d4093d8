/* What GMP can tell of one term by itself, without the steps that led to it. */
#ifndef LLSWEEP_PRIMALITY_TERM_CHECK_H
#define LLSWEEP_PRIMALITY_TERM_CHECK_H

#include "primality/recurrence.h"

/* A term, and where it is said to stand. */
struct term_statement {
    const struct recurrence *recurrence;
    const struct start *start;
    struct modulus number;
    uint64_t position;
    mpz_srcptr term;
};

enum term_finding {
    TERM_PLAUSIBLE,
    TERM_ZEROED,
    TERM_WRONG_SYMBOL,
};

/* For a term after the first. Without `thorough` it takes no Jacobi symbol, which is slow. */
enum term_finding term_check(const struct term_statement *statement, bool thorough);

#endif
