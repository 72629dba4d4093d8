/* The long tests that a sweep has in hand. Only those that will end last are named, so that a log
 * stays short on any number of ranks. */
#ifndef LLSWEEP_TABLE_LONG_TESTS_H
#define LLSWEEP_TABLE_LONG_TESTS_H

#include "base/buffer.h"
#include "computation/test_progress.h"

#define LONG_TESTS_NAMED 4

struct long_test {
    struct test_progress progress;
    char host[72];
};

/* All zeros is none. */
struct long_tests {
    struct long_test named[LONG_TESTS_NAMED]; /* by falling time left */
    unsigned named_count;
    uint64_t others;
};

/* Passes over a test that is not long. */
void long_tests_add(struct long_tests *tests, const struct test_progress *progress,
                    const char *host);

/* Sets `line` to the line with this index, from 0. False if there are no more. */
bool long_tests_describe(const struct long_tests *tests, unsigned index, struct buffer *line);

#endif
