/* A team trial times, before a long sweep, whether a node gets more done with teams than with
 * single ranks. This module decides when one is worth its time, and judges the result.
 * cluster/team_trial_run.h runs it.
 *
 * If each test is too large for its share of a cache, all of them run from main memory, while one
 * test on all of that cache's cores might fit. Only timing can tell, because virtual machines
 * report caches that they do not have to themselves. */
#ifndef LLSWEEP_SCHEDULE_TEAM_TRIAL_H
#define LLSWEEP_SCHEDULE_TEAM_TRIAL_H

#include "schedule/schedule.h"

/* In a round, the node works for one turn in blocks of each size: 1, 2, 4 and so on. */
#define TEAM_TRIAL_ROUNDS 2
#define TEAM_TRIAL_MOST_TURNS 5

struct team_trial {
    struct modulus number;
    unsigned turns; /* in a round; 0 if this entry is unused */
    double opening_seconds;
    double turn_seconds;
};

/* These hold no pointer, so they can travel between ranks. */
struct team_trials {
    struct team_trial at[MOST_TEAM_TRIALS]; /* largest first */
};

/* What one rank measured: squarings a second, counting each lane. It is 0 for a turn in which the
 * rank lent its core. */
struct team_trial_rates {
    double at[MOST_TEAM_TRIALS][TEAM_TRIAL_ROUNDS][TEAM_TRIAL_MOST_TURNS];
};

/* Chooses team trials for a new schedule that may run for `seconds`. Each must take only a tiny
 * fraction of the time of the work that it could speed up. */
struct team_trials team_trials_choose(const struct schedule *schedule, double seconds);

double team_trials_seconds(const struct team_trials *team_trials);

/* Sets each node's rules from the rates of all ranks, and returns how many nodes work in blocks. */
unsigned team_trials_judge(const struct team_trials *team_trials,
                           const struct team_trial_rates *rates, struct teams *teams);

#endif
