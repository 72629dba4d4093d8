#include "schedule/team_trial.h"

#include "arith/fft/speed_model.h"

#include <math.h>

#define REPAID_TIMES 300
#define SHORTEST_TURN 0.2
#define SQUARINGS_A_TURN 16

/* What teams must gain in every round. Single ranks never wait for each other, so they win ties. */
#define CLEAR_GAIN 1.05

/* A team trial's result holds for exponents down to this fraction of the one that was timed. */
#define REACH 0.6

static double seconds_of(const struct team_trial *team_trial)
{
    return team_trial->opening_seconds +
           TEAM_TRIAL_ROUNDS * team_trial->turns * team_trial->turn_seconds;
}

double team_trials_seconds(const struct team_trials *team_trials)
{
    double seconds = 0;
    for (unsigned i = 0; i < MOST_TEAM_TRIALS; i++)
        seconds += seconds_of(&team_trials->at[i]);
    return seconds;
}

static struct team_trial design(const struct teams *teams, struct modulus number)
{
    unsigned most = 1;
    for (unsigned node = 0; node < teams->node_count; node++)
        most = teams->nodes[node].count > most ? teams->nodes[node].count : most;
    struct engine_plan usual = engine_choose_alike(teams->request, number, ENGINE_MAX_LANES);
    most = speed_model_useful_threads(engine_choose(teams->request, &number, 1).shape, most);

    struct team_trial team_trial = {.number = number, .turns = 1};
    while (team_trial.turns < TEAM_TRIAL_MOST_TURNS && 1U << team_trial.turns <= most)
        team_trial.turns++;
    if (team_trial.turns == 1)
        return (struct team_trial){0};
    team_trial.opening_seconds = SHORTEST_TURN + 3 * speed_model_opening(usual.shape);
    team_trial.turn_seconds = fmax(SHORTEST_TURN, SQUARINGS_A_TURN * usual.seconds);
    return team_trial;
}

/* Returns the cost of testing the waiting numbers from `least` to below `most`, and finds the
 * largest of them. */
static double sum_tests(const struct schedule *schedule, double least, double most,
                        uint32_t *largest)
{
    double seconds = 0;
    *largest = 0;
    for (enum step_kind kind = 0; kind < STEP_KIND_COUNT; kind++) {
        for (size_t i = 0; i < schedule->backlogs[kind].count; i++) {
            uint32_t exponent = schedule->backlogs[kind].exponents[i];
            if (exponent < least || exponent >= most)
                continue;
            double testing = cost_of(schedule->model, exponent).test_seconds;
            seconds += testing;
            *largest = testing > 0 && exponent > *largest ? exponent : *largest;
        }
    }
    return seconds;
}

struct team_trials team_trials_choose(const struct schedule *schedule, double seconds)
{
    struct team_trials team_trials = {0};
    size_t count = 0;
    for (enum step_kind kind = 0; kind < STEP_KIND_COUNT; kind++)
        count += schedule->backlogs[kind].count;
    bool teams_form_anyway = count == 1 || count << (TEAM_TRIAL_MOST_TURNS - 1) <= schedule->ranks;
    bool some_lack_memory = schedule->working < schedule->ranks;
    if (schedule->teams->node_count == schedule->ranks || teams_form_anyway || some_lack_memory)
        return team_trials;
    double below = INFINITY;
    for (unsigned i = 0; i < MOST_TEAM_TRIALS; i++) {
        uint32_t largest;
        sum_tests(schedule, 0, below, &largest);
        if (largest == 0)
            break;
        struct team_trial team_trial =
            design(schedule->teams, cost_number(schedule->model, largest));
        if (team_trial.turns == 0)
            break;
        double work = sum_tests(schedule, REACH * largest, below, &largest) / schedule->ranks;
        if (fmin(work, seconds) < REPAID_TIMES * seconds_of(&team_trial))
            break;
        team_trials.at[i] = team_trial;
        seconds -= work;
        below = REACH * largest;
    }
    return team_trials;
}

/* How many times as much the node did in that turn as with single ranks. The worst round counts. */
static double gain_of(const struct team_node *node, const struct team_trial_rates *rates,
                      unsigned team_trial, unsigned turn)
{
    double gain = INFINITY;
    for (unsigned round = 0; round < TEAM_TRIAL_ROUNDS; round++) {
        double alone = 0, together = 0;
        for (unsigned place = 0; place < node->count; place++) {
            alone += rates[node->ranks[place]].at[team_trial][round][0];
            together += rates[node->ranks[place]].at[team_trial][round][turn];
        }
        gain = fmin(gain, alone > 0 ? together / alone : 0);
    }
    return gain;
}

unsigned team_trials_judge(const struct team_trials *team_trials,
                           const struct team_trial_rates *rates, struct teams *teams)
{
    unsigned count = 0;
    for (const struct team_node *node = teams->nodes; node < teams->nodes + teams->node_count;
         node++) {
        bool has_blocks = false;
        for (unsigned i = 0; i < MOST_TEAM_TRIALS && team_trials->at[i].turns > 0; i++) {
            struct team_rule rule = {(uint32_t)ceil(REACH * team_trials->at[i].number.exponent), 1};
            double best = CLEAR_GAIN;
            for (unsigned turn = 1; turn < team_trials->at[i].turns && 1U << turn <= node->count;
                 turn++) {
                double gain = gain_of(node, rates, i, turn);
                rule.size = gain > best ? 1U << turn : rule.size;
                best = fmax(best, gain);
            }
            teams_set_rule(teams, node->ranks[0], i, rule);
            has_blocks = has_blocks || rule.size > 1;
        }
        count += has_blocks;
    }
    return count;
}
