/* A campaign is the root's account of one search in parts. It asks the schedule for the parts, and
 * adds up what they find. The result is as if the parts had run in order, whatever the order in
 * which they end.
 *
 *     campaign_begin --> some parts are awaited --the last comes back--> over
 *                          |               ^
 *                          +-- a batch ----+   a lucky one cancels the parts above it,
 *                                              and one that is abandoned cancels all
 *
 * A part is lucky if it finds a factor at which the uncut search would have stopped. */
#ifndef LLSWEEP_CLUSTER_RECORDING_CAMPAIGN_H
#define LLSWEEP_CLUSTER_RECORDING_CAMPAIGN_H

#include "schedule/schedule.h"

/* Set the first four fields and leave the rest zero. */
struct campaign {
    struct schedule *schedule;
    const char *table; /* finished parts are logged beside this table, unless it is NULL */
    struct modulus number;
    /* It includes the number of parts. A random first sigma is drawn at the beginning. */
    struct step step;

    char *known;
    uint64_t awaited;
    uint64_t inherited;     /* parts that an earlier run has done */
    struct outcome outcome; /* so far */
    char *found;
    uint64_t lucky_part; /* the lowest lucky part so far, if `has_luck` */
    unsigned rank;       /* of the lucky batch, or else of the latest */
    bool has_luck, has_failed, has_log;
};

void campaign_clear(struct campaign *campaign);

/* These three return whether the campaign is over. campaign_begin asks for the parts that the log
 * does not show as done. */
bool campaign_begin(struct campaign *campaign, const char *known_factors);

/* `outcome` is NULL for a batch that was abandoned. */
bool campaign_add(struct campaign *campaign, unsigned rank, const struct search_spec *batch,
                  const struct outcome *outcome);

/* Stops waiting for a cancelled batch, which has been taken back from its rank. */
bool campaign_forgo(struct campaign *campaign, const struct search_spec *batch);

#endif
