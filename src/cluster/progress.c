#include "cluster/progress.h"

#include "base/clock.h"
#include "base/duration.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define BAR_INTERVAL 0.2
#define BAR_MOST_CELLS 30

/* Log lines grow rarer as a run goes on, so that a month's log stays readable. */
#define LOG_FIRST_INTERVAL 2.0
#define LOG_LAST_INTERVAL 600.0

static bool is_terminal(void)
{
    const char *kind = getenv("TERM");
    return isatty(STDERR_FILENO) && (kind == NULL || strcmp(kind, "dumb") != 0);
}

static void set_due(struct progress *progress)
{
    double now = clock_seconds();
    double log_interval = fmin(LOG_FIRST_INTERVAL + (now - progress->began) / 4, LOG_LAST_INTERVAL);
    progress->due_at = now + (progress->style == PROGRESS_BAR ? BAR_INTERVAL : log_interval);
}

void progress_init(struct progress *progress, enum progress_style style)
{
    if (style == PROGRESS_AUTO)
        style = is_terminal() ? PROGRESS_BAR : PROGRESS_LOG;
    *progress = (struct progress){.style = style, .began = clock_seconds()};
    set_due(progress);
}

bool progress_is_due(const struct progress *progress)
{
    return progress->style != PROGRESS_NONE && clock_seconds() >= progress->due_at;
}

static int terminal_width(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/* A line that wrapped could not be drawn over, so the bar gives way and then the text. */
static void draw_bar(double fraction, const char *text)
{
    int room = terminal_width() - 1;
    int cells = room - (int)strlen(text) - (int)strlen("[] ");
    if (cells < 5) {
        fprintf(stderr, "\r%.*s\033[K", room, text);
        return;
    }
    char bar[BAR_MOST_CELLS + 1] = "";
    for (int i = 0; i < cells && i < BAR_MOST_CELLS; i++)
        bar[i] = i + 1 <= fraction * fmin(cells, BAR_MOST_CELLS) ? '#' : '.';
    fprintf(stderr, "\r[%s] %s\033[K", bar, text);
}

void progress_show(struct progress *progress, double fraction, double seconds_left,
                   const char *detail)
{
    char text[160];
    snprintf(text, sizeof text, "%.1f%%, %s, ETA %s", floor(1000 * fraction) / 10, detail,
             seconds_left < 0 ? "unknown" : duration_format(seconds_left).text);
    if (progress->style == PROGRESS_BAR) {
        draw_bar(fraction, text);
        progress->bar_is_drawn = true;
    } else {
        progress_announce(progress, "%s", text);
    }
    set_due(progress);
}

void progress_announce(struct progress *progress, const char *format, ...)
{
    if (progress->style == PROGRESS_NONE)
        return;
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    char stamp[32] = "";
    time_t now = time(NULL);
    struct tm utc;
    if (progress->style == PROGRESS_LOG)
        strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%SZ ", gmtime_r(&now, &utc));
    progress_erase(progress);
    fprintf(stderr, "%s%s\n", stamp, text);
}

void progress_erase(struct progress *progress)
{
    if (progress->bar_is_drawn)
        fputs("\r\033[K", stderr);
    progress->bar_is_drawn = false;
}
