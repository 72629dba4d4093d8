#include "cluster/mpi/output.h"

#include "base/files.h"
#include "base/progress.h"
#include "cluster/mpi/drain.h"
#include "cluster/mpi/launch.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#define DRAIN_SECONDS 10.0
#define BLOCK_BYTES (1 << 16)

static FILE *to_launcher; /* what descriptor 1 was at first; NULL if it still is */
static FILE *held;        /* a file in memory; NULL unless results are held back */

void output_set_aside(void)
{
    int descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    to_launcher = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    if (to_launcher != NULL)
        dup2(STDERR_FILENO, STDOUT_FILENO);
}

/* The libraries keep the stream that they found as they loaded, so the results get a new one. */
void output_reopen(bool is_root)
{
    if (to_launcher == NULL || !is_root)
        return;
    if (launch_tears_lines()) {
        progress_keep_lines_whole();
        held = fdopen(memfd_create("results", MFD_CLOEXEC), "w");
    }
    stdout = held != NULL ? held : to_launcher;
}

static bool forward_held(void)
{
    char block[BLOCK_BYTES];
    off_t offset = 0;
    ssize_t count;
    drain_pipe(STDERR_FILENO, DRAIN_SECONDS);
    while ((count = pread(fileno(held), block, sizeof block, offset)) > 0) {
        if (!file_write(fileno(to_launcher), block, (size_t)count))
            return false;
        offset += count;
    }
    /* MPI may have messages of its own as it ends. */
    if (count == 0 && offset > 0)
        drain_terminal(fileno(to_launcher), DRAIN_SECONDS);
    return count == 0;
}

bool output_deliver(struct failure *failure)
{
    if (to_launcher == NULL)
        return true;
    if (fflush(stdout) != 0 || ferror(stdout) || (held != NULL && !forward_held()))
        return file_failure(failure, "write", "to standard output");
    drain_pipe(fileno(to_launcher), INFINITY);
    return true;
}

void output_drain(void)
{
    if (stdout == to_launcher)
        drain_terminal(fileno(stdout), DRAIN_SECONDS);
    drain_pipe(STDERR_FILENO, DRAIN_SECONDS);
}
