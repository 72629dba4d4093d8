/* A lease is the root's own copy of a batch that a rank has, or that waits for one. If the rank
 * fails, the lease says what to hand out again, so no number is ever lost.
 *
 * It also remembers which ranks have had the other attempts of a double-check, because each attempt
 * should go to a different rank. */
#ifndef LLSWEEP_SCHEDULE_LEASE_H
#define LLSWEEP_SCHEDULE_LEASE_H

#include "schedule/batch.h"

#include <limits.h>

#define LEASE_ATTEMPTS 3
#define NO_RANK UINT_MAX

/* Two ranks are remembered for each other attempt: the first and the latest to take it. */
#define LEASE_MOST_OTHER_TAKERS (2 * (LEASE_ATTEMPTS - 1))

struct lease {
    struct lease *next;
    struct batch batch;    /* cut down to the numbers that have not ended */
    unsigned avoided_rank; /* keep the batch off this rank and its host; NO_RANK if any will do */
    bool is_cancelled;     /* its parts are not needed any more */
    struct lease_takers *takers; /* shared by all attempts at the same numbers */
};

/* Copies the batch. `sibling` is a lease of the same numbers, with which the new one shares its
 * takers and its avoided rank; or NULL. */
struct lease *lease_open(const struct batch *batch, unsigned attempt, const struct lease *sibling);
void lease_close(struct lease *lease);

/* Returns a copy of the batch. The caller frees its exponents. */
struct batch lease_batch(const struct lease *lease);

void lease_add_number(struct lease *lease, uint32_t exponent, double seconds);

void lease_note_taker(struct lease *lease, unsigned attempt, unsigned rank);

/* Lists the ranks that have had another attempt at these numbers, each once, and returns how many
 * they are. */
unsigned lease_other_takers(const struct lease *lease,
                            unsigned other_takers[LEASE_MOST_OTHER_TAKERS]);

/* A list of leases has the oldest first. An empty list is NULL. */

void leases_append(struct lease **list, struct lease *lease);
void leases_clear(struct lease **list);

/* Returns the oldest lease that has the number, or NULL. */
struct lease *leases_find(struct lease *list, uint32_t exponent);

/* Takes the number off the oldest lease that has it, and closes that lease if it is then empty. */
void leases_end_number(struct lease **list, uint32_t exponent);

#endif
