/* One number at a time, with no table and no checkpoints: the outcome is simply kept. */
#ifndef LLSWEEP_PRIMALITY_SINGLE_TEST_H
#define LLSWEEP_PRIMALITY_SINGLE_TEST_H

#include "base/text_pool.h"
#include "primality/test_spec.h"

/* Its supervisor's context is the structure itself, which must therefore stay where it is. The
 * owner may add `poll` and `warn`, and set `known_factors`. */
struct single_test {
    struct supervisor supervisor;
    bool finished;
    struct outcome outcome;
    struct text_pool texts; /* the outcome's */
    const char *known_factors;
    struct failure abandonment;
};

void single_test_init(struct single_test *single);
void single_test_clear(struct single_test *single);

/* A usage failure, naming the limit, when this process may not have `bytes`. */
bool single_test_fits(struct modulus number, size_t bytes, struct failure *failure);

/* Sets `single->outcome`. It fails as usage when the start is not valid or the test does not fit in
 * memory, and with STATUS_FAILED when the computation cannot be trusted. */
bool single_test_run(struct single_test *single, const struct test_spec *spec,
                     const struct engine_request *request, struct modulus number,
                     struct failure *failure);

/* The same, twice with different shifts. On a mismatch a third attempt decides. */
bool single_test_double_check(struct single_test *single, const struct test_spec *spec,
                              const struct engine_request *request, struct modulus number,
                              struct failure *failure);

#endif
