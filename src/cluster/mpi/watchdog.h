/* Ends a process that waits too long where it cannot look at a clock, as inside MPI_Init. */
#ifndef LLSWEEP_CLUSTER_MPI_WATCHDOG_H
#define LLSWEEP_CLUSTER_MPI_WATCHDOG_H

#include "base/failure.h"

/* Unless it is disarmed within so many seconds, the watchdog prints the message of `last_words` and
 * exits with their status. */
void watchdog_arm(double seconds, const struct failure *last_words);
void watchdog_disarm(void);

#endif
