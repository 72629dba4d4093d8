#include "cluster/rank/mailbox.h"

#include "base/clock.h"
#include "base/memory.h"
#include "cluster/node/stop.h"

#include <stdlib.h>
#include <time.h>

void mailbox_init(struct mailbox *mailbox)
{
    *mailbox = (struct mailbox){0};
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&mailbox->news_came, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_cond_init(&mailbox->work_came, NULL);
    pthread_mutex_init(&mailbox->mutex, NULL);
}

void mailbox_clear(struct mailbox *mailbox)
{
    free(mailbox->next.exponents);
    pthread_mutex_destroy(&mailbox->mutex);
    pthread_cond_destroy(&mailbox->work_came);
    pthread_cond_destroy(&mailbox->news_came);
}

/* The computing thread */

bool mailbox_is_stopping(const struct mailbox *mailbox)
{
    return mailbox->stopping || mailbox->laying_down != 0 || stop_signal() != 0;
}

bool mailbox_holds_work(const struct mailbox *mailbox)
{
    while (clock_seconds() > mailbox->sure_until && !mailbox->dropping)
        clock_sleep(0.001);
    return !mailbox->dropping;
}

/* With the mutex held. */
static void raise_urgency(struct mailbox *mailbox, enum urgency urgency)
{
    if (urgency > mailbox->urgency)
        mailbox->urgency = urgency;
    if (urgency > URGENCY_ROUTINE)
        pthread_cond_signal(&mailbox->news_came);
}

void mailbox_post_event(struct mailbox *mailbox, struct event event)
{
    /* Escaping would leave the mutex held. */
    struct memory_escape *escape = memory_set_escape(NULL);
    pthread_mutex_lock(&mailbox->mutex);
    event_write(&event, &mailbox->events);
    memory_set_escape(escape);
    raise_urgency(mailbox, event.kind == EVENT_FAILURE ? URGENCY_VITAL : URGENCY_ROUTINE);
    pthread_mutex_unlock(&mailbox->mutex);
}

void mailbox_post_progress(struct mailbox *mailbox, double worked, double inherited)
{
    pthread_mutex_lock(&mailbox->mutex);
    mailbox->report.worked += worked;
    mailbox->report.inherited += inherited;
    raise_urgency(mailbox, URGENCY_ROUTINE);
    pthread_mutex_unlock(&mailbox->mutex);
}

void mailbox_post_test(struct mailbox *mailbox, struct test_progress test)
{
    pthread_mutex_lock(&mailbox->mutex);
    mailbox->test = test;
    pthread_mutex_unlock(&mailbox->mutex);
}

void mailbox_ask_for_work(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->mutex);
    mailbox->report.wants_work = true;
    raise_urgency(mailbox, URGENCY_PRESSING);
    pthread_mutex_unlock(&mailbox->mutex);
}

bool mailbox_await_batch(struct mailbox *mailbox, struct batch *batch)
{
    pthread_mutex_lock(&mailbox->mutex);
    /* The root may have nothing to give until it has heard how the last batch went. */
    if (mailbox->next.count == 0 && mailbox->events.length > 0)
        raise_urgency(mailbox, URGENCY_PRESSING);
    mailbox->idle = true;
    while (mailbox->next.count == 0 && !mailbox->stopping) {
        if (mailbox->laying_down != 0) {
            mailbox->report.laid_down = atomic_exchange(&mailbox->laying_down, 0);
            mailbox->dropping = false;
            raise_urgency(mailbox, URGENCY_PRESSING);
        }
        pthread_cond_wait(&mailbox->work_came, &mailbox->mutex);
    }
    mailbox->idle = false;
    bool proceed = !mailbox_is_stopping(mailbox);
    if (proceed) {
        *batch = mailbox->next;
        mailbox->next = (struct batch){0};
    }
    pthread_mutex_unlock(&mailbox->mutex);
    return proceed;
}

void mailbox_post_last(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->mutex);
    mailbox->report.last = true;
    raise_urgency(mailbox, URGENCY_VITAL);
    pthread_mutex_unlock(&mailbox->mutex);
}

/* The main thread */

void mailbox_give(struct mailbox *mailbox, struct batch batch)
{
    pthread_mutex_lock(&mailbox->mutex);
    mailbox->next = batch;
    pthread_cond_signal(&mailbox->work_came);
    pthread_mutex_unlock(&mailbox->mutex);
}

void mailbox_stop(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->mutex);
    mailbox->stopping = true;
    pthread_cond_signal(&mailbox->work_came);
    pthread_mutex_unlock(&mailbox->mutex);
}

void mailbox_recall(struct mailbox *mailbox, unsigned serial, bool save)
{
    pthread_mutex_lock(&mailbox->mutex);
    free(mailbox->next.exponents);
    mailbox->next = (struct batch){0};
    mailbox->dropping = !save;
    mailbox->laying_down = serial;
    pthread_cond_signal(&mailbox->work_came);
    pthread_mutex_unlock(&mailbox->mutex);
}

bool mailbox_is_idle(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->mutex);
    bool idle = mailbox->idle && mailbox->next.count == 0 && !mailbox_is_stopping(mailbox);
    pthread_mutex_unlock(&mailbox->mutex);
    return idle;
}

void mailbox_await_news(struct mailbox *mailbox, enum urgency least, double seconds)
{
    if (seconds <= 0)
        return;
    double until = clock_seconds() + seconds;
    struct timespec moment = {.tv_sec = (time_t)until};
    moment.tv_nsec = (long)(1e9 * (until - (double)moment.tv_sec));
    pthread_mutex_lock(&mailbox->mutex);
    if (mailbox->urgency < least)
        pthread_cond_timedwait(&mailbox->news_came, &mailbox->mutex, &moment);
    pthread_mutex_unlock(&mailbox->mutex);
}

bool mailbox_take_news(struct mailbox *mailbox, enum urgency least, struct buffer *events,
                       struct report *report)
{
    pthread_mutex_lock(&mailbox->mutex);
    bool taken = mailbox->urgency >= least;
    if (taken) {
        *events = mailbox->events;
        *report = mailbox->report;
        mailbox->events = (struct buffer){0};
        mailbox->report = (struct report){0};
        mailbox->urgency = URGENCY_NONE;
    }
    report->test = mailbox->test;
    pthread_mutex_unlock(&mailbox->mutex);
    return taken;
}
