#include "factor/saved_searches.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

struct saved_searches saved_searches;

static void copy_snapshot(struct snapshot *target, const struct snapshot *source)
{
    target->counter_count = source->counter_count;
    target->residue_count = source->residue_count;
    memcpy(target->counters, source->counters, sizeof source->counters);
    for (unsigned i = 0; i < SNAPSHOT_MAX_RESIDUES; i++)
        mpz_set(target->residues[i], source->residues[i]);
}

static struct snapshot *place_of(const struct snapshot *snapshot)
{
    size_t place = 0;
    while (place < saved_searches.count &&
           strcmp(saved_searches.settings[place], snapshot->settings) != 0)
        place++;
    if (place == saved_searches.count) {
        cr_assert_lt(saved_searches.count++, MOST_SAVED_SEARCHES);
        snprintf(saved_searches.settings[place], sizeof saved_searches.settings[place], "%s",
                 snapshot->settings);
        snapshot_init(&saved_searches.snapshots[place]);
    }
    return &saved_searches.snapshots[place];
}

void save_search(void *context, const struct snapshot *snapshot)
{
    (void)context;
    cr_assert_leq(snapshot->done, snapshot->total);
    copy_snapshot(place_of(snapshot), snapshot);
    saved_searches.saves[place_of(snapshot) - saved_searches.snapshots]++;
}

bool restore_search(void *context, struct snapshot *snapshot, unsigned age)
{
    (void)context;
    copy_snapshot(snapshot, place_of(snapshot));
    return age == 0 && snapshot->counter_count > 0;
}

void forget_searches(void)
{
    while (saved_searches.count > 0)
        snapshot_clear(&saved_searches.snapshots[--saved_searches.count]);
}
