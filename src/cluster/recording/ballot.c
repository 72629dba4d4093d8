#include "cluster/recording/ballot.h"

static bool agree(const struct test_attempt *a, const struct test_attempt *b)
{
    const struct outcome *x = &a->outcome;
    const struct outcome *y = &b->outcome;
    return !a->abandoned && !b->abandoned && x->verdict == y->verdict && x->res64 == y->res64 &&
           x->iterations == y->iterations && x->lehmer == y->lehmer &&
           (!cofactor_is_judged(x->cofactor) || !cofactor_is_judged(y->cofactor) ||
            x->cofactor == y->cofactor);
}

enum ruling ballot_add(struct ballot *ballot, const struct test_attempt *attempt)
{
    unsigned earlier = ballot->count++;
    ballot->attempts[earlier] = *attempt;
    for (unsigned i = 0; i < earlier; i++) {
        if (agree(&ballot->attempts[i], attempt))
            return RULING_CONFIRMED;
    }
    if (earlier == 0)
        return RULING_WAIT;
    bool third_could_confirm =
        earlier == 1 && !(ballot->attempts[0].abandoned && attempt->abandoned);
    return third_could_confirm ? RULING_TRY_AGAIN : RULING_HOPELESS;
}

const struct test_attempt *ballot_odd_attempt(const struct ballot *ballot)
{
    const struct test_attempt *last = &ballot->attempts[ballot->count - 1];
    for (const struct test_attempt *attempt = ballot->attempts; attempt < last; attempt++) {
        if (!attempt->abandoned && !agree(attempt, last))
            return attempt;
    }
    return NULL;
}
