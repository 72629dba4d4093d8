#include "fake_cluster.h"
#include "scratch.h"

TestSuite(roster, .fini = fake_end);

static struct roster *const roster = &fake.coordinator.roster;

/* Lets seconds go by, in which each rank is `w`orking, `s`talled or `q`uiet. False if the roster
 * gives up on the last working rank. */
static bool elapse(unsigned seconds, const char *ranks)
{
    bool going = true;
    while (seconds-- > 0) {
        going = roster_review(roster, roster->now + 1) && going;
        for (unsigned rank = 0; ranks[rank] != '\0'; rank++) {
            if (ranks[rank] != 'q')
                roster_hear(roster, rank, &(struct report){.progressed = ranks[rank] == 'w'});
        }
    }
    return going;
}

static void lay_down(unsigned rank, unsigned serial)
{
    roster_hear(roster, rank, &(struct report){.progressed = true, .laid_down = serial});
}

static void deal(unsigned rank, double seconds)
{
    roster_deal(roster, rank,
                (struct batch){.seconds = seconds, .count = 1, .exponents = &(uint32_t){3}});
}

Test(roster, a_silent_rank_loses_what_it_owes_and_returns_when_it_has_dropped_that)
{
    fake_begin("ab");
    deal(1, 10);
    roster_hear(roster, 1, &(struct report){.worked = 3});
    cr_assert(elapse(60, "wq"));
    assert_log("BATCH(1)");
    cr_assert(elapse(1, "wq"));
    assert_log("take_back(1) seconds(7) DROP(1)");
    cr_assert(strstr(scratch_notes(), "on b, rank 1: it has been silent") != NULL);
    elapse(5, "ww");
    cr_assert(!roster_is_working(roster, 1), "speaking is not enough");
    lay_down(1, 1);
    assert_log("readmit(1)");
    cr_assert(roster_is_working(roster, 1));
}

Test(roster, the_third_stall_retires_a_rank)
{
    fake_begin("ab");
    for (unsigned stall = 1; stall <= 3; stall++) {
        elapse(61, "ws");
        assert_log("take_back(1) DROP(1)");
        cr_assert(strstr(scratch_notes(), "its computing has stalled") != NULL);
        lay_down(1, stall);
        assert_log(stall < 3 ? "readmit(1)" : "");
    }
    cr_assert(!roster_is_working(roster, 1));
}

Test(roster, a_root_that_was_away_blames_nobody)
{
    fake_begin("ab");
    cr_assert(roster_review(roster, 1000));
    cr_assert(elapse(60, "qq"));
    assert_log("");
}

Test(roster, the_last_rank_is_never_retired_but_can_be_given_up)
{
    fake_begin("ab");
    cr_assert(roster_retire(roster, 0, "no disk"));
    lay_down(0, 1);
    cr_assert(!roster_retire(roster, 1, "no disk"));
    cr_assert(!elapse(61, "ws"));
    assert_log("take_back(0) DROP(0)");
    cr_assert_eq(roster->given_up, 1);
}

Test(roster, recalled_work_is_taken_back_only_when_it_is_saved)
{
    fake_begin("ab");
    deal(1, 10);
    roster_recall(roster, 1);
    elapse(5, "ww");
    assert_log("BATCH(1) YIELD(1)");
    lay_down(1, 1);
    assert_log("recalled(1) seconds(10) readmit(1)");
    cr_assert(roster_is_working(roster, 1));
}

Test(roster, a_late_answer_to_a_recall_is_none_to_the_drop_that_followed)
{
    fake_begin("ab");
    roster_recall(roster, 1);
    elapse(61, "wq");
    lay_down(1, 1);
    assert_log("YIELD(1) take_back(1) DROP(1)");
    lay_down(1, 2);
    assert_log("readmit(1)");
}

Test(roster, an_item_that_fails_on_three_hosts_pardons_the_ranks_retired_for_it)
{
    fake_begin("aabcde");
    cr_assert(roster_distrust(roster, 0, 127, "wrong"));
    assert_log("take_back(0) distrusted(127) DROP(0)");
    cr_assert(roster_distrust(roster, 1, 127, "wrong"));
    cr_assert(roster_distrust(roster, 2, 127, "wrong"), "that is only the second host");
    cr_assert(roster_distrust(roster, 4, 131, "wrong"));
    fake_log();
    lay_down(0, 1);
    lay_down(1, 1);
    lay_down(4, 1);
    assert_log("");
    cr_assert(!roster_distrust(roster, 3, 127, "wrong"));
    assert_log("readmit(0) readmit(1)");
    lay_down(2, 1);
    assert_log("readmit(2)");
}

Test(roster, so_does_one_that_fails_on_the_last_rank)
{
    fake_begin("aa");
    cr_assert(roster_distrust(roster, 0, 127, "wrong"));
    lay_down(0, 1);
    cr_assert(!roster_distrust(roster, 1, 127, "wrong"));
    cr_assert(roster_is_working(roster, 0) && roster_is_working(roster, 1));
}

Test(roster, a_stop_waits_longer_for_a_rank_that_speaks_than_for_a_silent_one)
{
    fake_begin("abc");
    roster_stop(roster);
    roster_hear(roster, 0, &(struct report){.last = true});
    elapse(10, "qqs");
    cr_assert_eq(roster->awaited, 2);
    elapse(1, "qqs");
    cr_assert_eq(roster->awaited, 1);
    elapse(49, "qqs");
    cr_assert_eq(roster->awaited, 1);
    elapse(1, "qqs");
    cr_assert_eq(roster->awaited, 0);
    cr_assert_eq(roster->given_up, 2);
    assert_log("STOP(0) STOP(1) STOP(2)");
}

Test(roster, nobody_is_retired_or_readmitted_after_the_stop)
{
    fake_begin("abc");
    elapse(61, "wwq");
    roster_stop(roster);
    fake_log();
    lay_down(2, 1);
    cr_assert(!roster_retire(roster, 1, "no disk"));
    assert_log("");
}

Test(roster, where_work_cannot_move_the_timeout_counts_from_the_stop)
{
    fake_begin("ab");
    fake.job.take_back = NULL;
    cr_assert(elapse(600, "sq"));
    cr_assert(!roster_retire(roster, 1, "no memory"));
    roster_stop(roster);
    elapse(60, "wq");
    cr_assert_eq(roster->given_up, 0);
    elapse(1, "wq");
    cr_assert_eq(roster->given_up, 1);
}
