/* The mailbox connects a rank's two threads. The main thread puts batches in, and the computing
 * thread puts in news for the root: events, progress and requests for work. */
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
    atomic_uint laying_down; /* the serial of a pending YIELD or DROP, or 0 */
    atomic_bool dropping;    /* that order is a DROP, so nothing may be saved */
    /* Until this time by clock_seconds, the rank cannot have missed a DROP. */
    _Atomic double sure_until;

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

/* Tells the computing thread to save its work and end. */
void mailbox_stop(struct mailbox *mailbox);

/* Tells the computing thread to stop work on its batches, with or without saving it, and then to
 * confirm that. */
void mailbox_recall(struct mailbox *mailbox, unsigned serial, bool save);

/* Whether the computing thread has nothing to do, so that no progress is expected of it. */
bool mailbox_is_idle(struct mailbox *mailbox);

/* Sleeps for `seconds`, or until there is news of at least the urgency `least`, which must be above
 * URGENCY_ROUTINE. */
void mailbox_await_news(struct mailbox *mailbox, enum urgency least, double seconds);

/* Hands over the news if it has at least the urgency `least`, and returns whether it did. The
 * report's `test` is set either way. `events` must be empty. */
bool mailbox_take_news(struct mailbox *mailbox, enum urgency least, struct buffer *events,
                       struct report *report);

/* For the computing thread. */

/* Waits for a batch. Returns false if the thread is to stop instead. */
bool mailbox_await_batch(struct mailbox *mailbox, struct batch *batch);

/* Whether to lay down the batch in hand, for a stop or a recall. */
bool mailbox_is_stopping(const struct mailbox *mailbox);

/* Whether that batch is still this rank's. If the rank has been frozen, the root may have given it
 * to another, so this waits until the main thread has read its orders. */
bool mailbox_holds_work(const struct mailbox *mailbox);

void mailbox_post_event(struct mailbox *mailbox, struct event event);
void mailbox_post_progress(struct mailbox *mailbox, double worked, double inherited);

/* Every report shows this test, until another is posted. It causes no report of its own. */
void mailbox_post_test(struct mailbox *mailbox, struct test_progress test);

void mailbox_ask_for_work(struct mailbox *mailbox);

/* Marks the news as the last. */
void mailbox_post_last(struct mailbox *mailbox);

#endif
