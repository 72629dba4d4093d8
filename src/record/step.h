/* A piece of a number's work that one rank does, and a list of them. */
#ifndef LLSWEEP_RECORD_STEP_H
#define LLSWEEP_RECORD_STEP_H

#include "record/request.h"

#define STEPS_MOST_LISTED 12

/* In the order in which a number takes them. */
enum step_kind {
    STEP_SETTLE, /* what takes no squaring: M2, a composite exponent, a start that is not valid */
    STEP_TRIAL,
    STEP_PM1,
    STEP_CURVES,
    STEP_TEST,
    STEP_CERTIFY, /* checks a proof's file, which also settles the cofactor without a new test */
    STEP_KIND_COUNT,
};

/* It holds no pointer, so it can travel between ranks. */
struct step {
    enum step_kind kind;
    struct search_spec searching;
    size_t line; /* of the request, counted from 1, if the search is for that alone; or 0 */

    enum method method;
    uint64_t iterations; /* 0 for the whole test */
    bool twice;          /* both attempts of a double-check */
    bool repeats;        /* the second attempt, since the record has the first */
    bool shifted;        /* for a DoubleCheck line */
    bool of_cofactor;    /* it is told the known factors, and says what is left */
    struct proof_spec proof;
};

struct steps {
    size_t count;
    struct step at[STEPS_MOST_LISTED];
};

static inline bool step_is_search(const struct step *step)
{
    return step->kind >= STEP_TRIAL && step->kind <= STEP_CURVES;
}

int step_compare(const struct step *a, const struct step *b);

/* The test that a step stands for. */
struct test_spec step_test_spec(const struct step *step, const struct goal *goal);

#endif
