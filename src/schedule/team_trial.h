/* When a node should try whether teams get more done than single ranks, and what the result is.
 *
 * Tests that each outgrow their share of a cache all run from memory, where one test on all of that
 * cache's cores might not. Only timing can tell: virtual machines report caches that are not
 * theirs.
 */
#ifndef LLSWEEP_SCHEDULE_TEAM_TRIAL_H
#define LLSWEEP_SCHEDULE_TEAM_TRIAL_H

#include "schedule/schedule.h"

/* In a round, the node works for one turn in blocks of each size: 1, 2, 4 and so on. */
#define TEAM_TRIAL_ROUNDS 2
#define TEAM_TRIAL_MOST_TURNS 5

struct team_trial {
    struct modulus number;
    unsigned turns; /* in a round; 0 if there is no such trial */
    double opening_seconds;
    double turn_seconds;
};

/* These hold no pointer, so they can travel between ranks. */
struct team_trials {
    struct team_trial at[MOST_TEAM_TRIALS]; /* largest first */
};

/* Of one rank: squarings of one number a second, or 0 in a turn in which it lent its core. */
struct team_trial_rates {
    double at[MOST_TEAM_TRIALS][TEAM_TRIAL_ROUNDS][TEAM_TRIAL_MOST_TURNS];
};

/* Those that a new schedule, which may run for `seconds`, repays many times over. */
struct team_trials team_trials_choose(const struct schedule *schedule, double seconds);

double team_trials_seconds(const struct team_trials *team_trials);

/* Sets each node's rules from the rates of all ranks, and returns how many nodes work in blocks. */
unsigned team_trials_judge(const struct team_trials *team_trials, const struct team_trial_rates *rates,
                           struct teams *teams);

#endif
