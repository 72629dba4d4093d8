#include "cluster/mpi/drain.h"

#include "base/clock.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#define LATE_SECONDS 0.1

static const char text[] = "M11,11,composite";

/* Stands in for a launcher that is late. */
struct reader {
    int descriptor;
    atomic_bool has_begun;
    size_t count;
};

static void *read_to_the_end(void *context)
{
    struct reader *reader = context;
    clock_sleep(LATE_SECONDS);
    reader->has_begun = true;
    char byte;
    while (read(reader->descriptor, &byte, 1) == 1)
        reader->count++;
    close(reader->descriptor);
    return NULL;
}

static void expect_waits_for_reader(void (*drain)(int, double), int read_end, int write_end)
{
    struct reader reader = {.descriptor = read_end};
    pthread_t thread;
    cr_assert_eq(write(write_end, text, sizeof text), (ssize_t)sizeof text);
    cr_assert_eq(pthread_create(&thread, NULL, read_to_the_end, &reader), 0);
    drain(write_end, INFINITY);
    cr_assert(reader.has_begun);
    close(write_end);
    pthread_join(thread, NULL);
    cr_assert_eq(reader.count, sizeof text);
}

Test(drain, a_pipe_waits_for_its_reader)
{
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    expect_waits_for_reader(drain_pipe, ends[0], ends[1]);
}

Test(drain, a_terminal_waits_for_its_reader)
{
    int launcher = posix_openpt(O_RDWR | O_NOCTTY);
    if (launcher < 0)
        cr_skip_test("needs a pseudo-terminal");
    cr_assert_eq(unlockpt(launcher), 0);
    expect_waits_for_reader(drain_terminal, launcher, open(ptsname(launcher), O_WRONLY | O_NOCTTY));
}

Test(drain, a_reader_that_is_idle_or_gone_holds_nothing_up_for_ever)
{
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    cr_assert_eq(write(ends[1], text, sizeof text), (ssize_t)sizeof text);
    double began = clock_seconds();
    drain_pipe(ends[1], LATE_SECONDS);
    cr_assert_geq(clock_seconds(), began + LATE_SECONDS);
    close(ends[0]);
    drain_pipe(ends[1], INFINITY);
}
