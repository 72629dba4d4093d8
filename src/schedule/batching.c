#include "schedule/batching.h"

#include "base/memory.h"
#include "search/parts.h"

#include <math.h>

#define BATCH_MOST_NUMBERS 1024

/* Up to ALIKE_RANKS ranks probably share a node and are equally fast, so one piece of work may take
 * ALIKE_SHARES fair shares. Among more ranks, some may run at only SLOWEST_RANK of the usual speed.
 * A group is then worth the risk of a late end only if it is GAIN_WORTH_A_WAIT times as fast as its
 * numbers one by one. */
#define ALIKE_RANKS 128
#define ALIKE_SHARES 1.1
#define SLOWEST_RANK 0.5
#define GAIN_WORTH_A_WAIT 1.4

/* If ranks that run out of work can join a group's team, the group does not delay the end, which is
 * worth a small loss. So it is enough if two ranks on the group do PAIR_WORTH_A_GROUP times as much
 * as one rank on single tests. The group is then sized for a team of LIKELY_TEAM. */
#define PAIR_WORTH_A_GROUP 1.85
#define LIKELY_TEAM 4

/* Many short parts let ranks of unequal speed end together, and little work is wasted when one part
 * finds a factor. */
#define SHORTEST_PART 0.25
#define TRIAL_PARTS_FOR_A_RANK 64
#define PM1_PARTS_FOR_A_RANK 4

/* P-1 gets more ranks only if that cuts its time to CLEARLY_SOONER of what it was. It gets more
 * parts for each rank if that raises its time to no more than HARDLY_LATER. */
#define CLEARLY_SOONER 0.95
#define HARDLY_LATER 1.03

/* A search that is worth nearly n ranks is cut for n, since other work is about to end. */
#define RANKS_ROUNDED_UP 1.05

#define COUNTLESS_RANKS 1e6

void backlog_insert(struct backlog *backlog, enum order order, uint32_t exponent)
{
    backlog->exponents =
        memory_grow(backlog->exponents, backlog->count, &backlog->capacity, sizeof exponent);
    size_t hole = backlog->count++;
    for (; hole > 0 && comes_before(order, backlog->exponents[hole - 1], exponent); hole--)
        backlog->exponents[hole] = backlog->exponents[hole - 1];
    backlog->exponents[hole] = exponent;
}

double batching_target_seconds(const struct batching *batching)
{
    double longest = fmax(4 * batching->shortest, 0.5);
    return fmax(fmin(batching->fair_share / 4, longest), batching->shortest);
}

static unsigned count_earlier_parts(const struct batching *batching, uint32_t exponent,
                                    const struct step *step)
{
    bool may_be_cut = step->kind == STEP_TRIAL || step->kind == STEP_PM1;
    return may_be_cut && batching->earlier_cut != NULL
               ? batching->earlier_cut(batching->context, exponent, step)
               : 0;
}

/* Copies up to `most` exponents from the front of the backlog. It stops at one whose next step is
 * not `step`, or whose search an earlier run has cut into parts. */
static size_t look_ahead(const struct batching *batching, const struct backlog *backlog,
                         const struct step *step, uint32_t *exponents, size_t most)
{
    size_t count = 0;
    for (; count < most && count < backlog->count; count++) {
        exponents[count] = backlog_peek(backlog, count);
        struct step own = agenda_next_step(&batching->model->agenda, exponents[count]);
        if (step_compare(&own, step) != 0 ||
            count_earlier_parts(batching, exponents[count], step) > 0)
            break;
    }
    return count;
}

/* Numbers that go through the engine together. */
struct group {
    size_t count;
    double seconds;
};

/* Near enough in size to share a transform. */
static bool is_near(uint32_t first, uint32_t other)
{
    return fabs((double)other - first) < first / 2.0;
}

size_t batching_lane_mates(const uint32_t *exponents, size_t count)
{
    size_t mates = 1;
    while (mates < count && mates < ENGINE_MAX_LANES &&
           is_near(exponents[count - 1], exponents[count - 1 - mates]))
        mates++;
    return mates;
}

static size_t count_neighbours(const uint32_t *exponents, size_t count)
{
    size_t near = 1;
    while (near < count && is_near(exponents[0], exponents[near]))
        near++;
    return near;
}

/* How many fair shares a group may take, given how many times cheaper it is than single tests. */
static double shares_allowed(const struct batching *batching, unsigned rank, struct modulus first,
                             size_t count, double gain)
{
    const struct teams *teams = batching->teams;
    if (teams != NULL && gain * teams_speed_of(teams, rank, first, count, 2) > PAIR_WORTH_A_GROUP) {
        double helped = teams_speed_of(teams, rank, first, count, LIKELY_TEAM);
        if (helped > 1)
            return helped;
    }
    return gain < GAIN_WORTH_A_WAIT && batching->working > ALIKE_RANKS ? SLOWEST_RANK
                                                                       : ALIKE_SHARES;
}

/* Chooses between a group and a single test. Full lanes are cheapest, but one rank should not still
 * be running them when all else is done. */
static struct group choose_tests(const struct batching *batching, unsigned rank,
                                 const struct step *step, const uint32_t *exponents, size_t count)
{
    struct group single = {1, cost_of_group(batching->model, step, exponents, 1)};
    count = count_neighbours(exponents, count);
    /* A block (teams.h) exists to keep one number in the cache, so it gets no group. */
    if (count == 1 || !cost_of_step(batching->model, exponents[0], step).lanes_pay ||
        (batching->teams != NULL && teams_block_size(batching->teams, rank, exponents[0]) > 1))
        return single;
    struct group full = {count, cost_of_group(batching->model, step, exponents, count)};
    double gain = (double)count * single.seconds / full.seconds;
    struct modulus first = cost_number(batching->model, exponents[0]);
    double shares = shares_allowed(batching, rank, first, count, gain);
    return batching->working > 1 && full.seconds > shares * batching->fair_share ? single : full;
}

/* P-1 fills its lanes too, unless that would take much of a rank's share of the work. */
static struct group choose_others(const struct batching *batching, const struct step *step,
                                  const uint32_t *exponents, size_t count)
{
    struct cost cost = cost_of_step(batching->model, exponents[0], step);
    double room = fmax(batching_target_seconds(batching), batching->fair_share / 4) / cost.seconds;
    count = cost.lanes_pay ? (size_t)fmax(fmin((double)count_neighbours(exponents, count), room), 1)
                           : 1;
    if (!cost.lanes_pay)
        return (struct group){count, cost.seconds};
    double one_by_one = (double)count * cost_of_lone_pm1(batching->model, exponents[0], step);
    return (struct group){count, fmin(one_by_one, ENGINE_MAX_LANES * cost.seconds)};
}

bool batching_would_lag(const struct batching *batching, double seconds)
{
    return seconds >
           (batching->working > ALIKE_RANKS ? SLOWEST_RANK : ALIKE_SHARES) * batching->fair_share;
}

bool batching_should_wait(const struct batching *batching, const struct backlog *backlog)
{
    if (backlog->count >= ENGINE_MAX_LANES || !batching->more_to_come)
        return false;
    struct step step = agenda_next_step(&batching->model->agenda, backlog_peek(backlog, 0));
    return cost_of_step(batching->model, backlog_peek(backlog, 0), &step).lanes_pay;
}

struct batch batching_cut(const struct batching *batching, struct backlog *backlog, unsigned rank)
{
    struct batch batch = {
        batching->model->agenda.goal.family,
        agenda_next_step(&batching->model->agenda, backlog_peek(backlog, 0)),
        .exponents = memory_resize(NULL, BATCH_MOST_NUMBERS, sizeof(uint32_t)),
    };
    const struct step *step = &batch.step;
    size_t most = step->kind == STEP_TEST || step->kind == STEP_PM1 ? ENGINE_MAX_LANES : 1;
    double target = batching_target_seconds(batching);
    do {
        uint32_t *next = batch.exponents + batch.count;
        size_t count = look_ahead(batching, backlog, step, next, most);
        if (count == 0)
            break;
        struct group group = step->kind == STEP_TEST
                                 ? choose_tests(batching, rank, step, next, count)
                                 : choose_others(batching, step, next, count);
        if (batch.count > 0 && batch.seconds + group.seconds > target)
            break;
        batch.seconds += group.seconds;
        batch.count += group.count;
        backlog->count -= group.count;
    } while (backlog->count > 0 && !batching_should_wait(batching, backlog) &&
             batch.count + ENGINE_MAX_LANES <= BATCH_MOST_NUMBERS);
    return batch;
}

/* Parts */

/* A search that may be cut. */
struct cutting {
    const struct batching *batching;
    uint32_t exponent;
    struct step step;
    double ranks; /* how many ranks it can count on; a fraction if it shares some with other work */
    unsigned rank; /* the gain from teams is estimated on this rank's node */
};

static double part_seconds(const struct cutting *cutting, unsigned part, unsigned parts)
{
    struct step step = cutting->step;
    step.searching.part = part;
    step.searching.parts = parts;
    return cost_of_part(cutting->batching->model, cutting->exponent, &step);
}

static unsigned most_parts(const struct cutting *cutting)
{
    return parts_most(&cutting->step.searching,
                      cost_number(cutting->batching->model, cutting->exponent));
}

static double shortest_part(const struct cutting *cutting)
{
    return fmax(SHORTEST_PART, cutting->batching->shortest);
}

static unsigned count_trial_parts(const struct cutting *cutting)
{
    double ranks = ceil(cutting->ranks);
    double parts = fmin(TRIAL_PARTS_FOR_A_RANK * ranks, most_parts(cutting));
    parts = floor(fmin(parts, part_seconds(cutting, 1, 1) / shortest_part(cutting)));
    return parts < 2 ? 0 : (unsigned)(parts > ranks ? parts - fmod(parts, ranks) : parts);
}

static double team_speed(const struct cutting *cutting, double size)
{
    const struct batching *batching = cutting->batching;
    if (batching->teams == NULL)
        return 1;
    return teams_speed_of(batching->teams, cutting->rank,
                          cost_number(batching->model, cutting->exponent), 1, (unsigned)size);
}

/* The time from the start of P-1 to its end. Ranks that have no part join the teams of those that
 * do. */
static double pm1_wall_seconds(const struct cutting *cutting, unsigned parts)
{
    double first = cutting->batching->model->lacks_checkpoints ? 0 : part_seconds(cutting, 0, 1);
    return first / team_speed(cutting, cutting->ranks) +
           ceil(parts / cutting->ranks) * part_seconds(cutting, 1, parts) /
               team_speed(cutting, cutting->ranks / parts);
}

/* Each part has its own set-up and gcd, and half the range of a polynomial stage 2 costs much more
 * than half of the whole. So P-1 gets more ranks only while the model says that they help. */
static unsigned count_pm1_parts(const struct cutting *cutting)
{
    unsigned most = most_parts(cutting), ranks = (unsigned)fmin(cutting->ranks, most), best = 0;
    double soonest = pm1_wall_seconds(cutting, 1);
    for (unsigned doubled = 2; doubled < 2 * ranks; doubled *= 2) {
        unsigned parts = doubled < ranks ? doubled : ranks;
        if (part_seconds(cutting, 1, parts) < shortest_part(cutting))
            break;
        double seconds = pm1_wall_seconds(cutting, parts);
        if (seconds < CLEARLY_SOONER * soonest) {
            best = parts;
            soonest = seconds;
        }
    }
    if (cutting->batching->model->lacks_checkpoints || (best != ranks && ranks > 1))
        return best;
    for (unsigned each = PM1_PARTS_FOR_A_RANK; each > 1; each--) {
        unsigned parts = each * (unsigned)ceil(cutting->ranks);
        if (parts <= most && part_seconds(cutting, 1, parts) >= shortest_part(cutting) &&
            pm1_wall_seconds(cutting, parts) < (best > 0 ? HARDLY_LATER : CLEARLY_SOONER) * soonest)
            return parts;
    }
    return best;
}

static unsigned count_parts(const struct cutting *cutting)
{
    return cutting->step.kind == STEP_TRIAL ? count_trial_parts(cutting) : count_pm1_parts(cutting);
}

/* The decision counts all of the number's remaining steps. Even a short search is worth cutting if
 * idle ranks are waiting for the long test that follows it. */
unsigned batching_count_parts(const struct batching *batching, uint32_t exponent, unsigned rank)
{
    struct step step = agenda_next_step(&batching->model->agenda, exponent);
    unsigned earlier = count_earlier_parts(batching, exponent, &step);
    double seconds = cost_of(batching->model, exponent).seconds;
    if (earlier > 0 || batching->working < 2 || seconds <= batching->fair_share ||
        !batching_would_lag(batching, seconds))
        return earlier;
    double ranks = fmin(RANKS_ROUNDED_UP * seconds / batching->fair_share, batching->working);
    return count_parts(&(struct cutting){batching, exponent, step, ranks, rank});
}

double batching_spread_seconds(struct cost_model *model, uint32_t exponent, const struct step *step)
{
    struct batching batching = {.model = model};
    struct cutting cutting = {&batching, exponent, *step, .ranks = COUNTLESS_RANKS};
    unsigned parts = count_parts(&cutting);
    if (parts == 0)
        return cost_of_step(model, exponent, step).seconds;
    return step->kind == STEP_TRIAL ? part_seconds(&cutting, 1, parts)
                                    : pm1_wall_seconds(&cutting, parts);
}
