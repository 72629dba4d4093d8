/* Keeps an MPI library from taking for itself the signals that stop a run.
 *
 * UCX sets a handler for HUP as it loads. The signal would then neither stop a run nor stay ignored
 * under nohup. This file undoes that by itself for libraries that load before main. */
#ifndef LLSWEEP_CLUSTER_MPI_SIGNALS_H
#define LLSWEEP_CLUSTER_MPI_SIGNALS_H

/* Call these around whatever may load a library. A signal that comes between them waits. */
void signals_save(void);
void signals_restore(void);

#endif
