/* Decides how much work goes into the next batch.
 *
 * Numbers wait in a backlog, and a batch is taken from its front. Neighbouring numbers that share
 * the lanes of one transform are a group. A search that is too long for one rank is cut into parts.
 *
 * Most decisions compare some work with the fair share: all unfinished work divided by the number
 * of ranks. Work that takes longer than that would keep one rank busy after the others have
 * ended. */
#ifndef LLSWEEP_SCHEDULE_BATCHING_H
#define LLSWEEP_SCHEDULE_BATCHING_H

#include "schedule/cost_model.h"
#include "schedule/teams.h"

enum order {
    ORDER_LONGEST,
    ORDER_ASCENDING,
};

/* Exponents that wait their turn. The last one is next. */
struct backlog {
    uint32_t *exponents;
    size_t count;
    size_t capacity;
};

static inline bool comes_before(enum order order, uint32_t a, uint32_t b)
{
    return order == ORDER_ASCENDING ? a < b : a > b;
}

/* Place 0 holds the exponent that is next. */
static inline uint32_t backlog_peek(const struct backlog *backlog, size_t place)
{
    return backlog->exponents[backlog->count - 1 - place];
}

void backlog_insert(struct backlog *backlog, enum order order, uint32_t exponent);

/* Gives the number of parts that an earlier run cut a search into, or 0. */
typedef unsigned earlier_cut(void *context, uint32_t exponent, const struct step *step);

/* The state of the sweep, as far as these decisions need it. Times are in model seconds. */
struct batching {
    struct cost_model *model;
    const struct teams *teams; /* may be NULL */
    unsigned working;          /* how many ranks take work */
    double fair_share;         /* the unfinished work, divided by `working` */
    double shortest;           /* the least time that a batch should take */
    bool more_to_come;         /* earlier steps may still add numbers to this backlog */
    earlier_cut *earlier_cut;  /* may be NULL */
    void *context;
};

/* Batches shrink toward the end, so that the ranks finish together. */
double batching_target_seconds(const struct batching *batching);

/* Takes a batch off a backlog that is not empty. The caller frees its exponents. */
struct batch batching_cut(const struct batching *batching, struct backlog *backlog, unsigned rank);

/* Whether work of so many seconds might still be running when all other work is done. */
bool batching_would_lag(const struct batching *batching, double seconds);

/* For a number whose next step is trial factoring or P-1: how many parts to cut that search into,
 * or 0 to leave it whole. `rank` is the one that asks for work. */
unsigned batching_count_parts(const struct batching *batching, uint32_t exponent, unsigned rank);

/* How long trial factoring or P-1 takes when it is cut for as many ranks as it can use, without
 * teams. */
double batching_spread_seconds(struct cost_model *model, uint32_t exponent,
                               const struct step *step);

/* Whether to hold back a backlog that is too short to fill the lanes, because earlier steps may
 * still add to it. */
bool batching_should_wait(const struct batching *batching, const struct backlog *backlog);

/* How many of the ascending exponents could be in one group with the last, counting it too. */
size_t batching_lane_mates(const uint32_t *exponents, size_t count);

#endif
