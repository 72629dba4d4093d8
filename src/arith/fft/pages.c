#include "arith/fft/pages.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE_PAIR = 128,
    HUGE_PAGE = 2 << 20,

    /* Beyond the reach of the first TLB. A huge page also spreads evenly over the L2 cache's
     * sets, where small pages collide at random. */
    WORTH_A_HUGE_PAGE = 256 << 10,
};

void *pages_reserve(size_t bytes)
{
    size_t alignment = bytes >= WORTH_A_HUGE_PAGE ? HUGE_PAGE : CACHE_LINE_PAIR;
    size_t rounded = (bytes / alignment + 1) * alignment;
    void *block = aligned_alloc(alignment, rounded);
    if (block == NULL)
        memory_exhausted(rounded);
#ifdef MADV_HUGEPAGE
    if (alignment == HUGE_PAGE)
        madvise(block, rounded, MADV_HUGEPAGE); /* only advice, so a refusal is no error */
#endif
    return block;
}

void *pages_allocate(size_t bytes)
{
    return memset(pages_reserve(bytes), 0, bytes);
}
