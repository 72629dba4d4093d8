#include "input/set.h"

#include "base/exponent_map.h"
#include "base/memory.h"
#include "base/primes.h"

#include <stdlib.h>

void set_clear(struct set *set)
{
    free(set->ranges.items);
    free(set->named.items);
    *set = (struct set){.family = set->family};
}

static void spans_settle(struct spans *spans)
{
    if (spans->count == 0)
        return;
    qsort(spans->items, spans->count, sizeof *spans->items, exponent_compare);
    struct span *kept = spans->items;
    for (size_t i = 1; i < spans->count; i++) {
        struct span next = spans->items[i];
        if (next.first > (uint64_t)kept->last + 1) {
            *++kept = next;
        } else if (next.last > kept->last) {
            kept->last = next.last;
        }
    }
    spans->count = (size_t)(kept - spans->items) + 1;
}

static void spans_add(struct spans *spans, uint32_t first, uint32_t last)
{
    if (spans->count == spans->capacity) {
        spans_settle(spans); /* so that repeats take no memory */
        spans->capacity = 2 * spans->count + 16;
        spans->items = memory_resize(spans->items, spans->capacity, sizeof *spans->items);
    }
    spans->items[spans->count++] = (struct span){first, last};
}

static int compare_with_span(const void *key, const void *item)
{
    uint32_t member = *(const uint32_t *)key;
    const struct span *span = item;
    return (member > span->last) - (member < span->first);
}

static bool spans_contain(const struct spans *spans, uint32_t member)
{
    return spans->count > 0 && bsearch(&member, spans->items, spans->count, sizeof *spans->items,
                                       compare_with_span) != NULL;
}

void set_add_range(struct set *set, uint32_t first, uint32_t last)
{
    spans_add(set->family == FAMILY_FERMAT ? &set->named : &set->ranges, first, last);
}

void set_add_named(struct set *set, uint32_t member)
{
    spans_add(&set->named, member, member);
}

void set_settle(struct set *set)
{
    spans_settle(&set->ranges);
    spans_settle(&set->named);
}

static bool is_in_range(const struct set *set, uint32_t member)
{
    return spans_contain(&set->ranges, member) && is_prime(member);
}

bool set_contains(const struct set *set, uint32_t member)
{
    return spans_contain(&set->named, member) || is_in_range(set, member);
}

/* Numbers after a comma get an M or an F. Without it, 86 and 243 would give 86,243, which
 * set_add_text refuses as ambiguous. */
void set_format(const struct set *set, struct buffer *text)
{
    char letter = set->family == FAMILY_FERMAT ? 'F' : 'M';
    buffer_reset(text);
    for (size_t i = 0; i < set->ranges.count; i++) {
        struct span range = set->ranges.items[i];
        buffer_print(text, i == 0 ? "%u-%u" : ",M%u-M%u", range.first, range.last);
    }
    for (size_t i = 0; i < set->named.count; i++) {
        struct span span = set->named.items[i];
        for (uint64_t member = span.first; member <= span.last; member++) {
            if (!is_in_range(set, (uint32_t)member))
                buffer_print(text, "%s%c%u", text->length > 0 ? "," : "", letter, (unsigned)member);
        }
    }
}

/* Merges two ascending streams: the primes of the ranges, and the named numbers. */
struct set_walk {
    const struct set *set;
    struct prime_stream primes;
    size_t ranges_opened;
    size_t named_span;
    uint64_t next_prime;
    uint64_t next_named;
};

#define EXHAUSTED UINT64_MAX

static void advance_prime(struct set_walk *walk)
{
    const struct spans *ranges = &walk->set->ranges;
    while ((walk->next_prime = prime_stream_next(&walk->primes)) == 0) {
        if (walk->ranges_opened == ranges->count) {
            walk->next_prime = EXHAUSTED;
            return;
        }
        struct span range = ranges->items[walk->ranges_opened++];
        prime_stream_clear(&walk->primes);
        prime_stream_init(&walk->primes, range.first, range.last);
    }
}

static uint64_t first_of_span(const struct spans *spans, size_t index)
{
    return index < spans->count ? spans->items[index].first : EXHAUSTED;
}

static void advance_named(struct set_walk *walk)
{
    const struct spans *named = &walk->set->named;
    if (++walk->next_named > named->items[walk->named_span].last)
        walk->next_named = first_of_span(named, ++walk->named_span);
}

struct set_walk *set_walk_open(const struct set *set)
{
    struct set_walk *walk = memory_allocate(1, sizeof *walk);
    walk->set = set;
    walk->next_named = first_of_span(&set->named, 0);
    prime_stream_init(&walk->primes, 0, 0);
    advance_prime(walk);
    return walk;
}

bool set_walk_next(struct set_walk *walk, uint32_t *member)
{
    uint64_t next = walk->next_prime < walk->next_named ? walk->next_prime : walk->next_named;
    if (next == EXHAUSTED)
        return false;
    if (next == walk->next_prime)
        advance_prime(walk);
    if (next == walk->next_named)
        advance_named(walk);
    *member = (uint32_t)next;
    return true;
}

void set_walk_close(struct set_walk *walk)
{
    prime_stream_clear(&walk->primes);
    free(walk);
}

uint32_t *set_list_exponents(const struct set *set, size_t *count)
{
    struct set_walk *walk = set_walk_open(set);
    uint32_t *exponents = NULL;
    size_t capacity = 0;
    *count = 0;
    for (uint32_t member; set_walk_next(walk, &member);) {
        if (*count == capacity) {
            capacity += capacity / 8 + 1024;
            exponents = memory_resize(exponents, capacity, sizeof member);
        }
        exponents[(*count)++] = set_number(set, member).exponent;
    }
    set_walk_close(walk);
    return exponents;
}
