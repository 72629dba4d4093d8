/* Recognizes the title of a section in a report, such as "2 Bad LL test results". It says which
 * test the rows below are from, and whether they are known to be wrong. */
#ifndef LLSWEEP_PUBLISHED_TITLE_H
#define LLSWEEP_PUBLISHED_TITLE_H

#include <stdbool.h>

/* All zeros means that there has been no title. */
struct title {
    bool certain; /* it is worded like mersenne.org's titles, so it is surely a title */
    bool bad;
    bool ll;
    bool prp;
    bool of_cofactors;
};

/* If `line` is a title, updates `title` and returns true. If it names no test, the test of the
 * previous title still applies. */
bool title_read(const char *line, struct title *title);

/* Whether the text of a status cell calls its result bad or suspect. */
bool title_calls_bad(const char *text);

#endif
