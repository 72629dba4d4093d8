#include "cluster/mpi/watchdog.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

/* Made beforehand, since a signal handler may do little but write and exit. */
static char line[sizeof(struct failure) + 16];
static size_t line_length;
static int exit_status;

static void on_alarm(int signal_number)
{
    (void)signal_number;
    ssize_t written = write(STDERR_FILENO, line, line_length);
    (void)written;
    _exit(exit_status);
}

void watchdog_arm(double seconds, const struct failure *last_words)
{
    watchdog_disarm();
    line_length = (size_t)snprintf(line, sizeof line, "llsweep: %s\n", last_words->message);
    exit_status = (int)last_words->status;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    alarm((unsigned)fmin(ceil(seconds), 1e9));
}

void watchdog_disarm(void)
{
    alarm(0);
}
