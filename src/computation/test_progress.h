/* How far a test is and how fast it goes, and those words for a person. */
#ifndef LLSWEEP_COMPUTATION_TEST_PROGRESS_H
#define LLSWEEP_COMPUTATION_TEST_PROGRESS_H

#include "computation/outcome.h"

/* All zeros stands for no test. */
struct test_progress {
    struct modulus number;
    uint64_t iteration, total;
    double seconds_each; /* that an iteration has taken of late */
    unsigned threads;
};

static inline double test_progress_seconds_left(const struct test_progress *test)
{
    return (double)(test->total - test->iteration) * test->seconds_each;
}

/* Whether the whole test takes so long that a person would wonder how it is going. */
bool test_progress_is_long(const struct test_progress *test);

struct test_progress_text {
    char text[192];
};

/* "M136279841 at 12,000, 4.12 ms each", which fits beside a progress bar. */
struct test_progress_text test_progress_in_brief(const struct test_progress *test);

/* "iteration 12,000 of 136,279,839, 4.12 ms each on 4 threads, 6d 11h left" */
struct test_progress_text test_progress_in_full(const struct test_progress *test);

/* "M86243 ll iteration 1000 res64 1C7DFAA0126CE42B", for an interim residue. */
struct test_progress_text test_progress_interim(const struct outcome *interim);

#endif
