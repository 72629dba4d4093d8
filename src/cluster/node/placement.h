/* Chooses the processors for the ranks of one node. It only computes on a topology, and binding.h
 * does the pinning. */
#ifndef LLSWEEP_CLUSTER_NODE_PLACEMENT_H
#define LLSWEEP_CLUSTER_NODE_PLACEMENT_H

#include <hwloc.h>
#include <stdbool.h>

struct rank_placement {
    hwloc_bitmap_t mask; /* given: what the rank may use */

    unsigned *cpus;   /* one for each thread, as the system numbers them; the caller frees them */
    unsigned threads; /* fewer than asked for if the mask is too small; 0 if it is empty */
    bool shares_core; /* with another rank */
};

/* Gives each thread a core of its own while the masks allow, then a hardware thread of its own.
 * A rank's threads stay as close together as they can, and ranks spread evenly over the caches,
 * NUMA nodes and packages. Among equal choices `favourite` wins; it may be -1. Every rank that is
 * given the same input finds the same answer. */
void placement_assign(hwloc_topology_t topology, struct rank_placement *ranks, unsigned count,
                      unsigned threads, int favourite);

/* The bytes of level 2 cache for each core, at this processor; 0 if unknown. Level 3 is left out:
 * it is shared, and virtual machines report the whole host's. */
size_t placement_cache_bytes(hwloc_topology_t topology, unsigned cpu);

#endif
