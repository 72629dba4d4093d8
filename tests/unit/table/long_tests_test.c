#include "table/progress_file.h"

#include "scratch.h"

TestSuite(long_tests, .init = scratch_enter, .fini = scratch_leave);

/* Rank r is at iteration 1000 + r of one test, with a step that is coprime to their number. */
Test(long_tests, ten_thousand_ranks_take_five_lines_in_the_log_and_in_status)
{
    struct progress_file written = {.progress = {.total = 1, .left = 1, .running = true}}, read;
    for (unsigned i = 0; i < 10000; i++) {
        unsigned rank = (i * 7919 + 5) % 10000;
        struct test_progress test = {modulus_mersenne(136279841), 1000 + rank, 136279839, 0.004, 4};
        long_tests_add(&written.progress.tests, &test, rank == 0 ? "a node\033" : "n");
    }
    long_tests_add(&written.progress.tests, &(struct test_progress){0}, "idle");
    long_tests_add(&written.progress.tests,
                   &(struct test_progress){modulus_mersenne(127), 1, 125, 1e-6, 1}, "quick");
    progress_file_write("t.csv", &written);
    cr_assert(progress_file_read("t.csv", &read));

    static const char *const expected[] = {
        "M136279841 on a node?: iteration 1,000 of 136,279,839, 4.00 ms each on 4 threads, 6d 07h",
        "M136279841 on n: iteration 1,001 of", "iteration 1,002 of", "iteration 1,003 of",
        "and 9,996 more long tests"};
    struct buffer line = {0};
    for (unsigned i = 0; i < 5; i++) {
        cr_assert(long_tests_describe(&read.progress.tests, i, &line));
        assert_contains(line.text, expected[i]);
    }
    cr_assert_not(long_tests_describe(&read.progress.tests, 5, &line));
    buffer_clear(&line);
}
