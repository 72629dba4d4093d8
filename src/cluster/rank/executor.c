#include "cluster/rank/executor.h"

#include "base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* This memory is freed when no more can be had, so that the rank can still report the failure. */
#define RESERVE_BYTES (2 << 20)

static void post_system_error(struct mailbox *mailbox, enum event_kind kind, const char *what,
                              int error)
{
    struct buffer text = {0};
    buffer_print(&text, "cannot %s: %s", what, strerror(error));
    mailbox_post_event(mailbox, (struct event){.kind = kind, .text = text.text});
    buffer_clear(&text);
}

static void run_batches(struct executor *executor)
{
    struct batch batch;
    while (mailbox_await_batch(executor->mailbox, &batch)) {
        executor->job->run(executor->job->context, executor->mailbox, &batch);
        free(batch.exponents);
    }
}

static void *compute(void *argument)
{
    struct executor *executor = argument;
    struct mailbox *mailbox = executor->mailbox;
    if (!binding_apply(executor->job->binding, 0))
        post_system_error(mailbox, EVENT_WARNING, "pin the computing thread", errno);

    void *reserve = memory_allocate(RESERVE_BYTES, 1);
    struct memory_escape escape = {.lacking = 0};
    if (setjmp(escape.place) == 0) {
        memory_set_escape(&escape);
        run_batches(executor);
        memory_set_escape(NULL);
    }
    free(reserve);
    if (escape.lacking > 0) {
        char text[80];
        snprintf(text, sizeof text, "out of memory: %zu more bytes were needed", escape.lacking);
        mailbox_post_event(mailbox, (struct event){.kind = EVENT_FAILURE, .text = text});
    }
    mailbox_post_last(mailbox);
    return NULL;
}

void executor_start(struct executor *executor, const struct rank_job *job, struct mailbox *mailbox)
{
    *executor = (struct executor){.job = job, .mailbox = mailbox};
    int error = pthread_create(&executor->thread, NULL, compute, executor);
    executor->has_thread = error == 0;
    if (error != 0) {
        post_system_error(mailbox, EVENT_FAILURE, "start the computing thread", error);
        mailbox_post_last(mailbox);
    }
}

bool executor_has_progressed(struct executor *executor)
{
    clockid_t clock;
    struct timespec used = {0};
    if (executor->has_thread && pthread_getcpuclockid(executor->thread, &clock) == 0)
        clock_gettime(clock, &used);
    struct pulse *pulse = executor->job->pulse;
    return (pulse != NULL &&
            pulse_take(pulse, (double)used.tv_sec + 1e-9 * (double)used.tv_nsec)) ||
           mailbox_is_idle(executor->mailbox);
}

void executor_join(struct executor *executor)
{
    if (executor->has_thread)
        pthread_join(executor->thread, NULL);
}
