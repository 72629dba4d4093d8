/* Counts as people read them. */
#ifndef LLSWEEP_BASE_COUNT_H
#define LLSWEEP_BASE_COUNT_H

#include <stdint.h>

struct count_text {
    char text[28];
};

/* 1,257,787, whatever the locale. Returned by value, so that it can be an argument of printf. */
struct count_text count_format(uint64_t count);

/* The ending of a plural: "s", unless the count is 1. */
static inline const char *count_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
