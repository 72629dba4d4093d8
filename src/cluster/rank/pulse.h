/* Lets the main thread tell whether the computing thread is making progress or has stalled.
 *
 * The computing thread beats the pulse each time that it is polled. Some operations, such as a
 * Jacobi symbol or a gcd, have no polls for minutes. So using the processor also counts as
 * progress, but only for as long as such a gap between polls could last. */
#ifndef LLSWEEP_CLUSTER_RANK_PULSE_H
#define LLSWEEP_CLUSTER_RANK_PULSE_H

#include <stdatomic.h>
#include <stdbool.h>

/* The longest gap allowed is this many times the expected time of a Jacobi symbol, plus that of the
 * whole batch if it is a search. */
#define GAP_SAFETY_FACTOR 50

/* All zeros to begin with. */
struct pulse {
    atomic_bool has_beaten;
    _Atomic double longest_gap; /* in seconds of the processor */

    /* Only the main thread uses these. They are the computing thread's processor time at the last
     * look, and at the last look that found a beat. */
    double seen_at;
    double beat_at;
};

/* For the computing thread. */
void pulse_beat(struct pulse *pulse, double longest_gap);

/* For the main thread: whether there was progress since it last asked. `used` is the processor time
 * of the computing thread. */
bool pulse_take(struct pulse *pulse, double used);

#endif
