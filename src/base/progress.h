/* Progress on stderr: a bar on a terminal, and timed lines in a log. */
#ifndef LLSWEEP_BASE_PROGRESS_H
#define LLSWEEP_BASE_PROGRESS_H

#include <stdbool.h>

enum progress_style {
    PROGRESS_AUTO,
    PROGRESS_BAR,
    PROGRESS_LOG,
    PROGRESS_NONE,
};

struct progress {
    enum progress_style style; /* never auto */
    double began;
    double due_at;
    bool bar_is_drawn;
};

void progress_init(struct progress *progress, enum progress_style style);

/* From now on even the bar ends in a line break, for a launcher that passes on only whole lines. */
void progress_keep_lines_whole(void);

bool progress_is_due(const struct progress *progress);

/* `detail` is short, such as "12 done, 30 left". `seconds_left` is negative if unknown. */
void progress_show(struct progress *progress, double fraction, double seconds_left,
                   const char *detail);

/* A line of news, such as a prime; not printed in the style `none`. */
void progress_announce(struct progress *progress, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Takes the bar off the screen, before anything else is printed. */
void progress_erase(struct progress *progress);

#endif
