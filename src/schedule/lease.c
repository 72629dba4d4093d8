#include "schedule/lease.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

struct lease_takers {
    unsigned references;
    struct {
        unsigned count;
        unsigned ranks[2];
    } attempts[LEASE_ATTEMPTS];
};

static struct batch copy_of(const struct batch *batch)
{
    struct batch copy = *batch;
    copy.exponents = memory_allocate(batch->count, sizeof *batch->exponents);
    memcpy(copy.exponents, batch->exponents, batch->count * sizeof *batch->exponents);
    return copy;
}

struct lease *lease_open(const struct batch *batch, unsigned attempt, const struct lease *sibling)
{
    struct lease *lease = memory_allocate(1, sizeof *lease);
    lease->batch = copy_of(batch);
    lease->batch.attempt = attempt;
    lease->avoided_rank = sibling != NULL ? sibling->avoided_rank : NO_RANK;
    lease->takers = sibling != NULL ? sibling->takers : memory_allocate(1, sizeof *lease->takers);
    lease->takers->references++;
    return lease;
}

void lease_close(struct lease *lease)
{
    if (--lease->takers->references == 0)
        free(lease->takers);
    free(lease->batch.exponents);
    free(lease);
}

struct batch lease_batch(const struct lease *lease)
{
    return copy_of(&lease->batch);
}

void lease_add_number(struct lease *lease, uint32_t exponent, double seconds)
{
    struct batch *batch = &lease->batch;
    batch->exponents = memory_resize(batch->exponents, batch->count + 1, sizeof exponent);
    size_t place = batch->count++;
    for (; place > 0 && batch->exponents[place - 1] < exponent; place--)
        batch->exponents[place] = batch->exponents[place - 1];
    batch->exponents[place] = exponent;
    batch->seconds += seconds;
}

void lease_note_taker(struct lease *lease, unsigned attempt, unsigned rank)
{
    unsigned *count = &lease->takers->attempts[attempt].count;
    *count = *count == 0 ? 1 : 2;
    lease->takers->attempts[attempt].ranks[*count - 1] = rank;
}

unsigned lease_other_takers(const struct lease *lease,
                            unsigned other_takers[LEASE_MOST_OTHER_TAKERS])
{
    unsigned count = 0;
    for (unsigned attempt = 0; attempt < LEASE_ATTEMPTS; attempt++) {
        unsigned takers =
            attempt != lease->batch.attempt ? lease->takers->attempts[attempt].count : 0;
        for (unsigned i = 0; i < takers; i++) {
            unsigned rank = lease->takers->attempts[attempt].ranks[i];
            unsigned place = 0;
            while (place < count && other_takers[place] != rank)
                place++;
            if (place == count)
                other_takers[count++] = rank;
        }
    }
    return count;
}

void leases_append(struct lease **list, struct lease *lease)
{
    while (*list != NULL)
        list = &(*list)->next;
    lease->next = NULL;
    *list = lease;
}

void leases_clear(struct lease **list)
{
    while (*list != NULL) {
        struct lease *lease = *list;
        *list = lease->next;
        lease_close(lease);
    }
}

/* Returns the batch's count if the number is not in it. */
static size_t place_in(const struct batch *batch, uint32_t exponent)
{
    size_t place = 0;
    while (place < batch->count && batch->exponents[place] != exponent)
        place++;
    return place;
}

struct lease *leases_find(struct lease *list, uint32_t exponent)
{
    while (list != NULL && place_in(&list->batch, exponent) == list->batch.count)
        list = list->next;
    return list;
}

void leases_end_number(struct lease **list, uint32_t exponent)
{
    struct lease *lease = leases_find(*list, exponent);
    if (lease == NULL)
        return;
    struct batch *batch = &lease->batch;
    size_t place = place_in(batch, exponent);
    batch->seconds -= batch->seconds / (double)batch->count--;
    memmove(batch->exponents + place, batch->exponents + place + 1,
            (batch->count - place) * sizeof exponent);
    if (batch->count > 0)
        return;
    while (*list != lease)
        list = &(*list)->next;
    *list = lease->next;
    lease_close(lease);
}
