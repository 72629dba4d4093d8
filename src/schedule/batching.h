/* Backlogs of numbers, and how much of one makes the next batch: several numbers, which may share
 * the lanes, or a part of one number's search. */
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

/* The next is at place 0. */
static inline uint32_t backlog_peek(const struct backlog *backlog, size_t place)
{
    return backlog->exponents[backlog->count - 1 - place];
}

void backlog_insert(struct backlog *backlog, enum order order, uint32_t exponent);

/* Gives the number of parts that an earlier run cut a search into, or 0. */
typedef unsigned earlier_cut(void *context, uint32_t exponent, const struct step *step);

/* How the sweep stands. Times are in model seconds. */
struct batching {
    struct cost_model *model;
    const struct teams *teams; /* may be NULL */
    unsigned working;          /* ranks */
    double fair_share;         /* of the unfinished work, for each of them */
    double shortest;           /* batch */
    bool more_to_come;         /* to the backlog in question, from earlier steps */
    earlier_cut *earlier_cut;  /* may be NULL */
    void *context;
};

/* Batches shrink toward the end, so that the ranks finish together. */
double batching_target_seconds(const struct batching *batching);

/* Takes a batch off a backlog that is not empty. The caller frees its exponents. */
struct batch batching_cut(const struct batching *batching, struct backlog *backlog, unsigned rank);

/* Whether a rank might still be at so much work when all else is done. */
bool batching_would_lag(const struct batching *batching, double seconds);

/* How many parts to cut a number's next step into, which is trial factoring or P-1; 0 leaves it
 * whole. `rank` is the one that asks for work. */
unsigned batching_count_parts(const struct batching *batching, uint32_t exponent, unsigned rank);

/* How long such a step takes when it has all the ranks that it can use, and no team. */
double batching_spread_seconds(struct cost_model *model, uint32_t exponent,
                               const struct step *step);

/* Whether earlier steps may yet bring neighbours for these few. */
bool batching_should_wait(const struct batching *batching, const struct backlog *backlog);

/* The last of some ascending exponents and those before it that might be grouped with it. */
size_t batching_lane_mates(const uint32_t *exponents, size_t count);

#endif
