/* Amounts of memory as Slurm spells them, in powers of 1024. */
#ifndef LLSWEEP_TEXT_SIZE_H
#define LLSWEEP_TEXT_SIZE_H

#include "base/failure.h"

#include <stddef.h>

#define MEBIBYTE ((size_t)1 << 20)

/* Reads 64M, 1.5G, 512MB or 2GiB, in either case, as the value of `option`. It leaves the result
 * alone if `text` is NULL. */
bool size_parse(const char *option, const char *text, size_t *bytes, struct failure *failure);

/* Rounded up to whole M, or to whole K below 1M, in the largest unit that divides that. */
struct size_text {
    char text[24];
};
struct size_text size_format(size_t bytes);

#endif
