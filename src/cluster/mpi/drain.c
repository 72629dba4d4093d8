#include "cluster/mpi/drain.h"

#include "base/clock.h"
#include "base/files.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define POLL_MILLISECONDS 1

/* A wrapper script keeps the terminal open, so there is no sign that it has been read. We then wait
 * for a fixed time. */
#define SECONDS_UNDER_A_WRAPPER 0.5

void drain_pipe(int descriptor, double most_seconds)
{
    struct stat file;
    if (fstat(descriptor, &file) != 0 || !S_ISFIFO(file.st_mode))
        return;
    double until = clock_seconds() + most_seconds;
    struct pollfd reader = {.fd = descriptor};
    for (int unread; ioctl(descriptor, FIONREAD, &unread) == 0 && unread > 0;) {
        bool reader_has_gone = poll(&reader, 1, POLL_MILLISECONDS) > 0;
        if (reader_has_gone || clock_seconds() > until)
            return;
    }
}

/* The launcher closes its side once it has read to the end, and the terminal's file then
 * disappears. */
void drain_terminal(int descriptor, double most_seconds)
{
    if (!isatty(descriptor))
        return;
    struct path own = path_print("/proc/self/fd/%d", descriptor);
    struct path parents = path_print("/proc/%d/fd/%d", (int)getppid(), STDOUT_FILENO);
    bool is_wrapped = file_is_same(own.text, parents.text);
    double until = clock_seconds() + (is_wrapped ? SECONDS_UNDER_A_WRAPPER : most_seconds);
    int name = open(own.text, O_PATH | O_CLOEXEC);
    if (name < 0)
        return;
    dup2(STDERR_FILENO, descriptor);
    struct stat file;
    while (fstat(name, &file) == 0 && file.st_nlink > 0 && clock_seconds() < until)
        clock_sleep(POLL_MILLISECONDS / 1000.0);
    close(name);
}
