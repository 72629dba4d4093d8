/* What each test and search did for a table, and how deep the searches went. */
#ifndef LLSWEEP_REPORT_METHODS_H
#define LLSWEEP_REPORT_METHODS_H

#include "base/buffer.h"
#include "record/record.h"

/* The least and the greatest of some values; zeros for none. */
struct value_range {
    uint64_t least, most;
};

struct test_tally {
    uint64_t numbers;
    uint64_t verdicts[VERDICT_COUNT];
    uint64_t double_checked, proofs, certified;
};

struct search_tally {
    uint64_t numbers;
    uint64_t successes; /* numbers of which it found a factor */

    /* Of the numbers that have no known factor. */
    uint64_t passed_over;
    uint64_t with_gaps; /* whose trial factoring left out some lower bits */
    struct value_range bits, b1, b2, curves;
};

/* Starts as all zeros. */
struct methods {
    struct test_tally tests[METHOD_COUNT];
    struct search_tally searches[METHOD_COUNT];
    uint64_t given; /* numbers with a factor that none of their searches found */
};

void methods_add(struct methods *methods, const struct record *record);
void methods_describe(struct buffer *page, const struct methods *methods);

#endif
