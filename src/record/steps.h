/* What a request still needs of a record, and what the record learns when a step is done. Sweeps,
 * `plan`, the simulation and `llsweep test` all ask here, and nothing else decides it. */
#ifndef LLSWEEP_RECORD_STEPS_H
#define LLSWEEP_RECORD_STEPS_H

#include "record/record.h"
#include "record/step.h"

/* False if the number was tested with another --start or --iterations than the request's. */
bool steps_are_possible(const struct request *request, const struct record *record,
                        struct failure *failure);

/* Lists the steps as they will be if no search finds a factor. Take the first, and then ask again.
 * The record must have the request's given factors. */
void steps_needed(const struct request *request, const struct record *record, struct steps *steps);

/* Adds the outcome of a step to the record, in place of any test that it disproves. False, with
 * nothing changed, if it contradicts the record and has neither a proof nor a second attempt. */
bool steps_learn(const struct request *request, struct record *record, const struct step *step,
                 const struct outcome *outcome);

#endif
