/* What the launcher's environment says about this process, known without starting MPI. */
#ifndef LLSWEEP_CLUSTER_MPI_LAUNCH_H
#define LLSWEEP_CLUSTER_MPI_LAUNCH_H

#include "base/failure.h"

/* The launcher has numbered its processes, but only MPI can tell how many there are. */
#define LAUNCH_SIZE_UNKNOWN 0

struct launch {
    unsigned rank;
    unsigned size;  /* 1 if there is no launcher; may be LAUNCH_SIZE_UNKNOWN */
    bool needs_mpi; /* there may be other ranks, and MPI_Init has a way to find them */
};

struct launch launch_detect(void);

/* Whether this is the mpirun of Open MPI 5; see output.h. */
bool launch_tears_lines(void);

/* Reports a failure that every rank has met before MPI was started. Only rank 0 prints it. */
enum status launch_report(const struct failure *failure);

#endif
