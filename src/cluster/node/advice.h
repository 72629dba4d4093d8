/* Tells the user when a single process leaves processors idle, and how to use them. */
#ifndef LLSWEEP_CLUSTER_NODE_ADVICE_H
#define LLSWEEP_CLUSTER_NODE_ADVICE_H

#include "base/progress.h"

/* How many processors the calling thread may run on; at least 1. */
unsigned usable_processors(void);

/* Says how to use the others, if there are any and the work takes long enough to matter. `ranks`
 * says that mpirun would help; otherwise only threads would. */
void advise_on_cores(struct progress *progress, double seconds, bool ranks);

#endif
