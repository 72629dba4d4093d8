#include "base/memory.h"

#include "base/failure.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void memory_exhausted(size_t bytes)
{
    fprintf(stderr, "llsweep: out of memory: %zu more bytes were needed\n", bytes);
    exit(STATUS_FAILED);
}

void *memory_allocate(size_t count, size_t size)
{
    void *block = calloc(count > 0 ? count : 1, size);
    if (block == NULL)
        memory_exhausted(count * size);
    return block;
}

void *memory_resize(void *block, size_t count, size_t size)
{
    void *resized = reallocarray(block, count > 0 ? count : 1, size);
    if (resized == NULL)
        memory_exhausted(count * size);
    return resized;
}

char *memory_copy_text(const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(memory_allocate(size, 1), text, size);
}
