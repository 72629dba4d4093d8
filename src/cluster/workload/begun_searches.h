/* Release 2 read some worktodo lines in another way than Prime95 does. A search that it began goes
 * on with the curves and bounds that it began with, so that its checkpoints are not lost. */
#ifndef LLSWEEP_CLUSTER_WORKLOAD_BEGUN_SEARCHES_H
#define LLSWEEP_CLUSTER_WORKLOAD_BEGUN_SEARCHES_H

#include "schedule/agenda.h"

/* Reads a number's worktodo lines as release 2 did, if more of its saved searches match that
 * reading than today's. */
void begun_searches_honour(struct agenda *agenda, const char *table, struct modulus number);

#endif
