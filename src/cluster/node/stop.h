/* The signals that ask a run to save its work and end. */
#ifndef LLSWEEP_CLUSTER_NODE_STOP_H
#define LLSWEEP_CLUSTER_NODE_STOP_H

#include <stdbool.h>

/* From now on USR1, USR2, TERM, INT, HUP and XCPU are only noted. If `interrupt`, they also make a
 * blocked read fail, which is wanted while waiting for input and not while writing results. */
void stop_catch_signals(bool interrupt);

/* The first of those signals that has arrived, or 0. Any thread may ask. */
int stop_signal(void);

/* Such as "TERM". */
const char *stop_signal_name(int signal_number);

#endif
