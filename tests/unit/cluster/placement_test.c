#include "base/buffer.h"
#include "base/memory.h"
#include "cluster/node/placement.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

/* Two packages of four cores. As Linux numbers them, core c has the processors c and c + 8. */
static const char two_sockets_with_smt[] = "pack:2 l3:1(size=1GiB) l2:4(size=1MiB) core:1 "
                                           "pu:2(indexes=0,8,1,9,2,10,3,11,4,12,5,13,6,14,7,15)";

static hwloc_topology_t load(const char *description)
{
    hwloc_topology_t topology;
    cr_assert_eq(hwloc_topology_init(&topology), 0);
    cr_assert_eq(hwloc_topology_set_synthetic(topology, description), 0);
    cr_assert_eq(hwloc_topology_load(topology), 0);
    return topology;
}

/* `masks` has a list of processors for each rank, with spaces between. So has `expected`, where
 * a star marks a rank that shares a core. */
static void check(const char *description, const char *masks, unsigned threads, int favourite,
                  const char *expected)
{
    struct rank_placement ranks[32];
    unsigned count = 0;
    char *lists = memory_copy_text(masks);
    for (char *list = strtok(lists, " "); list != NULL; list = strtok(NULL, " ")) {
        ranks[count].mask = hwloc_bitmap_alloc();
        hwloc_bitmap_list_sscanf(ranks[count++].mask, list);
    }
    free(lists);

    hwloc_topology_t topology = load(description);
    placement_assign(topology, ranks, count, threads, favourite);
    hwloc_topology_destroy(topology);

    struct buffer found = {0};
    for (unsigned rank = 0; rank < count; rank++) {
        buffer_add_text(&found, rank > 0 ? " " : "");
        for (unsigned i = 0; i < ranks[rank].threads; i++)
            buffer_print(&found, "%s%u", i > 0 ? "," : "", ranks[rank].cpus[i]);
        buffer_add_text(&found, ranks[rank].shares_core ? "*" : "");
        hwloc_bitmap_free(ranks[rank].mask);
        free(ranks[rank].cpus);
    }
    cr_assert_str_eq(found.text, expected, "masks %s gave %s", masks, found.text);
    buffer_clear(&found);
}

Test(placement, spreads_ranks_over_packages)
{
    check(two_sockets_with_smt, "0-15 0-15 0-15 0-15", 1, -1, "0 4 1 5");
}

Test(placement, spreads_ranks_over_numa_nodes)
{
    check("pack:2 numa:4 core:4 pu:1", "0-31 0-31 0-31 0-31 0-31 0-31 0-31 0-31", 1, -1,
          "0 16 4 20 8 24 12 28");
}

Test(placement, spreads_ranks_over_every_level_at_once)
{
    check("pack:2 numa:2 l3:2 core:2 pu:1", "0-15 0-15 0-15 0-15 0-15 0-15 0-15 0-15 0-15 0-15", 1,
          -1, "0 8 4 12 2 10 6 14 1 9");
}

Test(placement, uses_every_numa_node_of_a_lopsided_mask)
{
    check("pack:2 numa:3 core:2 pu:1", "4-11 4-11 4-11 4-11", 1, -1, "4 6 8 10");
}

Test(placement, takes_every_core_before_any_hyperthread)
{
    check("pack:1 core:3 pu:2", "0-5 0-5 0-5", 1, -1, "0 2 4");
    check("pack:1 core:3 pu:2", "0-5 0-5 0-5 0-5", 1, -1, "0* 2 4 1*");
    check(two_sockets_with_smt, "0-3,8-11 0-3,8-11 0-3,8-11 0-3,8-11", 1, -1, "0 1 2 3");
}

Test(placement, stays_inside_a_restricted_mask)
{
    check(two_sockets_with_smt, "5,6,13 5,6,13", 1, -1, "5 6");
    check(two_sockets_with_smt, "3,11 7,15", 1, -1, "3 7");
    check(two_sockets_with_smt, "2 2 2", 1, -1, "2* 2* 2*");
    check(two_sockets_with_smt, "2 10", 1, -1, "2* 10*");
}

Test(placement, lets_the_rank_with_least_choice_choose_first)
{
    check("pack:1 core:2 pu:1", "0-1 0", 1, -1, "1 0");
}

Test(placement, keeps_the_threads_of_a_rank_in_one_package)
{
    check(two_sockets_with_smt, "0-15 0-15", 4, -1, "0,1,2,3 4,5,6,7");
    check(two_sockets_with_smt, "0-15", 3, 6, "6,4,5");
}

Test(placement, keeps_the_threads_of_a_rank_under_one_cache)
{
    static const char chiplets[] = "pack:1 numa:2 l3:2 core:4 pu:1";
    check(chiplets, "0-15 0-15 0-15 0-15", 3, -1, "0,1,2 8,9,10 4,5,6 12,13,14");
    check(chiplets, "0-15", 3, 14, "14,12,13");
    check(chiplets, "3-15", 2, -1, "4,5");
}

Test(placement, keeps_threads_that_outgrow_a_cache_in_one_numa_node)
{
    check("pack:1 numa:2 l3:3 core:2 pu:1", "0-11 0-11 0-11 0-11", 3, -1,
          "0,1,2 6,7,8 4,5,3 10,11,9");
}

Test(placement, never_puts_two_threads_of_a_rank_on_one_processor)
{
    check(two_sockets_with_smt, "1,9", 4, -1, "1,9");
    check("pack:1 core:4 pu:1", "0-3 0-3", 4, -1, "0,1 2,3");
}

Test(placement, copes_with_a_mask_outside_the_machine_and_with_missing_levels)
{
    check("pack:1 core:2 pu:1", "7 0-1", 1, -1, " 0");
    check("pu:3", "0-2 0-2", 1, -1, "0 1");
}

Test(placement, counts_only_the_cache_that_a_core_has_to_itself)
{
    static const struct {
        const char *description;
        size_t bytes;
    } cases[] = {
        {two_sockets_with_smt, 1 << 20},
        {"pack:1 l2:1(size=4MiB) core:4 pu:1", 1 << 20},
        {"pack:1 l3:1(size=512MiB) core:1 pu:1", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        hwloc_topology_t topology = load(cases[i].description);
        cr_assert_eq(placement_cache_bytes(topology, 0), cases[i].bytes, "case %zu", i);
        hwloc_topology_destroy(topology);
    }
}
