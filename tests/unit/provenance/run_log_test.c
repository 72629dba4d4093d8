#include "provenance/run_log.h"

#include "base/memory.h"
#include "scratch.h"
#include "text/lines.h"

#include <stdlib.h>
#include <time.h>

TestSuite(run_log, .init = scratch_enter, .fini = scratch_leave);

/* The hex digits of these names begin with 1000, 2000 and 3000 seconds. */
#define FIRST "1.2.0-000003E800000001"
#define SECOND "1.3.0-000007D000000001"
#define THIRD "1.4.0-00000BB800000001"
#define LINE(name, start, end, outcome)                                                            \
    "{\"run\":\"" name "\",\"start\":\"1970-01-01T00:" start "Z\",\"end\":\"1970-01-01T00:" end    \
    "Z\",\"outcome\":\"" outcome "\",\"mine\":{\"a\":1}}\n"
#define FIRST_BEGUN LINE(FIRST, "16:40", "17:00", "unfinished")
#define FIRST_DONE LINE(FIRST, "16:40", "17:00", "done")
#define SECOND_BEGUN LINE(SECOND, "33:20", "33:20", "unfinished")
#define SECOND_LATER LINE(SECOND, "33:20", "35:00", "unfinished")
#define THIRD_DONE LINE(THIRD, "50:00", "51:00", "done")

Test(run_log, a_name_tells_its_version_and_start)
{
    int64_t before = time(NULL);
    struct run_name name = run_name_make(), later = run_name_make();
    cr_assert(run_name_is_valid(name.text) && strcmp(name.text, later.text) <= 0);
    cr_assert(strcmp(run_name_version(name.text).text, LLSWEEP_VERSION) == 0);
    cr_assert(run_name_start(name.text) >= before && run_name_start(name.text) <= time(NULL) + 1);
    cr_assert_eq(run_name_start(SECOND), 2000);
    static const char *const others[] = {"", "first try", "-000003E800000001",
                                         "1.2.0-000003E8000000010", "=1"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        cr_assert(!run_name_is_valid(others[i]) && !run_name_is_cut_short(others[i]), "%zu", i);
}

Test(run_log, any_words_come_back_as_they_were)
{
    static const char *const pieces[] = {"\"",     "\\",         "\n",      "\t",   "'",
                                         "</pre>", "=",          " ",       "],",   "a",
                                         "\u00e9", "\U0001F600", "\\u0041", "\x7F", "\x01"};
    unsigned seed = 1;
    for (unsigned trial = 0; trial < 200; trial++) {
        struct run run = {0}, read = {0};
        struct buffer word = {0}, line = {0};
        run_set(&run, RUN_NAME, FIRST);
        for (int words = 1 + rand_r(&seed) % 5; words > 0; words--) {
            buffer_reset(&word);
            for (int length = rand_r(&seed) % 6; length > 0; length--)
                buffer_add_text(&word, pieces[(size_t)rand_r(&seed) % COUNT_OF(pieces)]);
            run_add_item(&run, RUN_COMMAND, word.text);
        }
        run_format(&run, &line);
        cr_assert(strchr(line.text, '\n') == NULL && run_parse(&read, line.text), "%s", line.text);
        const struct buffer *given = &run.fields[RUN_COMMAND], *got = &read.fields[RUN_COMMAND];
        cr_assert(got->length == given->length && memcmp(got->text, given->text, got->length) == 0,
                  "%s", line.text);
        run_clear(&run);
        run_clear(&read);
        buffer_clear(&word);
        buffer_clear(&line);
    }
}

Test(run_log, the_longest_line_can_be_read_again)
{
    struct run run = {0};
    struct buffer line = {0};
    for (unsigned i = 0; i < 20000; i++) {
        for (enum run_field list = RUN_HOSTS; list <= RUN_ISAS; list++)
            run_add_item(&run, list, "\"\"");
        run_add_item(&run, RUN_COMMAND, "1257787");
    }
    run_set(&run, RUN_SET, "%016000d", 2);
    run_format(&run, &line);
    cr_assert_leq(line.length, LINES_MAX_LINE_BYTES - 1000);
    assert_contains(line.text, "\"1257787\",\"...\"],\"set\":\"000");
    run_set(&run, RUN_SET, "%016001d", 2);
    cr_assert_str_empty(run_text(&run, RUN_SET), "half a set would pass for a whole one");
    run_clear(&run);
    buffer_clear(&line);
}

static void check_merging(const char *own, const char *other, const char *expected)
{
    scratch_write("t.csv.runs", own, strlen(own));
    scratch_write("u.csv.runs", other, strlen(other));
    struct run_log log = {0};
    struct failure failure;
    run_log_gather(&log, (const char *[]){"u.csv", "missing.csv"}, 2);
    cr_assert(run_log_store(&log, "t.csv", &failure), "%s", failure.message);
    cr_assert_str_eq(scratch_read("t.csv.runs")->text, expected);
    run_log_clear(&log);
}

Test(run_log, each_run_keeps_its_latest_line)
{
    const char *older = SECOND_BEGUN FIRST_DONE, *newer = THIRD_DONE FIRST_BEGUN SECOND_LATER;
    check_merging(older, newer, FIRST_DONE SECOND_LATER THIRD_DONE);
    check_merging(newer, older, FIRST_DONE SECOND_LATER THIRD_DONE);
    check_merging("# mine\r\n{\"run\":\r\n", "theirs\n" FIRST_DONE,
                  "# mine\n{\"run\":\n" FIRST_DONE);
}

Test(run_log, a_file_that_cannot_be_read_is_not_replaced)
{
    struct buffer text = {0};
    buffer_print(&text, "%070000d\n", 1);
    scratch_write("t.csv.runs", text.text, text.length);
    scratch_write("u.csv.runs", BYTES(FIRST_DONE));
    struct run_log log = {0};
    struct failure failure;
    run_log_gather(&log, (const char *[]){"u.csv"}, 1);
    cr_assert_not(run_log_store(&log, "t.csv", &failure));
    cr_assert_eq(scratch_read("t.csv.runs")->length, text.length);
    run_log_clear(&log);
    buffer_clear(&text);
}

Test(run_log, a_result_has_the_version_that_ran_at_its_time)
{
    static const struct {
        const char *last;
        int64_t made;
        const char *version;
    } cases[] = {
        {NULL, 1010, "1.0.0"},
        {THIRD, 3000, "1.4.0"},
        {THIRD, 1010, "1.2.0"},
        {THIRD, 2130, "1.3.0"},
        {THIRD, 1500, "1.0.0"},
        {THIRD, 0, "1.0.0"},
        {"1.5.0-00000FA000000001", 4000, "1.5.0"},
        {"1.5.0-00000FA000000001", 1500, ""},
    };
    scratch_write("t.csv.runs", BYTES(FIRST_DONE SECOND_LATER THIRD_DONE));
    struct run_log log = {0};
    run_log_gather(&log, (const char *[]){"t.csv"}, 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct run_name version = run_log_version_at(&log, cases[i].last, cases[i].made);
        cr_assert_str_eq(version.text, cases[i].version, "case %zu: %s", i, version.text);
    }
    run_log_clear(&log);
}
