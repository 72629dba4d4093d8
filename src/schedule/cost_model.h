/* Estimates what work will cost, so that it can be ordered and shared out before any of it is
 * timed.
 *
 * The unit is the model second: a second of one core, as the engine's speed model predicts it. A
 * real core may be faster or slower. No result ever depends on these estimates. */
#ifndef LLSWEEP_SCHEDULE_COST_MODEL_H
#define LLSWEEP_SCHEDULE_COST_MODEL_H

#include "schedule/agenda.h"

/* The cost of one step of one number, if there are enough like it to fill the lanes. */
struct cost {
    double seconds;
    double survival; /* the chance that the number needs its further steps */
    bool lanes_pay;  /* such numbers are cheaper side by side than one after another */
};

/* The cost of all the steps that a number needs. Each is weighted by the chance that no factor is
 * found before it. */
struct outlook {
    enum step_kind next;
    double next_seconds;
    double seconds;
    double test_seconds;
    double test_chance;
};

/* Set the first three fields and leave the rest zero. */
struct cost_model {
    struct engine_request request;
    struct agenda agenda;
    bool lacks_checkpoints; /* if so, each part of P-1 has to run stage 1 itself */

    struct outlook *outlooks; /* a cache for plain numbers; see agenda_is_plain */
    void *costs;
};

void cost_model_clear(struct cost_model *model);

static inline struct modulus cost_number(const struct cost_model *model, uint32_t exponent)
{
    return (struct modulus){model->agenda.goal.family, exponent};
}

/* These are quick, because exponents within 1% of each other share an answer. */
struct cost cost_of_step(struct cost_model *model, uint32_t exponent, const struct step *step);
struct outlook cost_of(struct cost_model *model, uint32_t exponent);

/* The cost of one part of trial factoring or P-1, on one rank. All parts from 1 up are taken to
 * cost the same. */
double cost_of_part(struct cost_model *model, uint32_t exponent, const struct step *step);

/* The cost of a whole P-1 search that does not share the lanes with other numbers. */
double cost_of_lone_pm1(struct cost_model *model, uint32_t exponent, const struct step *step);

/* The cost of one attempt at the test of exactly these numbers, which are at most
 * ENGINE_MAX_LANES. */
double cost_of_group(const struct cost_model *model, const struct step *step,
                     const uint32_t *exponents, size_t count);

/* The cost of one vector of curves: as many as the engine runs side by side. `count` gives how many
 * curves are waiting, and is set to how many the vector takes. */
double cost_of_curves(const struct cost_model *model, uint32_t exponent,
                      const struct search *curves, uint64_t *count);

#endif
