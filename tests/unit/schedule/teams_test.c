#include "schedule/team_trial.h"

#include "base/memory.h"
#include "schedule/tail.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#define RANKS 32
#define NODE 16
#define CACHE 4
#define LARGE 57885161

/* Two nodes of four caches, whose ranks are numbered round the caches as launchers may do. */
struct cluster {
    struct cost_model model;
    struct schedule schedule;
    struct teams teams;
    double owed[RANKS];
};

static unsigned cache_of(unsigned rank)
{
    return rank % (NODE / CACHE);
}

static double seconds_owed(void *cluster, unsigned rank)
{
    return ((struct cluster *)cluster)->owed[rank];
}

static void cluster_init(struct cluster *cluster, uint32_t least, size_t count)
{
    uint32_t *exponents = memory_allocate(count, sizeof *exponents);
    for (uint32_t i = 0; i < count; i++)
        exponents[i] = least + 2 * i;
    cluster->model.agenda.goal.test = test_spec_for(METHOD_LL);
    struct team_site sites[RANKS];
    for (unsigned rank = 0; rank < RANKS; rank++)
        sites[rank] = (struct team_site){rank / NODE, cache_of(rank), false};
    cluster->teams = (struct teams){&cluster->model.request, seconds_owed, .context = cluster};
    teams_init(&cluster->teams, sites, RANKS);
    schedule_init(&cluster->schedule, &cluster->model, ORDER_LONGEST, RANKS, exponents, count);
    schedule_use_teams(&cluster->schedule, &cluster->teams);
}

static void cluster_clear(struct cluster *cluster)
{
    schedule_clear(&cluster->schedule);
    teams_clear(&cluster->teams);
    cost_model_clear(&cluster->model);
}

/* Returns how many batches it has dealt. */
static unsigned deal(struct cluster *cluster)
{
    unsigned rank, count = 0;
    for (struct batch batch; schedule_deal(&cluster->schedule, &rank, &batch); count++) {
        cluster->owed[rank] += batch.seconds;
        free(batch.exponents);
    }
    while (teams_next_change(&cluster->teams, &rank))
        continue;
    return count;
}

static void finish(struct cluster *cluster, unsigned rank)
{
    const struct rank_work *share = &cluster->schedule.by_rank[rank];
    while (share->leases != NULL) {
        schedule_ended(&cluster->schedule, rank, share->leases->batch.exponents[0]);
        schedule_step_done(&cluster->schedule, STEP_TEST);
    }
    schedule_credit(&cluster->schedule, cluster->owed[rank]);
    cluster->owed[rank] = 0;
    schedule_request(&cluster->schedule, rank);
}

static void expect_a_team_in_each_cache(const struct cluster *cluster)
{
    for (unsigned rank = 0; rank < RANKS; rank++) {
        unsigned leader = cluster->teams.ranks[rank].leader;
        cr_assert(leader / NODE == rank / NODE && cache_of(leader) == cache_of(rank), "rank %u",
                  rank);
        cr_assert_eq(cluster->teams.ranks[leader].size, CACHE);
    }
}

Test(teams, few_numbers_are_spread_over_the_caches_and_each_gets_its_own)
{
    struct cluster cluster = {0};
    cluster_init(&cluster, LARGE, RANKS / CACHE);
    cr_assert_eq(deal(&cluster), RANKS / CACHE);
    expect_a_team_in_each_cache(&cluster);
    cluster_clear(&cluster);
}

Test(teams, are_only_as_large_as_gains)
{
    const struct {
        uint32_t exponent;
        unsigned size;
    } cases[] = {{1257787, 1}, {3021377, 2}, {LARGE, NODE}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct cluster cluster = {0};
        cluster_init(&cluster, cases[i].exponent, 1);
        deal(&cluster);
        cr_assert_eq(cluster.teams.ranks[0].size, cases[i].size);
        cluster_clear(&cluster);
    }
}

/* What each leader was last told must be its team, of idle ranks of its node that are in no other.
 */
Test(teams, leaders_hear_of_every_change)
{
    struct cluster cluster = {0};
    cluster_init(&cluster, LARGE, 0);
    unsigned told[RANKS][RANKS], counts[RANKS] = {0}, seed = 5, lent = 0;
    struct batch batch = {.step.kind = STEP_TEST, .count = 1, .exponents = &(uint32_t){LARGE}};
    for (unsigned step = 0; step < 2000; step++) {
        unsigned rank = (unsigned)rand_r(&seed) % RANKS, state = (unsigned)rand_r(&seed) % 6;
        cluster.owed[rank] = 1 + rand_r(&seed) % 1000;
        teams_update(&cluster.teams, rank, state < 2 ? &batch : NULL, state == 2);
        while (teams_next_change(&cluster.teams, &rank))
            counts[rank] = teams_members(&cluster.teams, rank, told[rank]);

        bool taken[RANKS] = {false};
        unsigned wrong = 0;
        for (unsigned leader = 0; leader < RANKS; leader++) {
            wrong += counts[leader] + 1 != cluster.teams.ranks[leader].size;
            for (unsigned i = 0; i < counts[leader]; i++, lent++) {
                unsigned member = told[leader][i];
                wrong += taken[member] || member / NODE != leader / NODE ||
                         cluster.teams.ranks[member].state != RANK_IDLE ||
                         cluster.teams.ranks[leader].state != RANK_BUSY;
                taken[member] = true;
            }
        }
        cr_assert_eq(wrong, 0, "step %u", step);
    }
    cr_assert_gt(lent, 2000 * RANKS / 3);
    cluster_clear(&cluster);
}

Test(teams, the_cores_of_one_that_has_failed_join_no_other)
{
    struct cluster cluster = {0};
    cluster_init(&cluster, LARGE, 1);
    deal(&cluster);
    teams_disband(&cluster.teams, 0);
    deal(&cluster);
    cr_assert_eq(cluster.teams.ranks[0].size, 1);
    cluster_clear(&cluster);
}

/* Single ranks do 1 each. A block of 4 does `gain` times as much as its ranks, and others less. */
static unsigned judge(struct cluster *cluster, const struct team_trials *trials, double gain,
                      double second_gain)
{
    struct team_trial_rates rates[RANKS] = {0};
    for (unsigned rank = 0; rank < RANKS; rank++) {
        for (unsigned step = 0; step < TEAM_TRIAL_ROUNDS * TEAM_TRIAL_MOST_TURNS; step++) {
            unsigned round = step % TEAM_TRIAL_ROUNDS, turn = step / TEAM_TRIAL_ROUNDS;
            rates[rank].at[0][round][turn] = turn == 0    ? 1
                                             : turn != 2  ? 0.9
                                             : round == 0 ? gain
                                                          : second_gain;
        }
    }
    return team_trials_judge(trials, rates, &cluster->teams);
}

Test(teams, a_trial_that_shows_a_clear_gain_makes_blocks_that_last)
{
    struct cluster cluster = {0};
    cluster_init(&cluster, LARGE, 100);
    cr_assert_eq(team_trials_choose(&cluster.schedule, 60).at[0].turns, 0,
                 "it would not be repaid");
    struct team_trials trials = team_trials_choose(&cluster.schedule, INFINITY);
    cr_assert(trials.at[0].turns == 5 && trials.at[1].turns == 0);
    cr_assert_eq(judge(&cluster, &trials, 1.04, 1.04), 0);
    cr_assert_eq(judge(&cluster, &trials, 1.5, 1.0), 0);
    cr_assert_eq(judge(&cluster, &trials, 1.2, 1.1), 2);
    cr_assert_eq(teams_block_size(&cluster.teams, 0, LARGE / 2), 1);

    cr_assert_eq(deal(&cluster), RANKS / CACHE);
    for (unsigned turn = 0; turn < 20; turn++) {
        expect_a_team_in_each_cache(&cluster);
        finish(&cluster, cluster.teams.ranks[turn].leader);
        cr_assert_eq(deal(&cluster), 1);
    }
    cluster_clear(&cluster);
}

Test(tail, the_time_left_allows_for_a_last_number_that_must_wait)
{
    struct cluster cluster = {0};
    cluster_init(&cluster, 200003, RANKS + 1);
    cr_assert_eq(deal(&cluster), RANKS);
    cr_assert_float_eq(tail_seconds_left(&cluster.schedule) / cluster.owed[0], 2, 0.01);
    cluster_clear(&cluster);
}

Test(tail, a_group_is_split_when_the_others_have_run_dry)
{
    struct cluster cluster = {0};
    unsigned ranks[RANKS];
    cluster_init(&cluster, 200003, (size_t)RANKS * ENGINE_MAX_LANES * 2);
    deal(&cluster);
    cr_assert_eq(tail_choose_splits(&cluster.schedule, ranks), 0);
    do {
        for (unsigned rank = 1; rank < RANKS; rank++) {
            if (cluster.owed[rank] > 0)
                finish(&cluster, rank);
        }
    } while (deal(&cluster) > 0);
    size_t lanes = cluster.schedule.by_rank[0].leases->batch.count;
    cr_assert(lanes > 1 && tail_choose_splits(&cluster.schedule, ranks) == 1 && ranks[0] == 0);
    schedule_split(&cluster.schedule, 0);
    schedule_withdraw(&cluster.schedule, 0);
    cr_assert_eq(deal(&cluster), lanes);
    cluster_clear(&cluster);
}
