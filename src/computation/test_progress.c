#include "computation/test_progress.h"

#include "base/count.h"
#include "base/duration.h"
#include "computation/number.h"

#include <inttypes.h>
#include <stdio.h>

#define LONG_TEST_SECONDS 10

bool test_progress_is_long(const struct test_progress *test)
{
    return (double)test->total * test->seconds_each >= LONG_TEST_SECONDS;
}

/* Always in milliseconds, as other programs give it, and with three digits that count. */
static struct duration_text each(const struct test_progress *test)
{
    double milliseconds = 1000 * test->seconds_each;
    struct duration_text shown;
    snprintf(shown.text, sizeof shown.text, milliseconds < 99.9 ? "%#.3g ms" : "%.0f ms",
             milliseconds);
    return shown;
}

struct test_progress_text test_progress_in_brief(const struct test_progress *test)
{
    struct test_progress_text shown;
    snprintf(shown.text, sizeof shown.text, "%s at %s, %s each", number_name(test->number).text,
             count_format(test->iteration).text, each(test).text);
    return shown;
}

struct test_progress_text test_progress_in_full(const struct test_progress *test)
{
    struct test_progress_text shown;
    snprintf(shown.text, sizeof shown.text, "iteration %s of %s, %s each on %u thread%s, %s left",
             count_format(test->iteration).text, count_format(test->total).text, each(test).text,
             test->threads, count_plural(test->threads),
             duration_format(test_progress_seconds_left(test)).text);
    return shown;
}

struct test_progress_text test_progress_interim(const struct outcome *interim)
{
    struct test_progress_text shown;
    snprintf(shown.text, sizeof shown.text, "%s %s iteration %" PRIu64 " res64 %016" PRIX64,
             number_name(interim->number).text, method_name(interim->method), interim->iterations,
             interim->res64);
    return shown;
}
