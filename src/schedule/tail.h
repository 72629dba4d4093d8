/* The tail is the end of a sweep, when there are more ranks than pieces of work. This module
 * estimates the time left with the tail in mind, and finds groups that are worth splitting. */
#ifndef LLSWEEP_SCHEDULE_TAIL_H
#define LLSWEEP_SCHEDULE_TAIL_H

#include "schedule/schedule.h"

/* Both need a schedule with teams. */

/* Model seconds until the last number ends. */
double tail_seconds_left(const struct schedule *schedule);

/* Lists the ranks whose group in lanes would end much sooner as single tests on the idle ranks, and
 * returns how many they are. */
unsigned tail_choose_splits(const struct schedule *schedule, unsigned *ranks);

#endif
