/* The root's record of a batch that is on a rank or waits for one, so that none is ever lost. */
#ifndef LLSWEEP_SCHEDULE_LEASE_H
#define LLSWEEP_SCHEDULE_LEASE_H

#include "schedule/batch.h"

#include <limits.h>

#define LEASE_ATTEMPTS 3
#define NO_RANK UINT_MAX

/* The first and the latest rank of each other pass. */
#define LEASE_MOST_OTHER_TAKERS (2 * (LEASE_ATTEMPTS - 1))

struct lease {
    struct lease *next;
    struct batch batch;          /* cut down to the numbers that have not ended */
    unsigned avoided_rank;            /* a rank that is not to have it, nor its host; or NO_RANK */
    bool is_cancelled;           /* its parts are not needed any more */
    struct lease_takers *takers; /* shared by the passes over the same numbers */
};

/* It copies the batch. `twin` is another pass over the same numbers, or NULL. */
struct lease *lease_open(const struct batch *batch, unsigned attempt, const struct lease *sibling);
void lease_close(struct lease *lease);

/* A copy for a rank, which frees its exponents. */
struct batch lease_batch(const struct lease *lease);

void lease_add_number(struct lease *lease, uint32_t exponent, double seconds);

void lease_note_taker(struct lease *lease, unsigned attempt, unsigned rank);

/* Lists the ranks that have had another pass, each once, and returns how many they are. */
unsigned lease_other_takers(const struct lease *lease, unsigned other_takers[LEASE_MOST_OTHER_TAKERS]);

/* Lists, oldest first. An empty one is NULL. */

void leases_append(struct lease **list, struct lease *lease);
void leases_clear(struct lease **list);

/* The oldest that has the number, or NULL. */
struct lease *leases_find(struct lease *list, uint32_t exponent);

/* Takes the number off that one, and closes it after its last. */
void leases_end_number(struct lease **list, uint32_t exponent);

#endif
