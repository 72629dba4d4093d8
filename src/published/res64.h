/* Parses a res64 as other programs print it. It may start with 0x, lack its leading zeros, or have
 * some digits masked. */
#ifndef LLSWEEP_PUBLISHED_RES64_H
#define LLSWEEP_PUBLISHED_RES64_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RES64_DIGITS 16

struct res64 {
    uint64_t value;  /* 0 in the hidden bits */
    uint64_t hidden; /* the bits that were not published */
    unsigned digits; /* as written, masks included */
};

/* Returns false unless the `length` characters are exactly one residue. */
bool res64_parse(const char *text, size_t length, struct res64 *res64);

/* Whether the text is a residue that cannot be mistaken for a word, a count or a date, because it
 * is long or starts with 0x. */
bool res64_is_unmistakable(const char *text, size_t length);

/* Marks all but the low `bits` bits as hidden. `bits` is from 1 to 64. */
void res64_keep_low_bits(struct res64 *res64, unsigned bits);

/* The first programs of GIMPS kept only the low 12, 15 or 16 bits, and mersenne.org's reports still
 * show those. This marks the other bits of so short a residue as hidden. */
void res64_allow_for_early_programs(struct res64 *res64, uint32_t exponent);

#endif
