/* Between a rank's two threads: batches go to the computing thread, and news comes back. */
#ifndef LLSWEEP_CLUSTER_RANK_MAILBOX_H
#define LLSWEEP_CLUSTER_RANK_MAILBOX_H

#include "cluster/protocol/message.h"

#include <pthread.h>
#include <stdatomic.h>

/* How soon the root should hear the news. */
enum urgency {
    URGENCY_NONE,
    URGENCY_ROUTINE,  /* rows and progress */
    URGENCY_PRESSING, /* the rank is short of work */
    URGENCY_VITAL,    /* it has failed or stopped */
};

struct mailbox {
    atomic_bool stopping;
    atomic_uint laying_down;   /* the serial of that order, or 0 */
    atomic_bool dropping;      /* and it is not to save */
    _Atomic double sure_until; /* by clock_seconds: no order to drop can have been missed */

    pthread_mutex_t mutex; /* guards all that follows */
    pthread_cond_t work_came;
    pthread_cond_t news_came;
    bool idle;
    struct batch next; /* empty if there is none */
    struct buffer events;
    struct report report;
    struct test_progress test;
    enum urgency urgency;
};

void mailbox_init(struct mailbox *mailbox);
void mailbox_clear(struct mailbox *mailbox);

/* For the main thread. */

/* Takes over the batch's exponents. */
void mailbox_give(struct mailbox *mailbox, struct batch batch);

/* The computing thread is to save what it has in hand and end. */
void mailbox_stop(struct mailbox *mailbox);

/* It is to lay down what it has been given, with or without saving it, and then say so. */
void mailbox_recall(struct mailbox *mailbox, unsigned serial, bool save);

/* Whether it has nothing to do, and so owes no progress. */
bool mailbox_is_idle(struct mailbox *mailbox);

/* Sleeps for so long, or until there is news of the `least` urgency, which is above routine. */
void mailbox_await_news(struct mailbox *mailbox, enum urgency least, double seconds);

/* Hands over the news, if it is of the `least` urgency, and the test in hand in any case. `events`
 * must be empty. */
bool mailbox_take_news(struct mailbox *mailbox, enum urgency least, struct buffer *events,
                       struct report *report);

/* For the computing thread. */

/* False when it is to stop instead. */
bool mailbox_await_batch(struct mailbox *mailbox, struct batch *batch);

/* Whether to lay down the batch in hand, for a stop or a recall. */
bool mailbox_is_stopping(const struct mailbox *mailbox);

/* Whether that batch is still this rank's. After a freeze it waits for the main thread to learn. */
bool mailbox_holds_work(const struct mailbox *mailbox);

void mailbox_post_event(struct mailbox *mailbox, struct event event);
void mailbox_post_progress(struct mailbox *mailbox, double worked, double inherited);

/* Every report shows this test, until another is posted. It causes no report of its own. */
void mailbox_post_test(struct mailbox *mailbox, struct test_progress test);

void mailbox_ask_for_work(struct mailbox *mailbox);

/* Marks the news as the last. */
void mailbox_post_last(struct mailbox *mailbox);

#endif
