#include "base/memory.h"
#include "cli/command.h"
#include "cli/test_options.h"
#include "cluster/node/binding.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_index(int index, int width)
{
    if (index >= 0) {
        printf("  %*d", width, index);
    } else {
        printf("  %*s", width, "-");
    }
}

static void print_ranks(const struct rank_info *rank_infos, unsigned count)
{
    int width = (int)strlen("host");
    for (unsigned rank = 0; rank < count; rank++) {
        int length = (int)strlen(rank_infos[rank].host);
        width = length > width ? length : width;
    }
    printf("rank  %-*s  package  numa  core  cpu      isa      l2_kib  allowed\n", width, "host");
    for (unsigned rank = 0; rank < count; rank++) {
        const struct rank_info *info = &rank_infos[rank];
        printf("%4u  %-*s", rank, width, info->host);
        print_index(info->package, 7);
        print_index(info->memory_node, 4);
        print_index(info->core, 4);
        printf("  %-7s  %-7s  %6zu  %s\n", info->cpu >= 0 ? info->cpus : "-", isa_name(info->isa),
               info->cache_bytes / 1024, info->mask);
    }
    fflush(stdout);
}

/* Each rank really pins itself, so that a refusal shows here and not in the job. */
static enum status show(const struct world *world, struct engine_request request,
                        unsigned threads_asked, bool pin)
{
    struct binding binding;
    struct failure failure;
    binding_choose(&binding, world, pin, &request);
    bool pinned = binding_apply(&binding, 0) ||
                  fail(&failure, STATUS_FAILED, "cannot pin a thread: %s", strerror(errno));
    struct rank_info *rank_infos = world_gather(world, &binding.info, sizeof binding.info);
    if (rank_infos != NULL) {
        print_ranks(rank_infos, world->size);
        binding_warn(rank_infos, world->size, threads_asked);
    }
    free(rank_infos);
    binding_clear(&binding);
    enum status status = world_agree(world, pinned ? NULL : &failure);
    if (world->rank == WORLD_ROOT)
        status = world_deliver(status);
    world_broadcast(world, &status, sizeof status);
    return status;
}

static enum status run(struct arguments *arguments)
{
    struct test_options options = {0};
    bool no_pin = false;
    const struct option_rule rules[] = {
        {.name = "--isa", .value = &options.isa},
        {.name = "--threads", .value = &options.threads},
        {.name = "--no-pin", .flag = &no_pin},
    };
    struct failure failure;
    struct engine_request request = {0};
    bool good = arguments_parse(arguments, rules, COUNT_OF(rules), &failure) &&
                arguments_refuse_operands(arguments, &failure) &&
                test_options_request(&options, &request, &failure);
    unsigned threads_asked = test_options_all_threads(&options) ? 0 : request.threads;
    struct world world;
    enum status status = world_open(&world, WORLD_USUAL_TIMEOUT, good ? NULL : &failure);
    if (status == STATUS_DONE)
        status = show(&world, request, threads_asked, !no_pin);
    return world_close(&world, status);
}

const struct command topology_command = {
    .name = "topology",
    .summary = "show each rank's host, core and instruction set",
    .help = "Usage: llsweep topology [OPTION]...\n"
            "Shows where each rank of a sweep would run. Launch it as you would the sweep.\n"
            "The column 'allowed' lists the CPUs that the launcher gave the rank, and 'cpu'\n"
            "those that the rank pins itself to.\n"
            "\n"
            "Options:\n"
            "  --isa auto|avx512|avx2|generic\n"
            "                          check that every rank has this instruction set\n"
            "  --threads N|all         place this many threads for each rank\n"
            "  --no-pin                do not pin threads to cores\n"
            "\n"
            "Examples:\n"
            "  mpirun -np 4 llsweep topology\n"
            "  srun --mpi=pmix --cpus-per-task=8 llsweep topology --threads 8\n",
    .run_on_ranks = run,
};
