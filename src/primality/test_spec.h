/* Which test is wanted, how long it is, and the numbers that need none. */
#ifndef LLSWEEP_PRIMALITY_TEST_SPEC_H
#define LLSWEEP_PRIMALITY_TEST_SPEC_H

#include "base/failure.h"
#include "computation/proof_spec.h"
#include "computation/supervisor.h"
#include "primality/start.h"

/* Which test to run. Begin with test_spec_for. */
struct test_spec {
    enum method method;  /* ll or prp for Mersenne numbers, quartic or pepin for Fermat numbers */
    struct start start;  /* only ll may have another than its default */
    uint64_t iterations; /* stop after so many squarings, undecided; 0 for the whole test */
    uint64_t interim;    /* show the residue after every so many squarings; 0 for never */
    unsigned attempt;    /* 0 is unshifted; 1, 2 and 3, for a double-check, have distinct shifts */
    struct proof_spec proof; /* for a whole prp or pepin test, which then keeps its residues */
    bool shifted;            /* even in attempt 0, to double-check another program */
    bool save_last;          /* also save each test as it ends, so that a rerun ends at once */
};

/* The whole test from its usual start: 4 for ll, 8 for quartic, 3 for prp and pepin. */
struct test_spec test_spec_for(enum method method);

/* How many squarings the test takes. 0 when the outcome needs none: a `direct` or `algebraic`
 * row, or a start that is not valid. */
uint64_t test_squarings(const struct test_spec *spec, struct modulus number);

/* False, with the reason as a usage failure, when the start keeps the test from a verdict. Such a
 * number's outcome is undecided and has no residue. With `iterations`, any start will do. */
bool test_check_start(const struct test_spec *spec, struct modulus number, struct failure *failure);

/* Finishes the number, and returns true, if it is one of those that take no squarings. */
bool test_settle(const struct test_spec *spec, struct modulus number,
                 const struct supervisor *supervisor);

#endif
