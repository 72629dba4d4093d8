#include "cluster/workload/capacity.h"

#include "base/memory.h"
#include "checkpoint/proof_folder.h"
#include "computation/number.h"
#include "schedule/batching.h"
#include "schedule/footprint.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

/* The most that some ranks can need at once. */
struct demand {
    struct modulus largest;
    double *bytes; /* bytes[i] is for i + 1 ranks */
    size_t count;
};

static struct demand measure(const struct capacity *capacity, size_t search_bytes,
                             const uint32_t *exponents, size_t count)
{
    size_t most = 1;
    /* A rank uses only as many lanes as fit in its share of memory, so the rank with the smallest
     * share decides whether the work fits. */
    struct engine_request request = capacity->model->request;
    request.search_bytes = search_bytes;
    for (unsigned i = 0; i < capacity->rank_count; i++) {
        const struct rank_info *rank = &capacity->rank_infos[i];
        most = rank->neighbours > most ? rank->neighbours : most;
        if (i == 0 || rank_memory_share(rank) < request.memory_bytes)
            request.memory_bytes = rank_memory_share(rank);
    }

    struct demand demand = {.bytes = memory_allocate(most, sizeof *demand.bytes)};
    unsigned copies = capacity->model->agenda.goal.double_check ? 2 : 1;
    double sum = 0;
    for (size_t left = count; left > 0 && demand.count < most; left--) {
        struct modulus number = cost_number(capacity->model, exponents[left - 1]);
        size_t bytes = footprint_memory(capacity->model, &request, number.exponent,
                                        batching_lane_mates(exponents, left));
        if (demand.count == 0)
            demand.largest = number;
        for (unsigned i = 0; i < copies && bytes > 0 && demand.count < most; i++) {
            sum += (double)bytes;
            demand.bytes[demand.count++] = sum;
        }
    }
    return demand;
}

static bool rank_suffices(const struct rank_info *rank, const struct demand *demand,
                          struct failure *failure)
{
    if (!memory_limit_admits(&rank->own_memory, number_name(demand->largest).text, demand->bytes[0],
                             failure))
        return false;
    size_t busy = rank->neighbours < demand->count ? rank->neighbours : demand->count;
    if (demand->bytes[busy - 1] > (double)rank->shared_memory.bytes) {
        return fail(failure, STATUS_USAGE,
                    "%zu ranks at work on numbers up to %s need %.0f MB of memory, but %s is "
                    "%.0f MB; run fewer ranks on each node, and give them --threads all",
                    busy, number_name(demand->largest).text, demand->bytes[busy - 1] / MEGABYTE,
                    rank->shared_memory.name, (double)rank->shared_memory.bytes / MEGABYTE);
    }
    return true;
}

static void advise_on_memory(const struct rank_info *rank, const struct demand *least,
                             struct failure *failure)
{
    struct failure ignored;
    if (least->count > 0 && rank_suffices(rank, least, &ignored))
        fail(failure, STATUS_USAGE, "%s; " ADVICE_ON_MEMORY, failure->message);
}

bool capacity_check(const struct capacity *capacity, const uint32_t *exponents, size_t count,
                    struct unfit_ranks *unfit, struct failure *failure)
{
    size_t search_bytes = capacity->model->request.search_bytes;
    struct demand demand = measure(capacity, search_bytes, exponents, count), least = {.count = 0};
    bool any_fits = demand.count == 0;
    for (unsigned rank = capacity->rank_count; demand.count > 0 && rank-- > 0;) {
        if (rank_suffices(&capacity->rank_infos[rank], &demand, failure)) {
            any_fits = true;
            continue;
        }
        if (least.bytes == NULL)
            least = measure(capacity, 1, exponents, count);
        advise_on_memory(&capacity->rank_infos[rank], &least, failure);
        if (unfit != NULL) {
            unfit->items = memory_resize(unfit->items, unfit->count + 1, sizeof *unfit->items);
            unfit->items[unfit->count++] = (struct unfit_rank){rank, *failure};
        }
    }
    free(demand.bytes);
    free(least.bytes);
    return any_fits || fail(failure, STATUS_USAGE, "%s (on %s, rank 0)", failure->message,
                            capacity->rank_infos[0].host);
}

bool capacity_check_searches(const struct capacity *capacity, const uint32_t *exponents,
                             size_t count, struct failure *failure)
{
    struct search_audit audit = {.model = capacity->model};
    for (size_t i = 0; i < count; i++)
        search_audit_add(&audit, exponents[i]);
    return search_audit_conclude(&audit, failure);
}

static int compare_sizes(const void *left, const void *right)
{
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return (a > b) - (a < b);
}

size_t capacity_usual_share(const struct capacity *capacity)
{
    size_t *shares = memory_allocate(capacity->rank_count, sizeof *shares);
    for (unsigned i = 0; i < capacity->rank_count; i++)
        shares[i] = rank_memory_share(&capacity->rank_infos[i]);
    qsort(shares, capacity->rank_count, sizeof *shares, compare_sizes);
    size_t median = shares[(capacity->rank_count - 1) / 2];
    free(shares);
    return median;
}

/* These check one file system, which may not report its size or its count of files. Unless `saved`
 * is NULL, the checkpoints of that table count as free room. */
static bool bytes_fit(const struct proof_disk *disk, const char *folder, const char *saved,
                      const struct statvfs *status, struct failure *failure)
{
    double needed = disk->passing + disk->lasting;
    double room = (double)status->f_bavail * (double)status->f_frsize;
    if (status->f_blocks == 0 || needed <= room ||
        (saved != NULL && needed <= room + checkpoint_bytes_used(saved)))
        return true;
    return fail(failure, STATUS_USAGE,
                "the proofs need %.1f MB of disk, but only %.1f MB are free in %s; %.1f MB of that "
                "are for tests under way, and halve with each step down of --proof-power",
                needed / MEGABYTE, room / MEGABYTE, folder, disk->passing / MEGABYTE);
}

static bool files_fit(const struct proof_disk *disk, const char *folder, const char *saved,
                      const struct statvfs *status, struct failure *failure)
{
    double passing = ceil(disk->passing_files), lasting = ceil(disk->lasting_files);
    double needed = passing + lasting, room = (double)status->f_favail;
    if (status->f_files == 0 || needed <= room ||
        (saved != NULL && needed <= room + checkpoint_files_used(saved)))
        return true;
    return fail(
        failure, STATUS_USAGE,
        "the proofs need room for %.0f files, but the file system at %s has only %.0f free "
        "inodes; %.0f are for tests under way, and are fewer on fewer ranks; %.0f are proofs "
        "to keep, which --certify without --proof spares",
        needed, path_mount_point(folder).text, room, passing, lasting);
}

static bool fits_in(const char *folder, const struct proof_disk *disk, const char *saved,
                    struct failure *failure)
{
    struct statvfs status;
    return statvfs(folder, &status) != 0 || (bytes_fit(disk, folder, saved, &status, failure) &&
                                             files_fit(disk, folder, saved, &status, failure));
}

bool capacity_check_disk(const struct capacity *capacity, const uint32_t *exponents, size_t count,
                         const char *table, struct failure *failure)
{
    struct proof_disk disk =
        footprint_disk(capacity->model, exponents, count, 1, capacity->rank_count);
    struct path folder = path_folder(table), proofs = proof_folder(table);
    /* The folder of proofs may be a link to another file system. */
    struct stat here, there;
    if (stat(folder.text, &here) != 0 || stat(proofs.text, &there) != 0 ||
        here.st_dev == there.st_dev)
        return fits_in(folder.text, &disk, table, failure);
    struct proof_disk kept = {.lasting = disk.lasting, .lasting_files = disk.lasting_files};
    disk.lasting = disk.lasting_files = 0;
    return fits_in(folder.text, &disk, table, failure) &&
           fits_in(proofs.text, &kept, NULL, failure);
}
