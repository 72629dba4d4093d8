/* How a function says what went wrong, leaving its caller to decide who prints it. */
#ifndef LLSWEEP_BASE_FAILURE_H
#define LLSWEEP_BASE_FAILURE_H

#include <stdbool.h>

/* The program's exit statuses. */
enum status {
    STATUS_DONE = 0,
    STATUS_FAILED = 1,   /* I/O, a failed verification, a computation that cannot be trusted */
    STATUS_USAGE = 2,    /* bad usage or input, found before any work */
    STATUS_STOPPED = 75, /* work is left and everything is saved */
};

struct failure {
    enum status status;
    int error; /* the errno of a file that is the cause, or 0 */
    char message[1024];
};

/* Fills in `failure` and returns false, so that a caller can write `return fail(...)`. */
bool fail(struct failure *failure, enum status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Prints the message on stderr and returns the exit status. */
enum status failure_report(const struct failure *failure);

#endif
