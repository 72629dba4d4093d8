/* Waits until the launcher has read what this rank wrote. When a rank aborts, a launcher may drop
 * any output that it has not read. */
#ifndef LLSWEEP_CLUSTER_MPI_DRAIN_H
#define LLSWEEP_CLUSTER_MPI_DRAIN_H

/* Each returns at once if the descriptor is of another kind. */
void drain_pipe(int descriptor, double most_seconds);

/* Open MPI gives a rank a pseudo-terminal for its standard output. The only way to learn that it
 * has been read is to close it, so afterwards the descriptor leads to stderr. */
void drain_terminal(int descriptor, double most_seconds);

#endif
