#ifndef LLSWEEP_BASE_CLOCK_H
#define LLSWEEP_BASE_CLOCK_H

/* Seconds since an arbitrary moment; never goes back. */
double clock_seconds(void);

/* Returns early when a signal arrives. */
void clock_sleep(double seconds);

#endif
