/* How much memory this process may have, so that work which cannot fit is refused at once. */
#ifndef LLSWEEP_BASE_MEMORY_LIMIT_H
#define LLSWEEP_BASE_MEMORY_LIMIT_H

#include <stdint.h>

struct memory_limit {
    uint64_t bytes; /* UINT64_MAX when there is none */
    char name[32];  /* for a message: "the job's memory limit" */
};

/* What the processes of a job share on this node: its memory, or less by a control group. */
struct memory_limit memory_limit_shared(void);

/* What this process may have if it runs alone: the above, or less by ulimit. */
struct memory_limit memory_limit_own(void);

#endif
