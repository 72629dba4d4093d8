#include "primality/jacobi.h"

#include "computation/number.h"
#include "primality/term_check.h"

/* A symbol costs about as much as this many of GMP's squarings. */
#define SQUARINGS_PER_SYMBOL 40

double jacobi_seconds(struct modulus number)
{
    const struct engine_request exact = {.engine = ENGINE_GMP};
    return SQUARINGS_PER_SYMBOL * engine_choose(&exact, &number, 1).seconds;
}

/* A host that has made one error may make more, and trying until the symbol fits would let every
 * second one through. So a way that has failed must be repeated until two attempts agree. */
static void weigh_witness(struct test_state *test, bool passed)
{
    struct doubt before = test->doubt;
    uint64_t witness = residue_fingerprint(test->term);
    bool repeated = witness == before.witness;
    test->doubt = (struct doubt){test->position, witness, passed};
    if (passed && repeated) {
        test_state_accept(test);
    } else if (passed && !before.witness_passed) {
        test_state_roll_back(test);
    } else if (passed) {
        test_state_count_error(test, "two runs disagreed");
    } else {
        test_state_count_error(test, "the Jacobi check failed");
        /* The same wrong term twice: it is the verified term that is wrong. */
        if (repeated && !test->over && test->verified_at > 0) {
            supervisor_warn(test->supervisor, test->outcome.number,
                            "it failed twice in the same way; starting again");
            test_state_rewind(test);
        }
    }
}

void jacobi_check(struct test_state *test, bool thorough)
{
    struct term_statement statement = {test->recurrence, test->start, test->outcome.number,
                                       test->position, test->term};
    enum term_finding finding = term_check(&statement, thorough);
    if (finding == TERM_ZEROED) {
        test_state_count_error(test, "the state was found zeroed");
        return;
    }
    bool passed = finding == TERM_PLAUSIBLE;
    if (passed && test->doubt.until == 0) {
        test_state_accept(test);
    } else {
        weigh_witness(test, passed);
    }
}
