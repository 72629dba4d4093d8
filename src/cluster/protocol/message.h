/* The messages between the root and the ranks. The root sends orders, and ranks send reports.
 *
 *     root:  BATCH ... FORGET ...          STOP          FORGET ... END
 *     rank:       report ... report ...          last report
 *
 * A rank gets its first batch without asking, and then one each time that it asks for work. It
 * reports regularly, busy or not, and the root answers ALIVE now and then, so each can tell if the
 * other has frozen. After DROP, the root ignores the rank's events until the rank confirms that it
 * has laid its work down, which means that it has stopped working on it. */
#ifndef LLSWEEP_CLUSTER_PROTOCOL_MESSAGE_H
#define LLSWEEP_CLUSTER_PROTOCOL_MESSAGE_H

#include "base/buffer.h"
#include "base/failure.h"
#include "cluster/mpi/world.h"
#include "proof/verifier.h"
#include "schedule/batch.h"

enum verb {
    VERB_BATCH,
    VERB_FORGET, /* a number's row is durable, so its checkpoints can go */
    VERB_TEAM,   /* use these cores of other ranks, until the next such order */
    VERB_YIELD,  /* save the work in hand and lay it down, for others to take up */
    VERB_DROP,   /* the work in hand has gone to others: save none of it */
    VERB_ALIVE,
    VERB_STOP, /* save what is in hand, and send the last report */
    VERB_END,
};

struct root_order {
    enum verb verb;
    struct batch batch; /* of BATCH */
    uint32_t *cpus;     /* of TEAM */
    size_t cpu_count;
    unsigned serial;       /* of YIELD and DROP, from 1 */
    struct modulus number; /* of FORGET */
    enum status status;    /* of END */
};

/* Seconds without any order after which a rank takes the root for frozen. */
double root_silence_limit(double rank_timeout);

void order_send(struct world *world, unsigned rank, struct root_order order);
void order_send_to_all(struct world *world, struct root_order order);

/* The reader frees the exponents of a batch, and the cores of a team. */
struct root_order order_read(const struct buffer *message);

/* A report is any number of events and then this. */
struct report {
    double worked;    /* model seconds of its batches done since the last report */
    double inherited; /* how much of `worked` was loaded from checkpoints */
    double busy;      /* seconds for which the rank has used processors since the last report */
    struct test_progress test; /* the test that it is working on, if any */
    bool progressed;           /* true also if it has nothing to do */
    bool wants_work;
    unsigned laid_down; /* the serial of the YIELD or DROP that it has obeyed, or 0 */
    bool last;
    int signal; /* the signal that has stopped the rank, or 0 */
};

enum event_kind {
    EVENT_OUTCOME,
    EVENT_ABANDONED,  /* for the reason in the text */
    EVENT_REFUTED,    /* the number's proof fails, for the reason in the text */
    EVENT_CHECKPOINT, /* the rank has saved or found one; a text says where the work resumes */
    EVENT_INTERIM,
    EVENT_WARNING,
    EVENT_MISTAKE, /* a check has failed, and the work goes back */
    EVENT_FAILURE, /* the rank cannot go on */
};

/* The event that reports the check of a proof. The check must not have been stopped. */
static inline enum event_kind event_kind_of(enum judgement judgement)
{
    return judgement == JUDGEMENT_VALID     ? EVENT_OUTCOME
           : judgement == JUDGEMENT_INVALID ? EVENT_REFUTED
                                            : EVENT_ABANDONED;
}

struct event {
    enum event_kind kind;
    struct step step; /* of its batch */
    union {
        unsigned attempt;      /* in a sweep: that of the batch */
        unsigned burn_in_size; /* in `stress`: an enum burn_in_size */
    };
    /* Except in OUTCOME and INTERIM, this holds little more than the number. */
    struct outcome outcome;
    const char *text; /* borrowed; may be NULL */
    int error;        /* the errno of a file that has caused a FAILURE or ABANDONED, or 0 */
};

void event_write(const struct event *event, struct buffer *message);
void report_write(const struct report *report, struct buffer *message);

struct report report_read(const struct buffer *message);

/* Reads the event at `offset`, which starts at 0, and moves on. Its texts point into the message.
 * False when none is left. */
bool event_read(const struct buffer *message, size_t *offset, struct event *event);

#endif
