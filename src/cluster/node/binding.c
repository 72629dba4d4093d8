#include "cluster/node/binding.h"

#include "base/memory.h"
#include "base/note.h"
#include "cluster/node/host_list.h"
#include "cluster/node/placement.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* A set of processors without pointers, so that it can be sent to other ranks. */
#define MASK_WORDS 64
struct flat_mask {
    unsigned long words[MASK_WORDS];
    unsigned rank;
};

/* NULL if hwloc cannot describe this machine. */
static hwloc_topology_t load_topology(bool ask_processors)
{
    hwloc_topology_t topology;
    if (hwloc_topology_init(&topology) != 0)
        return NULL;
    /* Ranks in different control groups must still see one and the same machine. */
    hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_INCLUDE_DISALLOWED);
    if (!ask_processors)
        hwloc_topology_set_components(topology, HWLOC_TOPOLOGY_COMPONENTS_FLAG_BLACKLIST, "x86");
    if (hwloc_topology_load(topology) != 0) {
        hwloc_topology_destroy(topology);
        return NULL;
    }
    return topology;
}

static hwloc_topology_t discover(const struct world *world)
{
    /* The plugins only find devices, and take longer to load than a small sweep takes to run.
     * MPI has loaded them already, and has threads that may be reading the environment. */
    if (!world->uses_mpi)
        setenv("HWLOC_PLUGINS_PATH", "", 0);
    /* Asking the processors about themselves means running on each in turn, which is slow when they
     * are many and busy. It is needed only on some virtual machines, whose kernels know nothing of
     * caches. */
    hwloc_topology_t topology = load_topology(false);
    if (topology == NULL || hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_L2CACHE) > 0)
        return topology;
    hwloc_topology_destroy(topology);
    return load_topology(true);
}

static hwloc_bitmap_t new_bitmap(void)
{
    hwloc_bitmap_t bitmap = hwloc_bitmap_alloc();
    if (bitmap == NULL)
        memory_exhausted(sizeof(struct flat_mask));
    return bitmap;
}

/* What the launcher gave this rank; empty if that is unknown. */
static struct flat_mask given_mask(struct binding *binding)
{
    struct flat_mask flat = {0};
    hwloc_bitmap_t mask = binding->mask = new_bitmap();
    if (binding->topology != NULL &&
        hwloc_get_cpubind(binding->topology, mask, HWLOC_CPUBIND_THREAD) == 0) {
        hwloc_bitmap_to_ulongs(mask, MASK_WORDS, flat.words);
        hwloc_bitmap_list_snprintf(binding->info.mask, sizeof binding->info.mask, mask);
    }
    return flat;
}

/* A team needs threads on other ranks' cores. A thread can leave the mask that a launcher set, but
 * not a control group, so every rank's core must be allowed to this process. */
static bool can_team_up(const struct binding *binding, const struct rank_placement *ranks,
                        unsigned count)
{
    bool can = count > 1;
    for (unsigned i = 0; can && i < count; i++) {
        can = ranks[i].threads > 0 &&
              hwloc_bitmap_isset(hwloc_topology_get_allowed_cpuset(binding->topology),
                                 ranks[i].cpus[0]);
    }
    return can;
}

/* The ranks of a node compare masks, and each works out the same placement for all. */
static struct rank_placement agree_on_placement(struct binding *binding, const struct world *world,
                                                unsigned threads, int present_cpu)
{
    unsigned count, index;
    struct flat_mask mine = given_mask(binding);
    mine.rank = world->rank;
    struct flat_mask *masks = world_share_on_node(world, &mine, sizeof mine, &count, &index);
    binding->info.neighbours = count;
    binding->info.first_of_node = masks[0].rank;

    struct rank_placement *ranks = memory_allocate(count, sizeof *ranks);
    for (unsigned i = 0; i < count; i++) {
        ranks[i].mask = new_bitmap();
        hwloc_bitmap_from_ulongs(ranks[i].mask, MASK_WORDS, masks[i].words);
    }
    if (binding->topology != NULL)
        placement_assign(binding->topology, ranks, count, threads, count == 1 ? present_cpu : -1);
    if (can_team_up(binding, ranks, count) && !ranks[index].shares_core)
        binding->info.lent_cpu = (int)ranks[index].cpus[0];
    for (unsigned i = 0; i < count; i++) {
        hwloc_bitmap_free(ranks[i].mask);
        if (i != index)
            free(ranks[i].cpus);
    }
    struct rank_placement placement = ranks[index];
    free(ranks);
    free(masks);
    return placement;
}

static int index_around(hwloc_topology_t topology, hwloc_obj_t pu, hwloc_obj_type_t type)
{
    hwloc_obj_t object = hwloc_get_ancestor_obj_by_type(topology, type, pu);
    return object != NULL ? (int)object->logical_index : -1;
}

/* Identifies a processor's level 3 cache by the first processor that shares it. If there is no such
 * cache, the package stands in for it. */
static unsigned last_cache(hwloc_topology_t topology, unsigned cpu)
{
    hwloc_obj_t object = hwloc_get_pu_obj_by_os_index(topology, cpu);
    while (object->parent != NULL && object->type != HWLOC_OBJ_L3CACHE &&
           object->type != HWLOC_OBJ_PACKAGE)
        object = object->parent;
    while (object->first_child != NULL)
        object = object->first_child;
    return object->logical_index;
}

static void name_processor(struct binding *binding, unsigned cpu)
{
    const char *model = NULL;
    hwloc_obj_t object = hwloc_get_pu_obj_by_os_index(binding->topology, cpu);
    for (; object != NULL && model == NULL; object = object->parent)
        model = hwloc_obj_get_info_by_name(object, "CPUModel");
    snprintf(binding->info.processor, sizeof binding->info.processor, "%s",
             model != NULL ? model : "");
}

static void adopt(struct binding *binding, const struct rank_placement *placement)
{
    struct rank_info *info = &binding->info;
    hwloc_obj_t pu = hwloc_get_pu_obj_by_os_index(binding->topology, placement->cpus[0]);
    binding->cpus = placement->cpus;
    info->cpu = (int)placement->cpus[0];
    info->core = index_around(binding->topology, pu, HWLOC_OBJ_CORE);
    info->package = index_around(binding->topology, pu, HWLOC_OBJ_PACKAGE);
    info->memory_node = hwloc_bitmap_first(pu->nodeset);
    info->shares_core = placement->shares_core;
    info->threads = placement->threads;

    hwloc_bitmap_t chosen = new_bitmap();
    for (unsigned i = 0; i < placement->threads; i++)
        hwloc_bitmap_set(chosen, placement->cpus[i]);
    hwloc_bitmap_list_snprintf(info->cpus, sizeof info->cpus, chosen);
    hwloc_bitmap_free(chosen);
}

static void enter_thread(void *binding, unsigned index)
{
    binding_apply(binding, index);
}

void binding_choose(struct binding *binding, const struct world *world, bool pin,
                    struct engine_request *request)
{
    /* Alone on a node, stay where the system put us, or separate runs would all take core 0. */
    int present_cpu = sched_getcpu();
    *binding = (struct binding){.topology = discover(world)};
    struct rank_info *info = &binding->info;
    info->cpu = info->core = info->package = info->memory_node = info->lent_cpu = -1;
    info->threads = request->threads > 0 ? request->threads : 1;
    info->isa = isa_resolve(request->isa);
    info->own_memory = memory_limit_own();
    info->shared_memory = memory_limit_shared();
    gethostname(info->host, sizeof info->host - 1);
    host_list_own_name(info->node, sizeof info->node);

    struct rank_placement placement =
        agree_on_placement(binding, world, info->threads, present_cpu);
    if (placement.threads > 0) {
        info->cache_bytes = placement_cache_bytes(binding->topology, placement.cpus[0]);
        name_processor(binding, placement.cpus[0]);
        info->cache = last_cache(binding->topology, placement.cpus[0]);
    }
    if (placement.threads > 0 && pin) {
        adopt(binding, &placement);
    } else {
        free(placement.cpus);
    }

    request->cache_bytes = info->cache_bytes;
    request->memory_bytes = rank_memory_share(info);
    request->threads = info->threads;
    request->enter_thread = enter_thread;
    request->thread_context = binding;
}

size_t rank_memory_share(const struct rank_info *info)
{
    uint64_t share = info->shared_memory.bytes / (info->neighbours > 0 ? info->neighbours : 1);
    uint64_t own = memory_limit_room(&info->own_memory);
    return share < own ? share : own;
}

void binding_clear(struct binding *binding)
{
    free(binding->cpus);
    hwloc_bitmap_free(binding->mask);
    if (binding->topology != NULL)
        hwloc_topology_destroy(binding->topology);
}

static bool pin_to(const struct binding *binding, unsigned cpu)
{
    hwloc_obj_t pu = hwloc_get_pu_obj_by_os_index(binding->topology, cpu);
    /* Not strict, so that a full memory node spills over. If it is refused, as in many containers,
     * the system's default still puts pages near the thread that touches them first. */
    hwloc_set_membind(binding->topology, pu->cpuset, HWLOC_MEMBIND_BIND, HWLOC_MEMBIND_THREAD);
    return hwloc_set_cpubind(binding->topology, pu->cpuset, HWLOC_CPUBIND_THREAD) == 0;
}

bool binding_apply(const struct binding *binding, unsigned index)
{
    return binding->cpus == NULL || pin_to(binding, binding->cpus[index]);
}

/* Even with --no-pin, a borrowed thread must be moved if the lent core is outside this rank's
 * mask. */
void binding_borrow(const struct binding *binding, unsigned cpu)
{
    if (binding->cpus != NULL || !hwloc_bitmap_isset(binding->mask, cpu))
        pin_to(binding, cpu);
}

void binding_warn(const struct rank_info *rank_infos, unsigned count, unsigned threads_asked)
{
    unsigned sharing = 0;
    const struct rank_info *crowded = NULL;
    const struct rank_info *cramped = NULL;
    for (const struct rank_info *info = rank_infos; info < rank_infos + count; info++) {
        sharing += info->shares_core;
        if (info->shares_core && crowded == NULL)
            crowded = info;
        if (info->threads < threads_asked && cramped == NULL)
            cramped = info;
    }
    if (crowded != NULL) {
        note("warning: %u of %u ranks share a core with another rank, the first on %s; "
             "one rank for each core is fastest",
             sharing, count, crowded->host);
    }
    if (cramped != NULL) {
        note("warning: a rank on %s has room for %u of the %u threads; give each rank more cores "
             "with 'srun --cpus-per-task=%u' or 'mpirun --map-by slot:PE=%u'",
             cramped->host, cramped->threads, threads_asked, threads_asked, threads_asked);
    }
}
