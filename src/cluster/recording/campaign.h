/* The root's side of one search in parts: it asks for them, and adds up what their batches find.
 * The result is that of the parts in their order, in whatever order the batches end.
 *
 *     campaign_begin --> some parts are awaited --the last comes back--> over
 *                          |               ^
 *                          +-- a batch ----+   a lucky one cancels the parts above it,
 *                                              and one that is abandoned cancels all
 *
 * A part is lucky if the whole search would have stopped in it. */
#ifndef LLSWEEP_CLUSTER_RECORDING_CAMPAIGN_H
#define LLSWEEP_CLUSTER_RECORDING_CAMPAIGN_H

#include "schedule/schedule.h"

/* Set the first four fields and leave the rest zero. */
struct campaign {
    struct schedule *schedule;
    const char *table; /* beside which finished batches are logged; may be NULL */
    struct modulus number;
    struct step step; /* with the number of its parts; its first sigma is drawn, if need be */

    char *known;
    uint64_t awaited;
    uint64_t inherited;     /* parts that an earlier run has done */
    struct outcome outcome; /* so far */
    char *found;
    uint64_t lucky_part; /* the lowest so far, if it has any luck */
    unsigned rank;       /* of the lucky batch, or else of the latest */
    bool has_luck, has_failed, has_log;
};

void campaign_clear(struct campaign *campaign);

/* These three return whether the campaign is over. The first asks for the parts that the log lacks.
 */
bool campaign_begin(struct campaign *campaign, const char *known_factors);

/* `outcome` is NULL for a batch that was abandoned. */
bool campaign_add(struct campaign *campaign, unsigned rank, const struct search_spec *batch,
                  const struct outcome *outcome);

/* A batch that was cancelled has been taken back from its rank. */
bool campaign_forgo(struct campaign *campaign, const struct search_spec *batch);

#endif
