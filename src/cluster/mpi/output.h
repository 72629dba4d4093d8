/* Brings what the root prints on `stdout` through a launcher whole. Three things would spoil it:
 *
 * - UCX logs on the standard output of every rank. So descriptor 1 is made to lead to stderr.
 * - The mpirun of Open MPI 5 keeps the unfinished line at the end of each block that it reads, and
 *   puts it in front of that rank's next output on either stream. So the results are held back
 *   until the last message has gone.
 * - Launchers stop reading when a rank aborts. So the root waits until it has read all. */
#ifndef LLSWEEP_CLUSTER_MPI_OUTPUT_H
#define LLSWEEP_CLUSTER_MPI_OUTPUT_H

#include "base/failure.h"

/* Call the first before MPI starts, and the second after. From then on only `stdout` and
 * fileno(stdout) lead to the results. */
void output_set_aside(void);
void output_reopen(bool is_root);

/* The root calls this once, after its last message. It waits for as long as the reader of the
 * results takes. */
bool output_deliver(struct failure *failure);

/* Before an abort, gives the launcher some seconds to read all else that this rank has written. */
void output_drain(void);

#endif
