/* Finds out where a rank runs, chooses its processors, and pins its threads to them. */
#ifndef LLSWEEP_CLUSTER_NODE_BINDING_H
#define LLSWEEP_CLUSTER_NODE_BINDING_H

#include "base/memory_limit.h"
#include "cluster/mpi/world.h"
#include "engine/engine.h"

/* What a rank tells the root about itself. */
struct rank_info {
    char host[72];
    char node[72];      /* as Slurm names it */
    char processor[64]; /* its model; may be empty */
    char mask[64];      /* the processors it was given, as a list */
    char cpus[64];      /* those it chose; empty when it does not pin */
    int cpu; /* this and the next three describe its first thread, and are -1 if unknown */
    int core;
    int package;
    int memory_node;
    bool shares_core;
    unsigned first_of_node; /* the lowest rank there */
    unsigned cache;         /* identifies its last-level cache on the node */
    int lent_cpu;           /* the core that it can lend to a team, or -1 if it joins none */
    unsigned threads;
    unsigned neighbours; /* ranks on its node, itself included */
    enum isa isa;
    size_t cache_bytes;
    struct memory_limit own_memory;
    struct memory_limit shared_memory;
};

struct binding {
    struct rank_info info;
    struct hwloc_topology *topology;
    struct hwloc_bitmap_s *mask; /* the processors that the launcher gave it */
    unsigned *cpus;              /* one for each thread; NULL when it does not pin */
};

/* Every rank calls this together. It completes `request` with the cache and memory sizes, the
 * threads that fit and the function that pins them, so the binding must outlive the request. */
void binding_choose(struct binding *binding, const struct world *world, bool pin,
                    struct engine_request *request);
void binding_clear(struct binding *binding);

/* The memory that a rank can count on when all the ranks of its node are at work. */
size_t rank_memory_share(const struct rank_info *info);

/* Pins the calling thread as the rank's thread `index`, and keeps its memory near. False, with
 * errno, if the system refuses. */
bool binding_apply(const struct binding *binding, unsigned index);

/* The same for a thread on a core that another rank has lent. */
void binding_borrow(const struct binding *binding, unsigned cpu);

/* Warns once if ranks share a core, and once if any has fewer threads than were asked for. */
void binding_warn(const struct rank_info *rank_infos, unsigned count, unsigned threads_asked);

#endif
