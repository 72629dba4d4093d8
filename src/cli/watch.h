/* A single test with someone waiting for it: progress and warnings go to stderr. */
#ifndef LLSWEEP_CLI_WATCH_H
#define LLSWEEP_CLI_WATCH_H

#include "base/progress.h"
#include "primality/single_test.h"

struct watch {
    struct single_test single; /* first, since it is the supervisor's context */
    struct progress progress;
    struct test_progress test;
    const char *activity; /* "testing", unless it is changed */
    double since;         /* when the work in hand began */
};

/* Release it with single_test_clear. */
void watch_init(struct watch *watch, enum progress_style style);

#endif
