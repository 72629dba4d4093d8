#include "table/long_tests.h"

#include "base/count.h"
#include "computation/number.h"
#include "text/text.h"

#include <stdio.h>

void long_tests_add(struct long_tests *tests, const struct test_progress *progress,
                    const char *host)
{
    if (!test_progress_is_long(progress))
        return;
    unsigned place = tests->named_count;
    if (place == LONG_TESTS_NAMED) {
        tests->others++;
    } else {
        tests->named_count++;
    }
    double left = test_progress_seconds_left(progress);
    for (; place > 0 && test_progress_seconds_left(&tests->named[place - 1].progress) < left;
         place--) {
        if (place < LONG_TESTS_NAMED)
            tests->named[place] = tests->named[place - 1];
    }
    if (place < LONG_TESTS_NAMED) {
        tests->named[place].progress = *progress;
        snprintf(tests->named[place].host, sizeof tests->named[place].host, "%s", host);
    }
}

bool long_tests_describe(const struct long_tests *tests, unsigned index, struct buffer *line)
{
    buffer_reset(line);
    if (index < tests->named_count) {
        const struct long_test *test = &tests->named[index];
        buffer_print(line, "%s on %s: %s", number_name(test->progress.number).text,
                     text_shown(test->host).text, test_progress_in_full(&test->progress).text);
    } else if (index == tests->named_count && tests->others > 0) {
        buffer_print(line, "and %s more long test%s, with less time left",
                     count_format(tests->others).text, count_plural(tests->others));
    }
    return line->length > 0;
}
