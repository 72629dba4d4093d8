#include "factor/search.h"

#include "base/clock.h"

#define POLL_SECONDS 0.05

enum directive watch_poll(struct watch *watch, const struct modulus *numbers, size_t count,
                          double fraction)
{
    double now = clock_seconds();
    if (now < watch->next_poll)
        return DIRECTIVE_CONTINUE;
    watch->next_poll = now + POLL_SECONDS;
    return supervisor_poll(watch->supervisor, numbers, count, fraction);
}

static void begin(const struct search *search, struct snapshot *snapshot, const char *settings)
{
    snapshot_init(snapshot);
    snapshot->number = search->outcome.number;
    snapshot->method = search->outcome.method;
    snapshot->settings = settings;
}

void search_restore(const struct search *search, const struct watch *watch,
                    struct snapshot *snapshot, const char *settings, unsigned counters)
{
    begin(search, snapshot, settings);
    if (supervisor_restore(watch->supervisor, snapshot, 0) && snapshot->counter_count == counters)
        return;
    snapshot_clear(snapshot);
    begin(search, snapshot, settings);
    snapshot->counter_count = counters;
}
