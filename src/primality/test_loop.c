/* Runs tests a handful at a time. Until all in hand are over:
 *
 *     review    check each new term; accept it or roll back; conclude at the end
 *     interval  square as many as can go side by side, polling the supervisor
 *
 * Every interval opens a ring of its own, so lanes regroup as they end or fall behind, a longer
 * transform is only another choice of engine, and a retry has fresh tables. */
#include "primality/test_loop.h"

#include "base/clock.h"
#include "computation/poll_timer.h"
#include "primality/check_interval.h"
#include "primality/jacobi.h"

#include <string.h>

/* A check cannot be interrupted, so the work is saved before one that may take longer than this. */
#define SLOW_CHECK_SECONDS 0.4

/* Memory, counted in residues. The first is for a test's own copies, and those for loading and
 * reading the ring. The second is for GMP's Jacobi symbol or squaring, when the ring is closed. */
#define COPIES_BESIDE_RING 4
#define COPIES_IN_EXACT_WORK 14

/* The time for an iteration is a mean over about so many seconds. */
#define PACE_SECONDS 30

/* The squarings of late, and their time. */
struct pace {
    double squarings, seconds;
    unsigned threads;
};

/* The tests in hand. */
struct lane_group {
    const struct engine_request *request;
    const struct supervisor *supervisor;
    const struct engine_plan *plan; /* for all of them together */
    struct test_state tests[ENGINE_MAX_LANES];
    unsigned count;
    struct pace pace;
};

static void save_all(struct lane_group *group)
{
    for (unsigned i = 0; i < group->count; i++) {
        struct test_state *test = &group->tests[i];
        if (!test->over && (test->position > 0 || test->confirming))
            test_state_save(test);
    }
}

/* Does as the supervisor directs, and returns whether to go on. `interval` may be NULL. */
static bool consult(struct lane_group *group, struct check_interval *interval)
{
    struct modulus numbers[ENGINE_MAX_LANES];
    size_t count = 0;
    double fractions = 0;
    for (unsigned i = 0; i < group->count; i++) {
        const struct test_state *test = &group->tests[i];
        if (test->over)
            continue;
        numbers[count++] = test->outcome.number;
        bool at_end = test->position >= test->end;
        fractions += at_end ? 1 : (double)test->position / (double)test->end;
    }
    if (count == 0)
        return true;
    enum directive directive =
        supervisor_poll(group->supervisor, numbers, count, fractions / (double)count);
    if (directive != DIRECTIVE_CONTINUE) {
        if (interval != NULL)
            check_interval_read(interval);
        save_all(group);
    }
    return directive != DIRECTIVE_STOP;
}

/* Shares out the time of so many threads since `since`, and moves that on. */
static void charge(struct test_state *const *tests, unsigned count, unsigned threads, double *since)
{
    double now = clock_seconds();
    for (unsigned i = 0; i < count; i++) {
        tests[i]->outcome.seconds += (now - *since) * threads / count;
        outcome_count_threads(&tests[i]->outcome, threads);
    }
    *since = now;
}

static bool awaits_jacobi(const struct test_state *test)
{
    return !test_state_has_gerbicz(test) && test->position > test->verified_at &&
           test->position >= test->doubt.until;
}

/* A test of a few iterations takes no symbol at its end or on resuming: at record sizes that would
 * take far longer than the test. */
static bool takes_symbol(const struct test_state *test, bool resumed)
{
    return test->spec->iterations == 0 || (!resumed && test->position < test->end);
}

/* A kill during one lane's check would take the other lanes' work too. */
static void save_before_slow_checks(struct lane_group *group)
{
    bool slow = false;
    for (unsigned i = 0; i < group->count; i++) {
        const struct test_state *test = &group->tests[i];
        slow = slow || (!test->over && awaits_jacobi(test) && takes_symbol(test, false) &&
                        jacobi_seconds(test->outcome.number) > SLOW_CHECK_SECONDS);
    }
    if (slow)
        save_all(group);
}

static bool review(struct lane_group *group, struct test_state *test, bool resumed)
{
    if (!test->over && awaits_jacobi(test)) {
        if (!consult(group, NULL))
            return false;
        double since = clock_seconds();
        jacobi_check(test, takes_symbol(test, resumed));
        charge(&test, 1, 1, &since);
    }
    while (!test->over && test->verified_at == test->end)
        test_state_conclude(test);
    return true;
}

/* Fills `lanes` with the first test that is not over, and others that can go with it. */
static bool choose_lanes(struct lane_group *group, struct test_state **lanes,
                         struct engine_plan *plan)
{
    struct modulus numbers[ENGINE_MAX_LANES];
    size_t count = 0;
    for (unsigned i = 0; i < group->count; i++) {
        struct test_state *test = &group->tests[i];
        if (!test->over && (count == 0 || check_interval_can_share(lanes[0], test))) {
            lanes[count] = test;
            numbers[count++] = test->outcome.number;
        }
    }
    if (count == 0)
        return false;
    struct engine_request request = *group->request;
    if (lanes[0]->longer_than > request.longer_than)
        request.longer_than = lanes[0]->longer_than;
    bool as_planned = count == group->count && request.longer_than == group->request->longer_than;
    *plan = as_planned ? *group->plan : engine_choose(&request, numbers, count);
    return true;
}

static void keep_pace(struct pace *pace, uint64_t squarings, double seconds, unsigned threads)
{
    double kept = threads != pace->threads ? 0 : pace->seconds > PACE_SECONDS ? 0.5 : 1;
    *pace = (struct pace){kept * pace->squarings + (double)squarings,
                          kept * pace->seconds + seconds, threads};
}

static void show_longest(const struct lane_group *group, struct test_state *const *lanes,
                         unsigned count)
{
    const struct supervisor *supervisor = group->supervisor;
    const struct pace *pace = &group->pace;
    if (supervisor->show == NULL || pace->squarings == 0)
        return;
    const struct test_state *longest = lanes[0];
    for (unsigned i = 1; i < count; i++)
        longest = lanes[i]->end > longest->end ? lanes[i] : longest;
    struct test_progress progress = {
        longest->outcome.number,
        .iteration = longest->position < longest->end ? longest->position : longest->end,
        .total = longest->end + (longest->spec->iterations == 0),
        .seconds_each = pace->seconds / pace->squarings,
        .threads = pace->threads,
    };
    supervisor->show(supervisor->context, &progress);
}

static bool run_interval(struct lane_group *group, struct test_state *const *lanes,
                         const struct engine_plan *plan)
{
    if (!consult(group, NULL))
        return false;
    double since = clock_seconds();
    struct check_interval interval;
    check_interval_open(&interval, plan, lanes);
    charge(lanes, plan->lanes, 1, &since);
    struct poll_timer timer = poll_timer_start(plan->seconds);
    bool going = true;
    uint64_t squarings = 0;
    while (going &&
           (squarings = check_interval_advance(&interval, poll_timer_allowance(&timer))) > 0) {
        unsigned threads = ring_threads(interval.ring);
        double before = since;
        charge(lanes, plan->lanes, threads, &since);
        keep_pace(&group->pace, squarings, since - before, threads);
        if (poll_timer_spend(&timer, squarings)) {
            show_longest(group, lanes, plan->lanes);
            going = consult(group, &interval);
        }
    }
    show_longest(group, lanes, plan->lanes);
    check_interval_close(&interval);
    charge(lanes, plan->lanes, 1, &since);
    return going;
}

static bool run_to_the_end(struct lane_group *group)
{
    struct test_state *lanes[ENGINE_MAX_LANES];
    struct engine_plan plan;
    for (bool resumed = true;; resumed = false) {
        if (!resumed)
            save_before_slow_checks(group);
        for (unsigned i = 0; i < group->count; i++) {
            if (!review(group, &group->tests[i], resumed))
                return false;
        }
        if (!choose_lanes(group, lanes, &plan))
            return true;
        if (!run_interval(group, lanes, &plan))
            return false;
    }
}

static bool run_group(const struct test_spec *spec, const struct engine_request *request,
                      const struct engine_plan *plan, const struct modulus *numbers,
                      const struct supervisor *supervisor)
{
    struct lane_group group = {request, supervisor, plan, .count = plan->lanes};
    for (unsigned i = 0; i < group.count; i++) {
        test_state_init(&group.tests[i], spec, numbers[i], supervisor);
        /* It may have been saved at its end, and so see no interval. */
        group.tests[i].outcome.engine = plan->request.engine;
        group.tests[i].outcome.fft_length = plan->shape.length;
    }
    bool ended = run_to_the_end(&group);
    for (unsigned i = 0; i < group.count; i++)
        test_state_clear(&group.tests[i]);
    return ended;
}

bool test_run(const struct test_spec *spec, const struct engine_request *request,
              const struct modulus *numbers, size_t count, const struct supervisor *supervisor)
{
    struct modulus waiting[ENGINE_MAX_LANES];
    size_t waiting_count = 0;
    for (size_t next = 0;;) {
        for (; next < count && waiting_count < ENGINE_MAX_LANES; next++) {
            if (!test_settle(spec, numbers[next], supervisor))
                waiting[waiting_count++] = numbers[next];
        }
        if (waiting_count == 0)
            return true;
        struct engine_plan plan;
        double squarings = (double)test_squarings(spec, waiting[0]);
        if (!supervisor_plan(supervisor, request, waiting, waiting_count, squarings, &plan) ||
            !run_group(spec, request, &plan, waiting, supervisor))
            return false;
        waiting_count -= plan.lanes;
        memmove(waiting, waiting + plan.lanes, waiting_count * sizeof *waiting);
    }
}

size_t test_memory_bytes(const struct test_spec *spec, const struct engine_request *request,
                         struct modulus number, size_t count)
{
    if (test_squarings(spec, number) == 0)
        return 0;
    struct engine_plan plan = engine_choose_alike(request, number, count);
    size_t copy = number.exponent / 8 + 1;
    size_t registers = check_interval_registers(spec);
    size_t kept = COPIES_BESIDE_RING + registers - 1;
    if (spec->attempt > 0 || spec->shifted) {
        kept += 2;
        registers += number.family == FAMILY_FERMAT;
    }
    size_t squaring = plan.fixed_bytes + registers * plan.register_bytes + plan.lanes * kept * copy;
    size_t checking = (COPIES_IN_EXACT_WORK + (plan.lanes - 1) * kept) * copy;
    return squaring > checking ? squaring : checking;
}
