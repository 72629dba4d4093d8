/* Checks this build on this processor. It needs neither MPI nor hwloc. */
#ifndef LLSWEEP_SELFTEST_SELFTEST_H
#define LLSWEEP_SELFTEST_SELFTEST_H

#include <stdbool.h>
#include <stdio.h>

/* Runs the exact engine, and the fast one and trial factoring on every instruction set that is
 * available. Prints a line for each, and for each mismatch. */
bool selftest_run(FILE *report);

#endif
