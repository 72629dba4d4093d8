#include "schedule/tail.h"

#include "schedule/report_slots.h"

#include <math.h>

/* A split has to save, deal, read and check every number again, which takes about SPLIT_SECONDS.
 * Since the model may be wrong, it must also cut the time left to SPLIT_SHARE of what it was. */
#define SPLIT_SECONDS 0.5
#define SPLIT_SHARE 0.75

static double seconds_owed(const struct teams *teams, unsigned rank)
{
    return fmax(teams->seconds_left(teams->context, rank), 0);
}

static double longest_waiting(const struct schedule *schedule, unsigned rank)
{
    const struct backlog *untested = &schedule->backlogs[STEP_TEST];
    if (untested->count == 0)
        return 0;
    uint32_t exponent =
        untested->exponents[schedule->order == ORDER_LONGEST ? untested->count - 1 : 0];
    struct step step = agenda_next_step(&schedule->model->agenda, exponent);
    struct modulus number = cost_number(schedule->model, exponent);
    return cost_of_group(schedule->model, &step, &exponent, 1) /
           teams_speed_of(schedule->teams, rank, number, 1, schedule->ranks);
}

/* The sweep cannot end before any of these three: all the work at the present speed, the longest
 * batch under way, and the longest waiting test if it starts on the first rank to be free. */
double tail_seconds_left(const struct schedule *schedule)
{
    const struct teams *teams = schedule->teams;
    unsigned last = 0;
    double soonest = INFINITY, latest = 0;
    for (unsigned rank = 0; rank < schedule->ranks; rank++) {
        if (teams->ranks[rank].state != RANK_BUSY)
            continue;
        double seconds = seconds_owed(teams, rank) / teams->ranks[rank].speed;
        last = seconds >= latest ? rank : last;
        latest = fmax(latest, seconds);
        soonest = fmin(soonest, seconds);
    }
    if (isinf(soonest))
        return schedule_unfinished(schedule) / fmax(schedule->working, 1);
    const struct team_rank *slowest = &teams->ranks[last];
    if (slowest->count > 0) {
        latest = seconds_owed(teams, last) /
                 teams_speed_of(teams, last, slowest->number, slowest->count, schedule->ranks);
    }
    double held = part_queue_seconds_held(&schedule->parts); /* these will get the idle ranks too */
    return fmax((schedule_unfinished(schedule) - held) / teams->speed +
                    held / fmax(schedule->working, 1),
                fmax(latest, soonest + longest_waiting(schedule, last)));
}

static bool is_worth_splitting(const struct schedule *schedule, unsigned rank, unsigned takers)
{
    const struct batch *group = &schedule->by_rank[rank].leases->batch;
    double left = seconds_owed(schedule->teams, rank);
    double single =
        cost_of_group(schedule->model, &group->step, group->exponents, 1) * left / group->seconds;
    double delay = SPLIT_SECONDS + 2 * report_slots_for(schedule->ranks).round;
    return ceil((double)group->count / takers) * single + delay <
           SPLIT_SHARE * left / schedule->teams->ranks[rank].speed;
}

static bool holds_one_group(const struct rank_work *work)
{
    const struct lease *lease = work->leases;
    return !work->withdrawn && lease != NULL && lease->next == NULL &&
           lease->batch.step.kind == STEP_TEST && lease->batch.count > 1 &&
           lease->batch.count <= ENGINE_MAX_LANES;
}

unsigned tail_choose_splits(const struct schedule *schedule, unsigned *ranks)
{
    const struct team_rank *all = schedule->teams->ranks;
    if (schedule->repeats != NULL || schedule->backlogs[STEP_TEST].count > 0)
        return 0;
    unsigned unused = 0, count = 0;
    for (unsigned rank = 0; rank < schedule->ranks; rank++)
        unused += all[rank].state == RANK_IDLE && all[rank].leader == rank;
    for (unsigned rank = 0; rank < schedule->ranks && unused > 0; rank++) {
        if (!holds_one_group(&schedule->by_rank[rank]) ||
            !is_worth_splitting(schedule, rank, unused + all[rank].size))
            continue;
        unsigned others = (unsigned)schedule->by_rank[rank].leases->batch.count - 1;
        unused -= others < unused ? others : unused;
        ranks[count++] = rank;
    }
    return count;
}
