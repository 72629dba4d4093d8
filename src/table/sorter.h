/* Sorts any number of lines in a fixed amount of memory. What does not fit goes to temporary files,
 * which have no names and so cannot be left behind. */
#ifndef LLSWEEP_TABLE_SORTER_H
#define LLSWEEP_TABLE_SORTER_H

#include "base/failure.h"

#include <stddef.h>
#include <stdint.h>

#define SORTER_USUAL_BYTES ((size_t)64 << 20)

/* Data that travels with each line. The sorter itself uses only the key. */
struct tag {
    uint64_t key;
    uint64_t line;   /* the line number that it had in its file */
    uint32_t source; /* which file that was */
    uint32_t width;  /* how many cells it has */
};

struct sorter;

/* Whenever it holds `memory_bytes`, it writes them to a file in `folder`, or in TMPDIR if that is
 * NULL. */
struct sorter *sorter_open(const char *folder, size_t memory_bytes);
void sorter_close(struct sorter *sorter);

void sorter_add(struct sorter *sorter, struct tag tag, const char *text);

/* Returns the next line in ascending order of key. Lines with equal keys keep the order in which
 * they were added. The text is valid until the next call. Returns NULL at the end or on a
 * failure. */
const char *sorter_next(struct sorter *sorter, struct tag *tag);

/* Fails if a temporary file could not be written or read, in which case lines were lost. */
bool sorter_check(const struct sorter *sorter, struct failure *failure);

#endif
