/* Decides when a rank may send a report to the root.
 *
 * Ranks that start together on similar numbers finish together, and thousands would then report at
 * once. So they take turns. Each has one slot in every round, and a round is long enough to limit
 * the messages that the root gets in a second. */
#ifndef LLSWEEP_SCHEDULE_REPORT_SLOTS_H
#define LLSWEEP_SCHEDULE_REPORT_SLOTS_H

/* In seconds. */
struct report_slots {
    unsigned ranks;
    double round;    /* 0 when the ranks are so few that they may speak at any time */
    double routine;  /* the time between reports when nothing is urgent */
    double lead;     /* a rank asks for more when it has this much work left */
    double shortest; /* a batch must take this long, to last until the next arrives */
};

struct report_slots report_slots_for(unsigned ranks);

/* The rank's first slot at or after `time`, which counts from the start of the run. */
double report_slots_next(const struct report_slots *slots, unsigned rank, double time);

/* Returns the `--rank-timeout` that was asked for, raised if need be to the time of several routine
 * reports. */
double report_slots_timeout(const struct report_slots *slots, double asked);

#endif
