/* What is to be done with a number. */
#ifndef LLSWEEP_CLUSTER_RECIPE_H
#define LLSWEEP_CLUSTER_RECIPE_H

#include "primality/outcome.h"
#include "store/work.h"

/* It holds no pointer, so it can travel between ranks. */
struct recipe {
    enum family family;
    enum method test;    /* not run if factoring.alone */
    uint64_t iterations; /* 0 for the whole test */
    bool double_check;
    bool doubtful_start; /* the start is valid for some exponents only */
    struct factor_spec factoring;
};

/* The command line's recipe, changed by what a worktodo line asks for. */
struct recipe recipe_assigned(const struct recipe *usual, const struct assignment *assignment);

/* Whether numbers are screened first, so that only the survivors take up lanes. */
bool recipe_screens(const struct recipe *recipe);

/* How many times the test is run when all goes well. */
unsigned recipe_runs(const struct recipe *recipe);

bool recipe_equals(const struct recipe *a, const struct recipe *b);

#endif
