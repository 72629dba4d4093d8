/* What a run knows of each of its numbers (the record) and what it asks of it (the request). The
 * steps that a number still needs follow from those two.
 *
 * A sweep may have millions of numbers, so only the records of numbers under way are in memory.
 * Those that came from the table wait in a temporary file, and most numbers have no record yet. */
#ifndef LLSWEEP_SCHEDULE_AGENDA_H
#define LLSWEEP_SCHEDULE_AGENDA_H

#include "base/exponent_map.h"
#include "input/work.h"
#include "record/steps.h"
#include "table/shelf.h"

/* Set the first two fields and leave the rest zero. */
struct agenda {
    struct goal goal;
    struct work work;

    struct exponent_map under_way;
    struct shelf shelf;
    struct shelved *waiting; /* where in the shelf's file the table's unfinished records are */
    size_t waiting_count, waiting_capacity, settled_count;
    struct record scratch;
};

void agenda_clear(struct agenda *agenda);

static inline struct request agenda_request(const struct agenda *agenda, uint32_t exponent)
{
    return work_request_for(&agenda->work, &agenda->goal, exponent);
}

/* Adds to a record the factors that its request gives. Returns whether any was new. */
bool agenda_add_given(const struct request *request, struct record *record);

/* agenda_put keeps a record from the table. After the last one, call agenda_settle, which sorts
 * them so that they can be found. agenda_forget drops them all. */
void agenda_put(struct agenda *agenda, const struct record *record);
void agenda_settle(struct agenda *agenda);
void agenda_forget(struct agenda *agenda);

/* A number is plain if it has no record and nothing special is asked of it. Its steps then follow
 * from its size alone, so plain numbers of one size can share an estimate. */
bool agenda_is_plain(const struct agenda *agenda, uint32_t exponent);

/* The number's record, which is valid only until the next call. */
const struct record *agenda_peek(struct agenda *agenda, uint32_t exponent);

void agenda_steps(struct agenda *agenda, uint32_t exponent, struct steps *steps);

/* The first step that the number needs. If it needs only its row, that is a STEP_SETTLE. */
struct step agenda_next_step(struct agenda *agenda, uint32_t exponent);

/* The number's record, which stays in memory and may be changed until it is closed. */
struct record *agenda_open(struct agenda *agenda, uint32_t exponent);
void agenda_close(struct agenda *agenda, uint32_t exponent);

/* Opens the record of the outcome's number, and calls steps_learn on it. */
bool agenda_learn(struct agenda *agenda, const struct step *step, const struct outcome *outcome);

#endif
