/* Waits until a launcher has read what this rank wrote. It may drop the rest when a rank aborts. */
#ifndef LLSWEEP_CLUSTER_MPI_DRAIN_H
#define LLSWEEP_CLUSTER_MPI_DRAIN_H

/* Each returns at once if the descriptor is of another kind. */
void drain_pipe(int descriptor, double most_seconds);

/* Open MPI gives a rank a pseudo-terminal for its standard output. That tells nothing until it is
 * closed, so afterwards the descriptor leads to stderr. */
void drain_terminal(int descriptor, double most_seconds);

#endif
