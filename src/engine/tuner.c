/* A node's speed changes from one moment to the next by more than the shapes differ. So two at a
 * time take short turns, and the one that wins most rounds meets the next. */
#include "engine/tuner.h"

#include "arith/fft/fft_ring.h"
#include "arith/fft/lengths.h"
#include "arith/fft/speed_model.h"
#include "base/clock.h"
#include "base/memory_limit.h"
#include "engine/planner.h"

#include <math.h>

#define SHARE_OF_THE_WORK 0.005 /* half of the promised 1%, as the model may be out */

/* A turn lasts long enough to be timed. It also has several squarings, to find the cache as a test
 * would, if that leaves a stop its quick answer. */
#define SHORTEST_TURN_SECONDS 3e-4
#define LONGEST_TURN_SECONDS 0.2
#define WANTED_SQUARINGS 6

#define QUICK_ROUNDS_TO_WIN 4
#define SLOW_ROUNDS_TO_WIN 2
#define SLOW_TURN_SECONDS 0.01

/* A challenger has to be a little faster, so that noise alone does not overturn the model. */
#define CLEARLY_FASTER 0.995

/* Two rings are open at once, and should take no more than half of the memory. */
#define ROOM_FOR_TRIALS 4

/* Work that has the same candidates. */
struct size_class {
    enum isa isa;
    enum family family;
    unsigned length_index, threads;
    long worth; /* of the lanes, in quarters */
};

struct tuning {
    struct size_class size_class;
    double seconds_worked; /* by the model, until there is a winner */
    struct shape winner;   /* without a length until then */
};

/* A sweep moves steadily through the lengths, so the last few are all that it asks for again. */
#define TUNINGS 32
static _Thread_local struct tuning tunings[TUNINGS];
static _Thread_local unsigned oldest_tuning;

static struct tuning *tuning_for(struct size_class wanted)
{
    for (struct tuning *tuning = tunings; tuning < tunings + TUNINGS; tuning++) {
        const struct size_class *own = &tuning->size_class;
        if (own->isa == wanted.isa && own->family == wanted.family &&
            own->length_index == wanted.length_index && own->worth == wanted.worth &&
            own->threads == wanted.threads)
            return tuning;
    }
    struct tuning *tuning = &tunings[oldest_tuning++ % TUNINGS];
    *tuning = (struct tuning){.size_class = wanted};
    return tuning;
}

struct trial {
    const struct engine_request *request;
    const struct modulus *moduli;
    const struct engine_work *work;
    struct neighbours numbers;
    unsigned count;
    struct shape shapes[PLANNER_MAX_CANDIDATES];
};

struct contender {
    struct engine_plan plan;
    struct ring *ring;
};

static uint64_t squarings_in_a_turn(const struct engine_plan *plan)
{
    double squarings = fmax(WANTED_SQUARINGS, SHORTEST_TURN_SECONDS / plan->seconds);
    return (uint64_t)ceil(fmin(squarings, LONGEST_TURN_SECONDS / plan->seconds));
}

static unsigned rounds_to_win(const struct engine_plan *plan)
{
    bool slow = (double)squarings_in_a_turn(plan) * plan->seconds > SLOW_TURN_SECONDS;
    return slow ? SLOW_ROUNDS_TO_WIN : QUICK_ROUNDS_TO_WIN;
}

/* Whether the trial fits in memory, and at its longest in its share of so much work. */
static bool is_worthwhile(const struct trial *trial, double work_seconds)
{
    double opening = 0, longest_turn = 0, rounds = 0;
    size_t bytes = 0;
    for (unsigned i = 0; i < trial->count; i++) {
        struct engine_plan plan =
            planner_plan(trial->shapes[i], trial->request, trial->numbers.count);
        opening += speed_model_opening(plan.shape);
        longest_turn = fmax(longest_turn, (double)(squarings_in_a_turn(&plan) + 1) * plan.seconds);
        rounds += i > 0 ? 2 * rounds_to_win(&plan) - 1 : 0;
        size_t own = plan.fixed_bytes + plan.register_bytes;
        bytes = own > bytes ? own : bytes;
    }
    if (trial->count < 2 || opening + 2 * rounds * longest_turn > SHARE_OF_THE_WORK * work_seconds)
        return false;
    const size_t memory = trial->request->memory_bytes;
    return ROOM_FOR_TRIALS * bytes <= (memory > 0 ? memory : memory_limit_own().bytes);
}

/* Its register stays near zero, since no operation's time depends on the numbers. */
static struct contender contender_open(const struct trial *trial, struct shape shape)
{
    struct engine_plan plan = planner_plan(shape, trial->request, trial->numbers.count);
    plan.request.offer_threads = NULL; /* or the contenders might not have the same */
    return (struct contender){plan, fft_ring_open(&plan, trial->moduli, 1)};
}

/* Seconds for a squaring of one number, once the cache is its own again. */
static double take_turn(const struct trial *trial, const struct contender *contender)
{
    const double worth = shape_is_split(contender->plan.shape) ? 1 : trial->numbers.worth;
    const uint64_t squarings = squarings_in_a_turn(&contender->plan);
    ring_square(contender->ring, 0, 1, 2);
    const double began = clock_seconds();
    ring_square(contender->ring, 0, squarings, 2);
    return (clock_seconds() - began) / (double)squarings / worth;
}

static bool may_go_on(const struct trial *trial)
{
    return trial->work->go_on == NULL || trial->work->go_on(trial->work->context);
}

/* Leaves the winner in the first place. False if it was interrupted. */
static bool duel(const struct trial *trial, struct contender contenders[2])
{
    const unsigned needed = rounds_to_win(&contenders[1].plan);
    unsigned wins[2] = {0, 0};
    while (wins[0] < needed && wins[1] < needed) {
        double seconds[2];
        for (unsigned i = 0; i < 2; i++) {
            if (!may_go_on(trial))
                return false;
            seconds[i] = take_turn(trial, &contenders[i]);
        }
        wins[seconds[1] < CLEARLY_FASTER * seconds[0]]++;
    }
    if (wins[1] == needed) {
        const struct contender beaten = contenders[0];
        contenders[0] = contenders[1];
        contenders[1] = beaten;
    }
    return true;
}

/* False if it was interrupted, and `fastest` is only the best so far. */
static bool find_fastest(const struct trial *trial, struct shape *fastest)
{
    struct contender contenders[2];
    contenders[0] = contender_open(trial, trial->shapes[0]);
    bool going = true;
    for (unsigned i = 1; going && i < trial->count; i++) {
        contenders[1] = contender_open(trial, trial->shapes[i]);
        going = duel(trial, contenders);
        ring_close(contenders[1].ring);
    }
    ring_close(contenders[0].ring);
    *fastest = contenders[0].plan.shape;
    return going;
}

struct engine_plan tuner_choose(const struct engine_request *request,
                                const struct engine_plan *modelled, const struct modulus *moduli,
                                size_t count, const struct engine_work *work)
{
    const struct neighbours numbers = planner_neighbours(request, moduli, count);
    struct tuning *tuning = tuning_for((struct size_class){
        .isa = request->isa,
        .family = numbers.family,
        .length_index = length_first_for(numbers.largest, request->longer_than, request->isa),
        .threads = request->threads,
        .worth = lrint(4 * numbers.worth),
    });

    struct shape shape = tuning->winner;
    if (shape.length == 0) {
        tuning->seconds_worked += work->squarings * modelled->seconds;
        struct trial trial = {request, moduli, work, .numbers = numbers};
        trial.count = planner_candidates(request, numbers, trial.shapes);
        if (is_worthwhile(&trial, tuning->seconds_worked) && find_fastest(&trial, &shape))
            tuning->winner = shape;
    }
    if (!planner_allows(request, numbers, shape))
        return *modelled;
    return planner_plan(shape, request, numbers.count);
}
