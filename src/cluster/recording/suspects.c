#include "cluster/recording/suspects.h"

#include "base/exponent_map.h"
#include "base/memory.h"

#include <stdlib.h>

/* Limits the root's memory. Only a sweep with --iterations makes more rows than this. */
#define MOST_REMEMBERED 2000000

void suspects_init(struct suspects *suspects, unsigned rank_count)
{
    *suspects = (struct suspects){memory_allocate(rank_count, sizeof(struct suspect)),
                                  .rank_count = rank_count};
}

void suspects_clear(struct suspects *suspects)
{
    for (unsigned rank = 0; rank < suspects->rank_count; rank++)
        free(suspects->ranks[rank].rows);
    free(suspects->ranks);
    shelf_clear(&suspects->shelf);
}

/* No fault can make a false prime. */
bool suspects_may_doubt(const struct suspects *suspects, const struct outcome *outcome)
{
    return (outcome->method == METHOD_LL || outcome->method == METHOD_QUARTIC) &&
           outcome->has_residue && outcome->verdict != VERDICT_PRIME && suspects->rank_count > 1;
}

void suspects_remember(struct suspects *suspects, unsigned rank, const struct record *record)
{
    struct suspect *suspect = &suspects->ranks[rank];
    if (suspects->remembered++ >= MOST_REMEMBERED)
        return;
    suspect->rows =
        memory_grow(suspect->rows, suspect->count, &suspect->capacity, sizeof *suspect->rows);
    suspect->rows[suspect->count++] = shelf_put(&suspects->shelf, record);
}

struct suspect suspects_accuse(struct suspects *suspects, unsigned rank)
{
    struct suspect before = suspects->ranks[rank];
    suspects->ranks[rank] = (struct suspect){.has_erred = true};
    if (before.count > 0)
        qsort(before.rows, before.count, sizeof *before.rows, exponent_compare);
    return before;
}
