#include "fake_cluster.h"
#include "scratch.h"

#include <errno.h>
#include <signal.h>

TestSuite(coordinator, .fini = fake_end);

static struct coordinator *const coordinator = &fake.coordinator;
static const struct event outcome = {.kind = EVENT_OUTCOME};
static const struct event bad_disk = {EVENT_FAILURE, .text = "the disk is bad", .error = EIO};

static void turn(void)
{
    coordinator_turn(coordinator, coordinator->roster.now + 1);
}

Test(coordinator, it_deals_until_the_job_stops_and_ends_after_the_last_report)
{
    fake_begin("ab");
    fake_report(1, &outcome, (struct report){0});
    turn();
    assert_log("handle(1) hear(1)");
    cr_assert_eq(coordinator->phase, PHASE_WORKING);

    fake.stop_reason = "at the end";
    turn();
    assert_log("STOP(0) STOP(1)");
    fake_report(1, &outcome, (struct report){.last = true});
    turn();
    assert_log("handle(1) hear(1)");
    cr_assert_eq(coordinator->phase, PHASE_STOPPING);

    fake_report(0, NULL, (struct report){.last = true});
    turn();
    turn();
    assert_log("hear(0) finish(75) END(0) END(1)");
    cr_assert_eq(coordinator->phase, PHASE_ENDED);
    cr_assert_eq(fake.deals, 1);
    cr_assert_str_eq(coordinator->stop_reason, "at the end");
}

Test(coordinator, a_signal_to_one_rank_stops_all_and_stays_the_reason)
{
    fake_begin("ab");
    fake.stop_reason = "at the time limit";
    fake_report(1, NULL, (struct report){.signal = SIGTERM});
    turn();
    assert_log("STOP(0) STOP(1) hear(1)");
    cr_assert_str_eq(coordinator->stop_reason, "by the signal TERM");
}

Test(coordinator, a_last_report_that_was_not_asked_for_stops_the_run)
{
    fake_begin("ab");
    fake_report(1, NULL, (struct report){.last = true});
    turn();
    cr_assert_str_eq(coordinator->stop_reason, "because the ranks lost touch with the root");
}

Test(coordinator, a_failure_retires_a_rank_and_only_that_of_the_last_fails_the_run)
{
    fake_begin("ab");
    fake_report(1, &bad_disk, (struct report){0});
    fake_report(1, &outcome, (struct report){.last = true});
    turn();
    assert_log("take_back(1) DROP(1)");
    cr_assert(!coordinator->failed && coordinator->phase == PHASE_WORKING);
    scratch_notes();

    fake_report(0, &bad_disk, (struct report){0});
    fake_report(0, &bad_disk, (struct report){0});
    turn();
    cr_assert(coordinator->failed && coordinator->phase == PHASE_STOPPING);
    const char *notes = scratch_notes();
    cr_assert_str_eq(notes, "llsweep: the disk is bad (on a, rank 0)\n");
}

Test(coordinator, a_full_file_system_stops_the_run_and_retires_no_rank)
{
    fake_begin("ab");
    fake_report(1, &(struct event){EVENT_FAILURE, .text = "no quota", .error = EDQUOT},
                (struct report){0});
    fake_report(0, &(struct event){EVENT_FAILURE, .text = "no space", .error = ENOSPC},
                (struct report){0});
    fake_report(1, &outcome, (struct report){0});
    turn();
    assert_log("STOP(0) STOP(1) hear(1) hear(0) handle(1) hear(1)");
    roster_summarise(&coordinator->roster);
    const char *notes = scratch_notes();
    cr_assert(coordinator->failed);
    cr_assert_str_eq(notes, "llsweep: no quota (seen from b)\n");
}

Test(coordinator, without_progress_it_finishes_the_job_and_aborts)
{
    static jmp_buf aborted;
    fake_begin("a");
    fake.on_abort = &aborted;
    if (setjmp(aborted) == 0) {
        while (coordinator->roster.now <= FAKE_TIMEOUT)
            turn();
    }
    assert_log("STOP(0) finish(75) abort(75)");
    cr_assert_str_eq(coordinator->stop_reason, "because no rank makes progress");
}
