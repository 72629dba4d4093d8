#include "base/progress.h"

#include "base/clock.h"
#include "base/duration.h"
#include "base/note.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define BAR_INTERVAL 0.2
#define BAR_MOST_CELLS 30
#define USUAL_WIDTH 80

/* Log lines grow rarer as a run goes on, so that a month's log stays readable. */
#define LOG_FIRST_INTERVAL 2.0
#define LOG_LAST_INTERVAL 600.0

/* What follows the bar and its erasure. */
static const char *bar_ending = "";

/* One line up and a new line leave the cursor on the line of the bar. */
void progress_keep_lines_whole(void)
{
    bar_ending = "\033[A\n";
}

/* 0 if it is no terminal. */
static int width_of(int descriptor)
{
    struct winsize size;
    if (ioctl(descriptor, TIOCGWINSZ, &size) != 0)
        return 0;
    return size.ws_col > 0 ? size.ws_col : USUAL_WIDTH;
}

/* Of the terminal where stderr ends up, or 0. mpirun gives its ranks a pipe, so look at its own. */
static int terminal_width(void)
{
    struct stat file;
    bool piped = fstat(STDERR_FILENO, &file) == 0 && S_ISFIFO(file.st_mode);
    if (!piped || getenv("OMPI_COMM_WORLD_RANK") == NULL)
        return width_of(STDERR_FILENO);

    char path[48];
    snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)getppid(), STDERR_FILENO);
    if (stat(path, &file) != 0 || !S_ISCHR(file.st_mode))
        return 0;
    int descriptor = open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0)
        return 0;
    int width = width_of(descriptor);
    close(descriptor);
    return width;
}

static bool is_terminal(void)
{
    const char *kind = getenv("TERM");
    return terminal_width() > 0 && (kind == NULL || strcmp(kind, "dumb") != 0);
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

/* A line that wrapped could not be drawn over, so the bar gives way and then the text. */
static void draw_bar(double fraction, const char *text)
{
    int width = terminal_width();
    int room = (width > 0 ? width : USUAL_WIDTH) - 1;
    int cells = room - (int)strlen(text) - (int)strlen("[] ");
    if (cells < 5) {
        fprintf(stderr, "\r%.*s\033[K%s", room, text, bar_ending);
        return;
    }
    char bar[BAR_MOST_CELLS + 1] = "";
    for (int i = 0; i < cells && i < BAR_MOST_CELLS; i++)
        bar[i] = i + 1 <= fraction * fmin(cells, BAR_MOST_CELLS) ? '#' : '.';
    fprintf(stderr, "\r[%s] %s\033[K%s", bar, text, bar_ending);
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
    PRINT_ARGUMENTS(text, format);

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
        fprintf(stderr, "\r\033[K%s", bar_ending);
    progress->bar_is_drawn = false;
}
