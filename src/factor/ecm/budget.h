/* What curves take: an engine, time and memory. */
#ifndef LLSWEEP_FACTOR_ECM_BUDGET_H
#define LLSWEEP_FACTOR_ECM_BUDGET_H

#include "factor/ecm/pairs.h"

/* What is to be done in one ring. Trees have a ring to themselves, which may have fewer lanes. */
struct ecm_work {
    struct modulus number;
    uint64_t b1;
    const struct stage_two_shape *shape;
    bool is_trees; /* and not stage 1 or pairing */
};

/* How that is done within the memory. */
struct ecm_layout {
    struct pairs_size size; /* trees have no bundle */
    size_t bytes;
    double seconds; /* by the model, for all lanes */
};

/* The best plan for up to `count` curves. Its request leaves the headroom that the layout needs. */
struct engine_plan ecm_plan(const struct ecm_work *work, const struct engine_request *request,
                            size_t count, struct ecm_layout *layout);

/* The layout for another plan of the same request, with trees no wider than `most_width`. */
struct ecm_layout ecm_layout_within(const struct ecm_work *work, const struct engine_plan *plan,
                                    size_t room, size_t most_width);

/* An estimate for one curve. */
double ecm_first_stage_squarings(uint64_t b1);

/* Of the curves that go through stage 1 together, if `count` are to be had. */
struct ecm_cost {
    size_t curves;
    double seconds;
    size_t bytes; /* the most at any time */
};

struct ecm_cost ecm_cost_of(const struct search *bounds, const struct engine_request *request,
                            struct modulus number, uint64_t count);

#endif
