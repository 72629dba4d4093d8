#include "fake_root.h"

#include "record/facts.h"
#include "scratch.h"

#include <errno.h>
#include <sys/stat.h>

static void end(void)
{
    root_end();
    scratch_leave();
}

TestSuite(judging, .init = scratch_enter, .fini = end);

#define WRONG 0xBAD
#define ROW(residue, test) HEADER "\nM113,113,composite," residue "," test ",,,35" DETAILS "\n"

static const struct goal plain, checking = {.double_check = true};
static const struct goal certifying = {.test = {METHOD_PRP, .proof = {true, .certify = true}}};

static unsigned answer(struct errand errand, uint64_t residue)
{
    root_hear(errand, root_event(errand, residue));
    return errand.rank;
}

static unsigned run(uint64_t residue)
{
    return answer(root_deal(STEP_TEST), residue);
}

static unsigned fall_short(enum step_kind step, enum event_kind kind)
{
    struct errand errand = root_deal(step);
    struct event event = root_event(errand, 0);
    event.kind = kind;
    root_hear(errand, event);
    return errand.rank;
}

static void catch_mistake(unsigned rank)
{
    recorder_handle(&root_ledger, rank, &(struct event){EVENT_MISTAKE, .text = "Jacobi"});
}

static const struct record *expect_row(uint64_t residue, bool double_checked)
{
    const struct record *record = root_conclude();
    cr_assert(record != NULL && record->test_count == 1);
    cr_assert_eq(record->tests->outcome.res64, residue);
    cr_assert_eq(record->tests->double_checked, double_checked);
    cr_assert_eq(root_ledger.workload->summary.written, 1);
    return record;
}

static void expect_no_row(void)
{
    cr_assert_null(root_conclude());
    cr_assert_eq(root_ledger.workload->summary.abandoned, 1);
}

static void expect_note(const char *part)
{
    const char *notes = scratch_notes();
    assert_contains(notes, part);
}

/* Runs */

Test(judging, one_run_is_believed)
{
    root_begin(plain, "113");
    unsigned rank = run(LL_RESIDUE);
    const struct effort *effort = &expect_row(LL_RESIDUE, false)->effort;
    cr_assert(effort->rank == rank && effort->seconds == 1 && effort->errors == 0);
}

Test(judging, an_abandoned_run_leaves_no_row)
{
    root_begin(plain, "113");
    fall_short(STEP_TEST, EVENT_ABANDONED);
    expect_no_row();
}

Test(judging, a_double_check_waits_for_both_runs)
{
    root_begin(checking, "113");
    unsigned first = run(LL_RESIDUE);
    cr_assert_eq(root_ledger.workload->summary.written, 0);
    cr_assert_neq(run(LL_RESIDUE), first);
    cr_assert_eq(expect_row(LL_RESIDUE, true)->effort.seconds, 2);
}

Test(judging, a_third_rank_breaks_a_tie_and_the_culprit_is_named)
{
    root_begin(checking, "113");
    cr_assert_eq(run(WRONG), 0);
    cr_assert_eq(run(LL_RESIDUE), 1);
    cr_assert_eq(run(LL_RESIDUE), 2);
    expect_note("host a, rank 0, gave the wrong residue 0000000000000BAD");
    cr_assert_eq(expect_row(LL_RESIDUE, true)->effort.errors, 1);
}

Test(judging, three_runs_that_differ_leave_no_row)
{
    root_begin(checking, "113");
    for (uint64_t residue = 1; residue <= 3; residue++)
        run(residue);
    expect_note("no two of its 3 runs agree");
    expect_no_row();
}

Test(judging, the_run_of_the_table_counts_as_one)
{
    scratch_write("t.csv", BYTES(ROW("780EA2B2E6916CF9", "ll,4,111")));
    root_begin(checking, "113");
    run(LL_RESIDUE);
    cr_assert_eq(expect_row(LL_RESIDUE, true)->effort.seconds, 1.25);
}

Test(judging, two_runs_overrule_the_table)
{
    scratch_write("t.csv", BYTES(ROW("0000000000000BAD", "ll,4,111")));
    root_begin(checking, "113");
    unsigned first = run(LL_RESIDUE);
    cr_assert_neq(run(LL_RESIDUE), first);
    expect_note("the table's row gave the wrong residue");
    expect_row(LL_RESIDUE, true);
}

Test(judging, a_run_that_contradicts_another_test_needs_a_second)
{
    scratch_write("t.csv",
                  BYTES(HEADER "\nM113,113,prime,0000000000000001,prp,3,113,,,35" DETAILS "\n"));
    root_begin(plain, "113");
    unsigned first = run(LL_RESIDUE);
    cr_assert_neq(run(LL_RESIDUE), first);
    expect_row(LL_RESIDUE, true);
}

/* Ranks that have erred */

Test(judging, a_run_of_a_rank_that_has_erred_gets_a_second)
{
    root_begin(plain, "113");
    struct errand errand = root_deal(STEP_TEST);
    catch_mistake(errand.rank);
    answer(errand, LL_RESIDUE);
    cr_assert_neq(run(LL_RESIDUE), errand.rank);
    expect_row(LL_RESIDUE, true);
}

Test(judging, so_does_its_earlier_row_and_a_wrong_one_is_replaced)
{
    root_begin(plain, "113");
    unsigned culprit = run(WRONG);
    catch_mistake((culprit + 1) % ROOT_RANKS);
    expect_row(WRONG, false);
    catch_mistake(culprit);
    expect_note("its 1 earlier row will be double-checked");
    cr_assert_eq(summary_left(&root_ledger.workload->summary), 1);
    cr_assert_neq(run(LL_RESIDUE), culprit);
    cr_assert_neq(run(LL_RESIDUE), culprit);
    expect_row(LL_RESIDUE, true);
}

Test(judging, a_rank_that_errs_before_the_row_is_written_is_checked_too)
{
    root_begin(plain, "Test=113\nPRP=1,2,113,-1\n");
    unsigned culprit = run(LL_RESIDUE);
    catch_mistake(culprit);
    run(PRP_RESIDUE);
    cr_assert_neq(run(LL_RESIDUE), culprit);
    const struct record *record = root_conclude();
    cr_assert(record->test_count == 2 && record_test(record, METHOD_LL)->double_checked);
    cr_assert_eq(record_test(record, METHOD_PRP)->outcome.res64, PRP_RESIDUE);
}

/* Proofs */

Test(judging, a_proof_is_checked_elsewhere_before_the_row_is_written)
{
    root_begin(certifying, "113");
    unsigned prover = run(PRP_RESIDUE);
    cr_assert_eq(root_ledger.workload->summary.written, 0);
    cr_assert_neq(answer(root_deal(STEP_CERTIFY), PRP_RESIDUE), prover);
    const struct record *record = expect_row(PRP_RESIDUE, false);
    cr_assert(record_is_certified(record) && record->effort.rank == prover);
}

Test(judging, a_proof_of_another_residue_has_the_number_tested_elsewhere)
{
    root_begin(certifying, "113");
    unsigned prover = run(WRONG);
    answer(root_deal(STEP_CERTIFY), PRP_RESIDUE);
    expect_note("the proof made on a, rank 0, fails its check");
    cr_assert_neq(run(PRP_RESIDUE), prover);
    answer(root_deal(STEP_CERTIFY), PRP_RESIDUE);
    cr_assert_eq(expect_row(PRP_RESIDUE, false)->effort.errors, 1);
}

Test(judging, a_check_of_another_file_certifies_nothing)
{
    root_begin(certifying, "113");
    run(PRP_RESIDUE);
    struct errand check = root_deal(STEP_CERTIFY);
    struct event event = root_event(check, PRP_RESIDUE);
    event.outcome.proof.md5[0] = '0';
    root_hear(check, event);
    expect_note("it is not the file that was written");
    root_deal(STEP_TEST);
}

Test(judging, three_proofs_that_fail_leave_no_row)
{
    root_begin(certifying, "113");
    unsigned prover = fall_short(STEP_TEST, EVENT_REFUTED);
    for (unsigned i = 0; i < 2; i++) {
        unsigned next = run(PRP_RESIDUE);
        cr_assert_neq(next, prover);
        prover = next;
        fall_short(STEP_CERTIFY, EVENT_REFUTED);
    }
    expect_note("its proofs keep failing");
    expect_no_row();
}

#define SAVED "t.csv.checkpoints/M113/prp-0-33FB85D1.ckpt"

static void fail_to_read_the_proof(int error)
{
    mkdir("t.csv.checkpoints", 0700);
    mkdir("t.csv.checkpoints/M113", 0700);
    scratch_write(SAVED, BYTES("the end of the test"));
    struct errand check = root_deal(STEP_CERTIFY);
    struct event event = root_event(check, 0);
    event.kind = EVENT_ABANDONED;
    event.error = error;
    root_hear(check, event);
    cr_assert(scratch_exists(SAVED) && root_ledger.obsolete == NULL);
}

Test(judging, a_proof_that_cannot_be_read_leaves_its_test_for_the_next_run)
{
    root_begin(certifying, "113");
    run(PRP_RESIDUE);
    fail_to_read_the_proof(EIO);
    expect_no_row();
}

Test(judging, a_missing_proof_is_made_again_from_the_checkpoints_and_is_no_error)
{
    root_begin(certifying, "113");
    run(PRP_RESIDUE);
    fail_to_read_the_proof(ENOENT);
    expect_note("its proof is missing");
    run(PRP_RESIDUE);
    answer(root_deal(STEP_CERTIFY), PRP_RESIDUE);
    cr_assert_eq(expect_row(PRP_RESIDUE, false)->effort.errors, 0);
}

Test(judging, a_proof_that_goes_missing_three_times_leaves_no_row)
{
    root_begin(certifying, "113");
    for (unsigned i = 0; i < 3; i++) {
        run(PRP_RESIDUE);
        fail_to_read_the_proof(ENOENT);
    }
    expect_no_row();
}

Test(judging, a_refuted_double_check_is_run_twice_again)
{
    struct goal goal = certifying;
    goal.double_check = true;
    root_begin(goal, "113");
    run(WRONG);
    run(WRONG);
    fall_short(STEP_CERTIFY, EVENT_REFUTED);
    unsigned first = run(PRP_RESIDUE);
    cr_assert_neq(run(PRP_RESIDUE), first);
    answer(root_deal(STEP_CERTIFY), PRP_RESIDUE);
    cr_assert(record_is_certified(expect_row(PRP_RESIDUE, true)));
}

static void begin_with_old_proof(const char *table)
{
    scratch_write("t.csv", table, strlen(table));
    cr_assert_eq(mkdir("t.csv.proofs", 0700), 0);
    scratch_write("t.csv.proofs/M113.proof", BYTES("whose row was never written"));
    root_begin(certifying, "113");
}

Test(judging, a_file_that_the_table_has_is_checked_without_a_test)
{
    begin_with_old_proof(ROW("89FAE476105876E5", "prp,3,113"));
    answer(root_deal(STEP_CERTIFY), PRP_RESIDUE);
    const struct record *record = expect_row(PRP_RESIDUE, false);
    cr_assert(record_is_certified(record));
    cr_assert_str_eq(record->effort.host, "node1");
}

Test(judging, a_row_that_its_file_refutes_is_tested_again_and_replaced)
{
    begin_with_old_proof(ROW("0000000000000BAD", "prp,3,113"));
    answer(root_deal(STEP_CERTIFY), PRP_RESIDUE);
    expect_note("the proof of the table's row fails its check");
    run(PRP_RESIDUE);
    answer(root_deal(STEP_CERTIFY), PRP_RESIDUE);
    cr_assert(record_is_certified(expect_row(PRP_RESIDUE, false)));
}

/* Searches */

Test(judging, a_number_gets_one_row_after_its_last_step)
{
    root_begin((struct goal){.searches = {search_of_bits(0, 10)}, .search_count = 1}, "113");
    struct errand search = root_deal(STEP_TRIAL);
    struct outcome nothing = {modulus_mersenne(113), .method = METHOD_TRIAL, .seconds = 0.5};
    root_hear(search, (struct event){EVENT_OUTCOME, search.step, .outcome = nothing});
    run(LL_RESIDUE);
    const struct record *record = expect_row(LL_RESIDUE, false);
    cr_assert(record->search_count == 1 && record->searches->search.last == 10);
    cr_assert_eq(record->effort.seconds, 1.5);
}
