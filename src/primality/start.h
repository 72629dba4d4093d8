/* The first term S of a Lucas-Lehmer sequence: an integer, or the fraction 2/3. */
#ifndef LLSWEEP_PRIMALITY_START_H
#define LLSWEEP_PRIMALITY_START_H

#include "arith/modulus.h"

#include <stdbool.h>

#define START_MAX_DIGITS 1000

/* In its one spelling, which is the table's: no plus sign and no leading zeros. */
struct start {
    char text[START_MAX_DIGITS + 2];
};

/* False unless `text` is 2/3 or an integer of at most START_MAX_DIGITS digits. */
bool start_parse(const char *text, struct start *start);

/* S modulo the number. */
void start_value(mpz_t value, const struct start *start, struct modulus number);

/* The first term that is fit for an engine, at most `limit` steps on; returns how many. That is S
 * itself but for 2/3, whose first terms have repeating digits that overflow a transform. */
uint64_t start_opening(mpz_t value, const struct start *start, struct modulus number,
                       uint64_t limit);

/* The Jacobi symbol (S + offset | number), in microseconds for a number of any size. */
int start_symbol(const struct start *start, int offset, struct modulus number);

/* Whether S has a form that is valid for every exponent, as 4, 10, 52 and 2/3 have. */
bool start_is_universal(const struct start *start);

/* Whether the sequence from S decides the Mersenne number, whose exponent is odd and from 3. */
bool start_is_valid(const struct start *start, struct modulus number);

#endif
