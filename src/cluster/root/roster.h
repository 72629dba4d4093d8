/* The roster tracks which ranks the root can count on. It dismisses a rank that stalls or fails: it
 * takes the rank's work back, and tells the user why.
 *
 *                   no progress                    the third time
 *     working  ----------------->  suspended  ----------------->  retired
 *        |     <-----------------                                    ^
 *        |        it answers DROP                                    |
 *        +------------------------ it cannot work -------------------+
 *
 * A rank may be retired for failing at one item of work. If the item turns out to be at fault, the
 * rank is pardoned and counts as suspended. A working rank may also be recalled: it saves its work
 * and hands it back. Once the run is stopping, no rank is dismissed or readmitted, and the root
 * gives up on any that does not answer in time. */
#ifndef LLSWEEP_CLUSTER_ROOT_ROSTER_H
#define LLSWEEP_CLUSTER_ROOT_ROSTER_H

#include "base/note.h"
#include "base/progress.h"
#include "cluster/node/binding.h"
#include "cluster/root/job.h"

/* Set the first six fields, and call roster_init. Times are by the caller's clock. */
struct roster {
    struct world *world;
    const struct root_job *job;
    void *context; /* of the job's functions */
    struct progress *progress;
    const struct rank_info *rank_infos;
    double timeout;

    struct roster_entry *entries;
    double now;
    double dealt_at;
    double review_at;
    double answer_at;
    bool stopping;
    unsigned working;
    unsigned awaited;  /* ranks that owe their last report */
    unsigned given_up; /* ranks that will never send it */
    unsigned dismissals;
};

void roster_init(struct roster *roster, double now);
void roster_clear(struct roster *roster);

/* "on HOST, rank N", for messages. */
struct place roster_place(const struct roster *roster, unsigned rank);

/* Prints a warning that a rank has sent. */
void roster_warn(const struct roster *roster, unsigned rank, const char *text);

/* Sends a batch, which is only borrowed. */
void roster_deal(struct roster *roster, unsigned rank, struct batch batch);

/* Model seconds that the rank has been dealt and has not reported done. */
double roster_seconds_owed(const struct roster *roster, unsigned rank);

/* Has a working rank save its work, which is then taken back. Deal it nothing meanwhile. */
void roster_recall(struct roster *roster, unsigned rank);

/* Whether the rank's events and requests count. */
bool roster_is_working(const struct roster *roster, unsigned rank);

/* To be called for every report, after its events. */
void roster_hear(struct roster *roster, unsigned rank, const struct report *report);

/* To be called on every turn. False when the last working rank makes no progress. */
bool roster_review(struct roster *roster, double now);

/* Retires a working rank that cannot go on. Returns false if no other rank can take its work. */
bool roster_retire(struct roster *roster, unsigned rank, const char *cause);

/* Retires a rank that has failed at one `item` of work, such as an exponent. The item must not be
 * 0. Returns false if no other rank can take the work, or if the item has failed on so many hosts
 * that it is to blame itself. The ranks that were retired for the item are then pardoned. */
bool roster_distrust(struct roster *roster, unsigned rank, uint32_t item, const char *cause);

/* Tells every rank to stop, and from now on limits the wait for each. */
void roster_stop(struct roster *roster);

/* Names the hosts of the ranks that lost their work, if any did. */
void roster_summarise(const struct roster *roster);

#endif
