#include "cluster/rank/pulse.h"

void pulse_beat(struct pulse *pulse, double longest_gap)
{
    pulse->longest_gap = longest_gap;
    pulse->has_beaten = true;
}

bool pulse_take(struct pulse *pulse, double used)
{
    bool has_beaten = atomic_exchange(&pulse->has_beaten, false);
    bool has_run = used > pulse->seen_at;
    pulse->seen_at = used;
    if (has_beaten)
        pulse->beat_at = used;
    return has_beaten || (has_run && used - pulse->beat_at < pulse->longest_gap);
}
