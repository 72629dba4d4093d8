/* A ballot collects the attempts at one test until two of them agree.
 *
 *     no attempt --> WAIT --agrees--> CONFIRMED
 *                       |                  ^
 *                       +--> TRY_AGAIN ----+ agrees with either
 *                                |
 *                                +--> HOPELESS, as it is when the first two were both abandoned */
#ifndef LLSWEEP_CLUSTER_RECORDING_BALLOT_H
#define LLSWEEP_CLUSTER_RECORDING_BALLOT_H

#include "computation/outcome.h"

#define BALLOT_MOST_ATTEMPTS 3

struct test_attempt {
    unsigned rank; /* NO_RANK for an attempt that the table had */
    bool abandoned;
    struct outcome outcome; /* its texts are not kept alive */
};

/* All zeros is empty. */
struct ballot {
    struct test_attempt attempts[BALLOT_MOST_ATTEMPTS];
    unsigned count;
};

enum ruling {
    RULING_WAIT,
    RULING_TRY_AGAIN,
    RULING_CONFIRMED, /* the attempt just added agrees with an earlier one */
    RULING_HOPELESS,
};

enum ruling ballot_add(struct ballot *ballot, const struct test_attempt *attempt);

/* For a confirmed ballot, returns the attempt that gave a different result, or NULL if none did. */
const struct test_attempt *ballot_odd_attempt(const struct ballot *ballot);

#endif
