/* What a run asks of a number. */
#ifndef LLSWEEP_RECORD_REQUEST_H
#define LLSWEEP_RECORD_REQUEST_H

#include "factor/spec.h"
#include "primality/test_spec.h"

#define GOAL_MOST_SEARCHES 3
#define ASSIGNMENT_MAX_ID_BYTES 64

/* What the command line asks of every number. */
struct goal {
    enum family family;
    struct test_spec test;
    bool no_test;
    bool double_check;
    bool cofactor;
    bool keep_stage_one; /* of P-1, and then a higher B2 costs only the difference */
    struct search searches[GOAL_MOST_SEARCHES]; /* in the order of their methods */
    size_t search_count;
    bool searches_implied; /* by --cofactor, and so not for a number that was given a factor */
};

enum assigned_test {
    ASSIGNED_NO_TEST,
    ASSIGNED_LL,
    ASSIGNED_PRP,        /* which for a Fermat number is Pepin's */
    ASSIGNED_USUAL_TEST, /* the command line's, because a SET or a list has the exponent too */
};

/* A line of a GIMPS worktodo file. */
struct assignment {
    uint32_t exponent;
    enum assigned_test test;
    bool has_search;
    bool cofactor;
    bool shifted;                    /* its test is to double-check another program's */
    bool leaves_open;                /* it names no sigma for its curves, or no B2 for P-1 */
    bool has_progress;               /* it says how far others have searched */
    struct search_progress progress; /* without has_progress, its bits only serve forecasts */
    struct search search;
    const char *id; /* may be NULL */
};

/* A number's worktodo lines take the place of the goal's test, and of its searches if they have
 * any. All is borrowed. */
struct request {
    const struct goal *goal;
    struct modulus number;
    bool is_from_range; /* so its exponent is known to be prime */
    const struct assignment *lines;
    size_t line_count;
    const char *given; /* the factors that came with it, or NULL */
};

#endif
