/* One number's test in progress, in exact terms: where it is, and where it was last known good. */
#ifndef LLSWEEP_PRIMALITY_TEST_STATE_H
#define LLSWEEP_PRIMALITY_TEST_STATE_H

#include "primality/recurrence.h"
#include "primality/test_spec.h"

/* After an error, the way to `until` counts only when two attempts at it agree. See jacobi.c. */
struct doubt {
    uint64_t until;   /* 0 when there is no doubt */
    uint64_t witness; /* a fingerprint of the term at which the last attempt arrived, or 0 */
    bool witness_passed;
};

struct test_state {
    const struct test_spec *spec;
    const struct supervisor *supervisor;
    struct outcome outcome; /* filled in along the way */
    bool over;              /* finished or abandoned */

    bool confirming; /* a probable prime has gone on to its Lucas-Lehmer test */
    const struct recurrence *recurrence;
    const struct start *start;

    /* Terms go by the number of steps that lead to them. The engine's last is term `end`: a test's
     * final step is left to GMP. */
    uint64_t end;
    uint64_t position, verified_at;
    mpz_t term, verified;

    /* For the Gerbicz check, whose last block runs past the end. See check_interval.c. */
    uint64_t block; /* 0 unless an interval is under way */
    mpz_t product, end_term;

    unsigned proof_power; /* 0 unless residues are to be kept */
    uint32_t longer_than; /* a transform length that was too short */
    unsigned setbacks;    /* since it was last verified */
    unsigned failed_confirmations;
    struct doubt doubt;
};

/* Begins at the start, or at the supervisor's newest sound snapshot. */
void test_state_init(struct test_state *test, const struct test_spec *spec, struct modulus number,
                     const struct supervisor *supervisor);
void test_state_clear(struct test_state *test);
void test_state_save(struct test_state *test);

/* Plain squarings have the Gerbicz check; x^2 - 2 has only the Jacobi check. */
static inline bool test_state_has_gerbicz(const struct test_state *test)
{
    return test->recurrence->subtrahend == 0;
}

/* The term at which the engine is next to pause. */
uint64_t test_state_goal(const struct test_state *test);

/* The next term that a proof needs from the engine, or UINT64_MAX. */
uint64_t test_state_next_kept(const struct test_state *test);
void test_state_keep(const struct test_state *test, uint64_t position, const mpz_t term);

/* The next term of the engine's whose residue is to be shown, or UINT64_MAX. */
uint64_t test_state_next_interim(const struct test_state *test);

/* Shows the term's residue, if it is one of those that were asked for. */
void test_state_show_interim(const struct test_state *test, uint64_t position, const mpz_t term);

/* The current term has passed its check. */
void test_state_accept(struct test_state *test);

/* Goes back to the verified term; or to the start, dropping that too. */
void test_state_roll_back(struct test_state *test);
void test_state_rewind(struct test_state *test);

/* These count an error, warn and roll back, or abandon the number when that has not helped. The
 * second also asks for a longer transform. */
void test_state_count_error(struct test_state *test, const char *symptom);
void test_state_lengthen(struct test_state *test, double roundoff);

/* For a test that is verified to its end: finishes the number, or goes on to confirm it. */
void test_state_conclude(struct test_state *test);

#endif
