/* The parts of searches that wait for a rank.
 *
 * Once a part finds a factor, the work on higher parts is wasted. So numbers take turns, and a
 * number gets several ranks only when there is nothing else for them to do. Part 0 of P-1 is stage
 * 1, and the other parts are held back until it has ended. */
#ifndef LLSWEEP_SCHEDULE_PART_QUEUE_H
#define LLSWEEP_SCHEDULE_PART_QUEUE_H

#include "schedule/batching.h"
#include "search/parts.h"

/* All zeros is empty. */
struct part_queue {
    struct waiting_parts {
        uint32_t exponent;
        bool is_out;  /* a batch has been dealt since the number's last one ended */
        bool is_held; /* that batch is part 0, so these parts must wait */
        struct step step;
        struct part_range range;
        double seconds; /* the cost of one part */
        double surplus; /* how much of that cost is due to cutting the search */
    } * items;
    size_t count;
    size_t turn;
};

void part_queue_clear(struct part_queue *queue);

/* Both return the seconds of work that they add or remove. Add a number's parts in ascending order.
 * part_queue_drop removes the parts after `above`, and sets `dropped` to their count. */
double part_queue_add(struct part_queue *queue, struct cost_model *model, uint32_t exponent,
                      const struct step *step, struct part_range range);
double part_queue_drop(struct part_queue *queue, uint32_t exponent, uint64_t above,
                       uint64_t *dropped);

void part_queue_ended(struct part_queue *queue, uint32_t exponent);

/* Takes a batch for a number that has none on a rank. Failing that, and if `any` is set, it takes
 * one for the number whose turn it is. Returns false if there is none. The caller frees the batch's
 * exponents. `waited` is set to the seconds that the queue had counted for the batch. */
bool part_queue_take(struct part_queue *queue, const struct batching *batching, bool any,
                     struct batch *batch, double *waited);

/* The seconds of work that are held back until a stage 1 ends. */
double part_queue_seconds_held(const struct part_queue *queue);

/* How many of the waiting seconds are due to cutting searches into parts. */
double part_queue_surplus(const struct part_queue *queue);

#endif
