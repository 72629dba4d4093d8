#include "base/memory_limit.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void lower(struct memory_limit *limit, uint64_t bytes, const char *name)
{
    if (bytes > 0 && bytes < limit->bytes) {
        limit->bytes = bytes;
        snprintf(limit->name, sizeof limit->name, "%s", name);
    }
}

/* 0 when there is no such file, or it says "max". */
static uint64_t read_number(const char *path)
{
    char line[32] = "";
    FILE *file = fopen(path, "re");
    if (file == NULL)
        return 0;
    uint64_t number = fgets(line, sizeof line, file) != NULL ? strtoull(line, NULL, 10) : 0;
    fclose(file);
    return number;
}

/* Slurm sets the limit on the job's group, some levels above the process's own. */
static void lower_by_ancestors(struct memory_limit *limit, const char *mount, char *group,
                               const char *file_name)
{
    for (char *end = group + strlen(group); end != NULL; end = strrchr(group, '/')) {
        *end = '\0';
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s%s/%s", mount, group, file_name);
        lower(limit, read_number(path), "the job's memory limit");
    }
}

static void lower_by_control_groups(struct memory_limit *limit)
{
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (groups == NULL)
        return;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, groups) != NULL) {
        line[strcspn(line, "\n")] = '\0';
        char *group = strchr(line, '/');
        if (group != NULL && strncmp(line, "0::", 3) == 0) {
            lower_by_ancestors(limit, "/sys/fs/cgroup", group, "memory.max");
        } else if (group != NULL && strstr(line, ":memory:") != NULL) {
            lower_by_ancestors(limit, "/sys/fs/cgroup/memory", group, "memory.limit_in_bytes");
        }
    }
    fclose(groups);
}

struct memory_limit memory_limit_shared(void)
{
    struct memory_limit limit = {.bytes = UINT64_MAX};
    long pages = sysconf(_SC_PHYS_PAGES);
    if (pages > 0)
        lower(&limit, (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE), "the node's memory");
    lower_by_control_groups(&limit);
    return limit;
}

struct memory_limit memory_limit_own(void)
{
    struct memory_limit limit = memory_limit_shared();
    struct rlimit resource;
    if (getrlimit(RLIMIT_AS, &resource) == 0)
        lower(&limit, resource.rlim_cur, "the limit of ulimit -v");
    if (getrlimit(RLIMIT_DATA, &resource) == 0)
        lower(&limit, resource.rlim_cur, "the limit of ulimit -d");
    return limit;
}
