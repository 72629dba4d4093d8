/* Whether the computing thread is getting anywhere, as the main thread can tell it.
 *
 * The thread beats each time that it is polled. Some steps, such as a Jacobi symbol or a gcd, have
 * no polls for minutes, so using the processor counts too, but only for as long as they can take.
 */
#ifndef LLSWEEP_CLUSTER_RANK_PULSE_H
#define LLSWEEP_CLUSTER_RANK_PULSE_H

#include <stdatomic.h>
#include <stdbool.h>

/* No step between two polls takes as long as this many Jacobi symbols or whole searches should. */
#define GAP_SAFETY_FACTOR 50

/* All zeros to begin with. */
struct pulse {
    atomic_bool has_beaten;
    _Atomic double longest_gap; /* in seconds of the processor */

    /* The main thread's own: the other's processor time when it was last seen, and seen to beat. */
    double seen_at;
    double beat_at;
};

/* For the computing thread. */
void pulse_beat(struct pulse *pulse, double longest_gap);

/* For the main thread: whether there was progress since it last asked. `used` is the processor time
 * of the computing thread. */
bool pulse_take(struct pulse *pulse, double used);

#endif
