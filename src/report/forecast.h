/* What a sweep will cost: its own cost model and scheduler, run at this node's measured speed. */
#ifndef LLSWEEP_REPORT_FORECAST_H
#define LLSWEEP_REPORT_FORECAST_H

#include "schedule/footprint.h"
#include "schedule/schedule.h"

struct forecast {
    uint64_t count;
    uint32_t least, greatest;
    double primes;   /* expected */
    double tested;   /* how many are expected to need the test */
    double searched; /* how many are to be searched for a factor */
    double factored; /* how many of those are expected to get a new one */

    unsigned ranks, ranks_per_node;
    uint64_t useful_ranks;     /* with more, the longest test alone sets the wall time */
    uint64_t worthwhile_ranks; /* with more, teams would waste over a third of their cores */
    unsigned largest_team;     /* that the longest test can use on a node */
    double busy_seconds;       /* of all ranks together */
    double wall_seconds;
    double rank_bytes;
    double root_bytes;   /* on top of those */
    size_t search_bytes; /* the --memory that a job needs to be as fast as planned, or 0 */
    struct proof_disk disk;
    double stage_one_bytes, stage_one_files; /* that are kept */
};

struct forecast_settings {
    enum order order;
    const uint32_t *exponents; /* those to be done, ascending; NULL for the whole set */
    size_t count;
    bool teams;
    unsigned ranks;          /* 0 for this node's processors, or as many as are of use */
    unsigned ranks_per_node; /* 0 for as many as this node holds */
};

/* The model's agenda is the sweep's. It completes the model's request with a rank's memory, and
 * takes about three seconds. It fails at once if a search cannot run within --memory. */
bool forecast_make(struct cost_model *model, const struct forecast_settings *settings,
                   struct forecast *forecast, struct failure *failure);

#endif
