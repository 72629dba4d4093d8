/* Lists the long tests that a sweep is running, for its log and for `llsweep status`. Only those
 * that will end last are named, so that the list stays short on any number of ranks. */
#ifndef LLSWEEP_TABLE_LONG_TESTS_H
#define LLSWEEP_TABLE_LONG_TESTS_H

#include "base/buffer.h"
#include "computation/test_progress.h"

#define LONG_TESTS_NAMED 4

struct long_test {
    struct test_progress progress;
    char host[72];
};

/* All zeros is an empty list. */
struct long_tests {
    struct long_test named[LONG_TESTS_NAMED]; /* the one with the most time left comes first */
    unsigned named_count;
    uint64_t others;
};

/* Ignores a test that is too short to be worth listing. */
void long_tests_add(struct long_tests *tests, const struct test_progress *progress,
                    const char *host);

/* Sets `line` to one line of the description, counted from 0. Returns false past the last line. */
bool long_tests_describe(const struct long_tests *tests, unsigned index, struct buffer *line);

#endif
