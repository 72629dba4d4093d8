#include "cluster/node/placement.h"

#include "base/memory.h"

#include <stdlib.h>

/* A domain is a hardware thread or anything that contains some: a core, a cache, a package or the
 * machine. NUMA nodes need no domain of their own, because hwloc attaches each to an object with
 * the same processors. */
struct domain {
    struct domain *parent;
    int depth;
    unsigned load;       /* threads placed so far */
    unsigned idle_cores; /* that the rank being placed may take */
};

/* A hardware thread. */
struct site {
    unsigned cpu;
    struct domain *self;
    struct domain *core; /* the same, if the topology has no cores */
};

struct node {
    struct domain *domains;
    unsigned domain_count;
    struct site *sites;
    unsigned site_count;
    int favourite;
};

/* The threads of one rank, while they are being placed. */
struct thread_set {
    hwloc_const_bitmap_t mask;
    unsigned unplaced;
    const struct site *latest; /* NULL at first */
};

static unsigned objects_above(hwloc_topology_t topology, int depth)
{
    unsigned count = 0;
    while (depth-- > 0)
        count += hwloc_get_nbobjs_by_depth(topology, depth);
    return count;
}

static struct domain *domain_of(const struct node *node, hwloc_topology_t topology,
                                hwloc_obj_t object)
{
    if (object == NULL)
        return NULL;
    return &node->domains[objects_above(topology, object->depth) + object->logical_index];
}

static struct node describe_node(hwloc_topology_t topology, int favourite)
{
    struct node node = {.favourite = favourite};
    node.domain_count = objects_above(topology, hwloc_topology_get_depth(topology));
    node.domains = memory_allocate(node.domain_count, sizeof *node.domains);
    node.site_count = (unsigned)hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_PU);
    node.sites = memory_allocate(node.site_count, sizeof *node.sites);
    for (unsigned i = 0; i < node.site_count; i++) {
        hwloc_obj_t pu = hwloc_get_obj_by_type(topology, HWLOC_OBJ_PU, i);
        hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(topology, HWLOC_OBJ_CORE, pu);
        node.sites[i] = (struct site){pu->os_index, domain_of(&node, topology, pu),
                                      domain_of(&node, topology, core != NULL ? core : pu)};
        for (hwloc_obj_t object = pu; object != NULL; object = object->parent) {
            struct domain *domain = domain_of(&node, topology, object);
            domain->parent = domain_of(&node, topology, object->parent);
            domain->depth = object->depth;
        }
    }
    return node;
}

static void count_idle_cores(struct node *node, hwloc_const_bitmap_t mask)
{
    for (unsigned i = 0; i < node->domain_count; i++)
        node->domains[i].idle_cores = 0;
    for (const struct site *site = node->sites; site < node->sites + node->site_count; site++) {
        bool counted = site->core->idle_cores > 0;
        if (counted || site->core->load > 0 || !hwloc_bitmap_isset(mask, site->cpu))
            continue;
        for (struct domain *domain = site->core; domain != NULL; domain = domain->parent)
            domain->idle_cores++;
    }
}

/* The depth of the smallest domain that holds both. */
static int nearness(const struct domain *a, const struct domain *b)
{
    while (a != b) {
        if (a->depth > b->depth) {
            a = a->parent;
        } else {
            b = b->parent;
        }
    }
    return a->depth;
}

/* The depth of the smallest domain around `domain` that has an idle core for each thread. */
static int tightest_fit(const struct domain *domain, unsigned threads)
{
    while (domain->parent != NULL && domain->idle_cores < threads)
        domain = domain->parent;
    return domain->depth;
}

/* How many more threads `b` has around it than `a`, at the innermost level where they differ. */
static int crowding(const struct domain *a, const struct domain *b)
{
    for (; a != NULL && b != NULL; a = a->parent, b = b->parent) {
        if (a->load != b->load)
            return (int)b->load - (int)a->load;
    }
    return 0;
}

static bool is_better(const struct node *node, const struct thread_set *thread_set,
                      const struct site *a, const struct site *b)
{
    if (a->self->load != b->self->load)
        return a->self->load < b->self->load;
    if (a->core->load != b->core->load)
        return a->core->load < b->core->load;

    const struct site *latest = thread_set->latest;
    int lead = 0;
    if (latest != NULL)
        lead = nearness(a->self, latest->self) - nearness(b->self, latest->self);
    if (lead == 0) {
        lead = tightest_fit(a->core, thread_set->unplaced) -
               tightest_fit(b->core, thread_set->unplaced);
    }
    /* Only a rank's first thread looks for an uncrowded place. The others fill gaps, which leaves
     * whole domains to later ranks. */
    if (lead == 0 && latest == NULL)
        lead = crowding(a->core, b->core);
    return lead != 0 ? lead > 0 : latest == NULL && (int)a->cpu == node->favourite;
}

static const struct site *take_best_site(struct node *node, const struct thread_set *thread_set)
{
    count_idle_cores(node, thread_set->mask);
    const struct site *best = NULL;
    for (const struct site *site = node->sites; site < node->sites + node->site_count; site++) {
        if (hwloc_bitmap_isset(thread_set->mask, site->cpu) &&
            (best == NULL || is_better(node, thread_set, site, best))) {
            best = site;
        }
    }
    if (best == NULL)
        return NULL;
    for (struct domain *domain = best->self; domain != NULL; domain = domain->parent)
        domain->load++;
    return best;
}

/* Threads that wait for each other must not take turns on one processor. */
static unsigned threads_that_fit(const struct rank_placement *ranks, unsigned count, unsigned rank)
{
    unsigned sharers = 1;
    for (unsigned other = 0; other < count; other++)
        sharers += other != rank && hwloc_bitmap_intersects(ranks[rank].mask, ranks[other].mask);
    unsigned share = (unsigned)hwloc_bitmap_weight(ranks[rank].mask) / sharers;
    return share > 0 ? share : 1;
}

static void place_rank(struct node *node, struct rank_placement *rank, unsigned threads)
{
    rank->cpus = memory_allocate(threads, sizeof *rank->cpus);
    rank->threads = 0;
    for (struct thread_set thread_set = {rank->mask, threads, NULL}; thread_set.unplaced > 0;
         thread_set.unplaced--) {
        thread_set.latest = take_best_site(node, &thread_set);
        if (thread_set.latest == NULL)
            break;
        rank->cpus[rank->threads++] = thread_set.latest->cpu;
    }
}

static const struct domain *core_of(const struct node *node, unsigned cpu)
{
    const struct site *site = node->sites;
    while (site->cpu != cpu)
        site++;
    return site->core;
}

static bool shares_a_core(const struct node *node, const struct rank_placement *rank)
{
    unsigned *own_load = memory_allocate(node->domain_count, sizeof *own_load);
    for (unsigned i = 0; i < rank->threads; i++)
        own_load[core_of(node, rank->cpus[i]) - node->domains]++;
    bool shares = false;
    for (unsigned i = 0; i < node->domain_count; i++)
        shares = shares || (own_load[i] > 0 && node->domains[i].load > own_load[i]);
    free(own_load);
    return shares;
}

/* Ranks with the least choice choose first. */
static unsigned next_to_choose(const struct rank_placement *ranks, unsigned count)
{
    unsigned next = count;
    for (unsigned i = 0; i < count; i++) {
        if (ranks[i].cpus == NULL && (next == count || hwloc_bitmap_weight(ranks[i].mask) <
                                                           hwloc_bitmap_weight(ranks[next].mask))) {
            next = i;
        }
    }
    return next;
}

void placement_assign(hwloc_topology_t topology, struct rank_placement *ranks, unsigned count,
                      unsigned threads, int favourite)
{
    struct node node = describe_node(topology, favourite);
    for (unsigned i = 0; i < count; i++)
        ranks[i].cpus = NULL;
    for (unsigned placed = 0; placed < count; placed++) {
        unsigned rank = next_to_choose(ranks, count);
        unsigned room = threads_that_fit(ranks, count, rank);
        place_rank(&node, &ranks[rank], threads < room ? threads : room);
    }
    for (unsigned i = 0; i < count; i++)
        ranks[i].shares_core = shares_a_core(&node, &ranks[i]);
    free(node.sites);
    free(node.domains);
}

size_t placement_cache_bytes(hwloc_topology_t topology, unsigned cpu)
{
    hwloc_obj_t pu = hwloc_get_pu_obj_by_os_index(topology, cpu);
    hwloc_obj_t cache =
        pu != NULL ? hwloc_get_ancestor_obj_by_type(topology, HWLOC_OBJ_L2CACHE, pu) : NULL;
    if (cache == NULL)
        return 0;
    int cores = hwloc_get_nbobjs_inside_cpuset_by_type(topology, cache->cpuset, HWLOC_OBJ_CORE);
    return cache->attr->cache.size / (size_t)(cores > 1 ? cores : 1);
}
