/* What work is likely to cost, in the model seconds of engine_plan. No MPI. */
#ifndef LLSWEEP_SCHEDULE_COST_MODEL_H
#define LLSWEEP_SCHEDULE_COST_MODEL_H

#include "schedule/agenda.h"

/* Of one step of one number, when it has enough neighbours to fill the lanes. */
struct cost {
    double seconds;
    double survival; /* the chance that the number needs its further steps */
    bool lanes_pay;  /* such numbers are cheaper side by side than one after another */
};

/* Of all the steps that a number needs, each weighted by the chance that it gets so far. */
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
    bool lacks_checkpoints; /* so each part of P-1 has to run stage 1 itself */

    struct outlook *outlooks; /* of plain numbers */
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

/* Of one part of trial factoring or P-1, on a rank of its own. Parts from 1 up count as equal. */
double cost_of_part(struct cost_model *model, uint32_t exponent, const struct step *step);

/* Of a whole P-1 that has no neighbours in the lanes. */
double cost_of_lone_pm1(struct cost_model *model, uint32_t exponent, const struct step *step);

/* One run of the test on exactly these numbers, at most ENGINE_MAX_LANES of them. */
double cost_of_group(const struct cost_model *model, const struct step *step,
                     const uint32_t *exponents, size_t count);

/* Of one run of the engine, and how many curves it takes if `count` are to be had. */
double cost_of_curves(const struct cost_model *model, uint32_t exponent,
                      const struct search *curves, uint64_t *count);

#endif
