/* A rank's computing thread, and the mailbox between it and the main thread. */
#ifndef LLSWEEP_CLUSTER_EXECUTOR_H
#define LLSWEEP_CLUSTER_EXECUTOR_H

#include "cluster/message.h"
#include "cluster/seat.h"
#include "cluster/sweep.h"

#include <pthread.h>
#include <stdatomic.h>

struct executor {
    const struct sweep_settings *settings;
    const struct engine_request *request;
    const struct seat *seat;
    pthread_t thread;
    bool has_thread;
    atomic_bool stopping;

    pthread_mutex_t mutex; /* guards all that follows */
    pthread_cond_t work_came;
    pthread_cond_t news_came;
    struct batch next; /* empty if there is none */
    struct buffer events;
    struct report report;
    bool urgent; /* the root should not wait for this news */
};

/* For the main thread. */

void executor_start(struct executor *executor, const struct sweep_settings *settings,
                    const struct engine_request *request, const struct seat *seat);

/* Takes over the batch's exponents. */
void executor_give(struct executor *executor, struct batch batch);

/* The thread saves what it has in hand and ends. Its news is then marked as the last. */
void executor_stop(struct executor *executor);

/* Sleeps for so long, or until there is urgent news. */
void executor_await_news(struct executor *executor, double seconds);

/* Hands over the news, if there is any and it is urgent or `due`. `events` must be empty. */
bool executor_take_news(struct executor *executor, bool due, struct buffer *events,
                        struct report *report);

/* After the last news. */
void executor_clear(struct executor *executor);

/* For the computing thread. */

bool executor_is_stopping(const struct executor *executor);
void executor_post_event(struct executor *executor, struct event event);
void executor_post_progress(struct executor *executor, double worked, double inherited);
void executor_ask_for_work(struct executor *executor);

#endif
