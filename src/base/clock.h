#ifndef LLSWEEP_BASE_CLOCK_H
#define LLSWEEP_BASE_CLOCK_H

/* Seconds since an arbitrary moment; never goes back. */
double clock_seconds(void);

/* Seconds since 1970. Unlike time(), it never lags behind the moment. */
double clock_date(void);

/* The processor time that all threads of this process have used. */
double clock_busy_seconds(void);

/* Returns early when a signal arrives. */
void clock_sleep(double seconds);

#endif
