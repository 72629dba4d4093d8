#include "cluster/recording/ballot.h"

#include "base/memory.h"

#include <criterion/criterion.h>

#define ABANDONED 0

/* Judges attempts that gave these residues on ranks 0, 1 and 2. Returns the odd rank, or -1. */
static int judge(const uint64_t *residues, unsigned count, enum ruling expected)
{
    struct ballot ballot = {0};
    for (unsigned rank = 0; rank < count; rank++) {
        struct test_attempt attempt = {
            rank, residues[rank] == ABANDONED, {.res64 = residues[rank]}};
        enum ruling before_the_last = rank == 0 ? RULING_WAIT : RULING_TRY_AGAIN;
        cr_assert_eq(ballot_add(&ballot, &attempt), rank + 1 < count ? before_the_last : expected);
    }
    const struct test_attempt *odd =
        expected == RULING_CONFIRMED ? ballot_odd_attempt(&ballot) : NULL;
    return odd != NULL ? (int)odd->rank : -1;
}

Test(ballot, two_attempts_that_agree_decide)
{
    cr_assert_eq(judge((uint64_t[]){5, 5}, 2, RULING_CONFIRMED), -1);
    cr_assert_eq(judge((uint64_t[]){5, 6, 5}, 3, RULING_CONFIRMED), 1);
    cr_assert_eq(judge((uint64_t[]){5, 6, 6}, 3, RULING_CONFIRMED), 0);
    cr_assert_eq(judge((uint64_t[]){ABANDONED, 6, 6}, 3, RULING_CONFIRMED), -1);
}

Test(ballot, nothing_else_does)
{
    judge((uint64_t[]){5, 6, 7}, 3, RULING_HOPELESS);
    judge((uint64_t[]){5, ABANDONED, ABANDONED}, 3, RULING_HOPELESS);
    judge((uint64_t[]){ABANDONED, ABANDONED}, 2, RULING_HOPELESS);
}

Test(ballot, a_prime_needs_the_same_lehmer_symbol_twice)
{
    struct ballot ballot = {0};
    struct test_attempt attempt = {.outcome = {.verdict = VERDICT_PRIME, .lehmer = 1}};
    ballot_add(&ballot, &attempt);
    attempt.outcome.lehmer = -1;
    cr_assert_eq(ballot_add(&ballot, &attempt), RULING_TRY_AGAIN);
}

/* The table's attempt may be from before the factors were known. */
Test(ballot, cofactors_must_agree_where_both_attempts_judge_one)
{
    static const struct {
        enum cofactor first;
        enum ruling ruling;
    } cases[] = {
        {COFACTOR_UNTESTED, RULING_CONFIRMED},
        {COFACTOR_PROBABLE_PRIME, RULING_CONFIRMED},
        {COFACTOR_COMPOSITE, RULING_TRY_AGAIN},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct ballot ballot = {0};
        ballot_add(&ballot, &(struct test_attempt){.outcome.cofactor = cases[i].first});
        struct test_attempt second = {.outcome.cofactor = COFACTOR_PROBABLE_PRIME};
        cr_assert_eq(ballot_add(&ballot, &second), cases[i].ruling, "case %zu", i);
    }
}
