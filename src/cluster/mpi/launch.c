#include "cluster/mpi/launch.h"

#include "base/clock.h"
#include "base/memory.h"

#include <stdlib.h>

/* Slurm comes last: inside a job, the ranks of other launchers inherit the variables of the step
 * that started their daemons. SLURM_NTASKS is no sign of a launch: the batch shell has it too. */
static const struct {
    const char *size; /* NULL if the launcher tells it only to its own MPI */
    const char *rank;
} launchers[] = {
    {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
    {"PMI_SIZE", "PMI_RANK"},
    {NULL, "PMI_ID"}, /* mpiexec.hydra -pmi-port */
    {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"},
};

static unsigned number_from(const char *variable)
{
    const char *text = getenv(variable);
    return text != NULL ? (unsigned)strtoul(text, NULL, 10) : 0;
}

static bool is_set(const char *variable)
{
    return getenv(variable) != NULL;
}

struct launch launch_detect(void)
{
    bool can_meet = is_set("PMIX_RANK") || is_set("PMI_RANK") || is_set("OMPI_COMM_WORLD_RANK");
    for (size_t i = 0; i < COUNT_OF(launchers); i++) {
        unsigned rank = number_from(launchers[i].rank);
        if (launchers[i].size == NULL) {
            if (is_set(launchers[i].rank))
                return (struct launch){rank, LAUNCH_SIZE_UNKNOWN, true};
            continue;
        }
        unsigned size = number_from(launchers[i].size);
        if (size > 0)
            return (struct launch){rank, size, size > 1 && can_meet};
    }
    return (struct launch){number_from("PMIX_RANK"), 1, can_meet};
}

bool launch_tears_lines(void)
{
    return is_set("PRTE_LAUNCHED");
}

enum status launch_report(const struct failure *failure)
{
    if (launch_detect().rank == 0)
        return failure_report(failure);
    /* A launcher kills every rank when one fails, so give the first the time to speak. */
    clock_sleep(1);
    return failure->status;
}
