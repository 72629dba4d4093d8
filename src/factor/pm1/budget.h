/* What P-1 takes: an engine, time and memory. */
#ifndef LLSWEEP_FACTOR_PM1_BUDGET_H
#define LLSWEEP_FACTOR_PM1_BUDGET_H

#include "factor/pm1/evaluation.h"
#include "factor/pm1/shape.h"

/* What is to be done in one ring. Polynomials have a ring to themselves, with a longer transform.
 */
struct pm1_work {
    const struct stage_two_shape *shape;
    struct giant_range range;
    bool is_evaluation; /* and not stage 1 or pairing */
    struct stage_two_position position;
    unsigned first_degree; /* as in struct evaluation_size; 0 before polynomials have begun */
};

/* How that is done within the memory. */
struct pm1_layout {
    unsigned registers;
    unsigned window; /* of stage 1 */
    size_t width;    /* of pairing */
    struct evaluation_size size;
    size_t bytes;
    double stage_one_seconds, stage_two_seconds; /* by the model, for all lanes */
};

/* The best plan for the first of some numbers, with as many of the others as pays. Its request
 * leaves the headroom that the layout needs. */
struct engine_plan pm1_plan(const struct pm1_work *work, const struct engine_request *request,
                            const struct modulus *numbers, size_t count, struct pm1_layout *layout);

/* The layout for another plan of the same request, with a degree of at most `most_degree`. */
struct pm1_layout pm1_layout_within(const struct pm1_work *work, const struct engine_plan *plan,
                                    struct modulus number, size_t room, unsigned most_degree);

/* The model's seconds for a search, or for the part that it names, with its gcds. They are one
 * number's share when `count` of this size are at hand. */
double pm1_seconds(const struct search_spec *spec, const struct engine_request *request,
                   struct modulus number, size_t count);

/* The most memory that it takes. */
size_t pm1_bytes(const struct search *search, const struct engine_request *request,
                 struct modulus number, size_t count);

/* The most parts that stage 2 can be cut into; 1 if it is too short for that. */
unsigned pm1_most_parts(const struct search_spec *spec, struct modulus number);

#endif
