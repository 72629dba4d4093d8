/* The parts of searches that wait for a rank. Numbers take turns, since the parts above one that
 * finds a factor are wasted: a number has several ranks only when there is nothing else for them.
 * The other parts of P-1 wait until its stage 1, which is part 0, has ended. */
#ifndef LLSWEEP_SCHEDULE_PART_QUEUE_H
#define LLSWEEP_SCHEDULE_PART_QUEUE_H

#include "schedule/batching.h"
#include "search/parts.h"

/* All zeros is empty. */
struct part_queue {
    struct waiting_parts {
        uint32_t exponent;
        bool is_out;  /* a batch has been dealt since the number's last one ended */
        bool is_held; /* and that batch is part 0 */
        struct step step;
        struct part_range range;
        double seconds; /* of each */
        double surplus; /* what of that the search would not cost if it were whole */
    } * items;
    size_t count;
    size_t turn;
};

void part_queue_clear(struct part_queue *queue);

/* These two return the seconds of work that they add or take away. Add a number's parts in
 * ascending order. The second drops those above one, and says how many they were. */
double part_queue_add(struct part_queue *queue, struct cost_model *model, uint32_t exponent,
                      const struct step *step, struct part_range range);
double part_queue_drop(struct part_queue *queue, uint32_t exponent, uint64_t above,
                       uint64_t *dropped);

void part_queue_ended(struct part_queue *queue, uint32_t exponent);

/* Cuts a batch of a number that has none out, or if `any` of whichever is next. False if there is
 * no such number. The caller frees the batch's exponents. `waited` is what the queue had counted
 * for it. */
bool part_queue_take(struct part_queue *queue, const struct batching *batching, bool any,
                     struct batch *batch, double *waited);

/* Of the parts that wait for a stage 1. */
double part_queue_seconds_held(const struct part_queue *queue);

/* What cutting has added to the seconds of the parts that wait. */
double part_queue_surplus(const struct part_queue *queue);

#endif
