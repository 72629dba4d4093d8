/* Runs the team trials of schedule/team_trial.h on the real cores, before a long sweep begins. */
#ifndef LLSWEEP_CLUSTER_TEAM_TRIAL_RUN_H
#define LLSWEEP_CLUSTER_TEAM_TRIAL_RUN_H

#include "cluster/node/binding.h"
#include "schedule/team_trial.h"

/* Every rank calls this together. `schedule` is the root's, and NULL elsewhere. The sweep may run
 * for `seconds`. Returns on the root how many nodes will work in blocks. */
unsigned team_trial_run(const struct world *world, const struct binding *binding,
                        const struct engine_request *request, struct schedule *schedule,
                        double seconds);

#endif
