#ifndef LLSWEEP_ARITH_FFT_PAGES_H
#define LLSWEEP_ARITH_FFT_PAGES_H

#include <stddef.h>

/* Zeroed memory aligned for any vector, on huge pages if it is large. Release it with free. */
void *pages_allocate(size_t bytes) __attribute__((returns_nonnull));

/* The same, but not zeroed, so that a page costs nothing until it is used. */
void *pages_reserve(size_t bytes) __attribute__((returns_nonnull));

#endif
