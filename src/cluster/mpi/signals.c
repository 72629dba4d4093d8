#include "cluster/mpi/signals.h"

#include "base/memory.h"

#include <signal.h>
#include <stddef.h>

/* The signals that node/stop.h catches. Those of a crash are left to the library, which prints a
 * backtrace. */
static const int guarded[] = {SIGUSR1, SIGUSR2, SIGTERM, SIGINT, SIGHUP, SIGXCPU};

static struct sigaction saved_actions[COUNT_OF(guarded)];
static sigset_t saved_mask;

void signals_save(void)
{
    sigset_t blocked;
    sigemptyset(&blocked);
    for (size_t i = 0; i < COUNT_OF(guarded); i++) {
        sigaddset(&blocked, guarded[i]);
        sigaction(guarded[i], NULL, &saved_actions[i]);
    }
    pthread_sigmask(SIG_BLOCK, &blocked, &saved_mask);
}

/* The loader calls this before any shared library has started. */
__attribute__((used, section(".preinit_array"))) static void (*at_load)(void) = signals_save;

/* As a constructor of the program, it also runs after those of the shared libraries. */
__attribute__((constructor)) void signals_restore(void)
{
    for (size_t i = 0; i < COUNT_OF(guarded); i++)
        sigaction(guarded[i], &saved_actions[i], NULL);
    pthread_sigmask(SIG_SETMASK, &saved_mask, NULL);
}
