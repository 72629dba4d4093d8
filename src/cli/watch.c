#include "cli/watch.h"

#include "base/clock.h"
#include "base/note.h"
#include "computation/number.h"

#include <stdio.h>
#include <unistd.h>

static enum directive show_progress(void *context, const struct modulus *numbers, size_t count,
                                    double fraction)
{
    (void)count;
    struct watch *watch = context;
    double now = clock_seconds();
    if (fraction == 0) { /* another run, or a proof */
        watch->since = now;
        watch->test = (struct test_progress){0};
    }
    if (progress_is_due(&watch->progress)) {
        char detail[sizeof(struct test_progress_text) + 16];
        snprintf(detail, sizeof detail, "%s %s", watch->activity,
                 watch->test.total > 0 ? test_progress_in_brief(&watch->test).text
                                       : number_name(numbers[0]).text);
        double left = fraction > 0 ? (now - watch->since) * (1 - fraction) / fraction : -1;
        progress_show(&watch->progress, fraction, left, detail);
    }
    return DIRECTIVE_CONTINUE;
}

static void note_test(void *context, const struct test_progress *progress)
{
    ((struct watch *)context)->test = *progress;
}

static void show_interim(void *context, const struct outcome *outcome)
{
    progress_erase(&((struct watch *)context)->progress);
    note("%s", test_progress_interim(outcome).text);
}

static void show_warning(void *context, struct modulus number, const char *message)
{
    char host[72] = "";
    gethostname(host, sizeof host - 1);
    progress_erase(&((struct watch *)context)->progress);
    note("%s on %s: %s", number_name(number).text, host, message);
}

void watch_init(struct watch *watch, enum progress_style style)
{
    *watch = (struct watch){.activity = "testing", .since = clock_seconds()};
    single_test_init(&watch->single);
    watch->single.supervisor.poll = show_progress;
    watch->single.supervisor.show = note_test;
    watch->single.supervisor.interim = show_interim;
    watch->single.supervisor.warn = show_warning;
    progress_init(&watch->progress, style);
}
