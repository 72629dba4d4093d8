#include "cluster/stress/burn_in.h"

#include "arith/fft/speed_model.h"
#include "base/clock.h"
#include "primality/test_loop.h"

#include <math.h>

/* The ranks of a node change size together, so that they load its memory together too. */
#define LONGEST_TURN 20.0
#define TESTS_A_TURN 4

/* Terms fill the whole transform only after about 30 squarings. */
#define FEWEST_SQUARINGS 64

/* Each test takes the next of this many odd exponents, so that the data vary. */
#define VARIETY 1000
#define LEAST_EXPONENT 10001

struct burn_in {
    struct mailbox *mailbox;
    enum burn_in_size size;
    struct test_progress test; /* the test under way */
};

double burn_in_weight(uint32_t exponent)
{
    return exponent * log2(exponent);
}

static enum directive on_poll(void *context, const struct modulus *numbers, size_t count,
                              double fraction)
{
    (void)numbers, (void)count, (void)fraction;
    struct burn_in *burn_in = context;
    return mailbox_is_stopping(burn_in->mailbox) ? DIRECTIVE_STOP : DIRECTIVE_CONTINUE;
}

static void on_show(void *context, const struct test_progress *progress)
{
    ((struct burn_in *)context)->test = *progress;
}

static void on_finish(void *context, const struct outcome *outcome)
{
    struct burn_in *burn_in = context;
    struct event event = {EVENT_OUTCOME, .burn_in_size = burn_in->size, .outcome = *outcome};
    event.outcome.seconds = burn_in->test.seconds_each * (double)outcome->iterations;
    mailbox_post_event(burn_in->mailbox, event);
}

/* A test that the stop cuts short has not been checked, but its timing still counts. */
static void post_unfinished(const struct burn_in *burn_in)
{
    const struct test_progress *test = &burn_in->test;
    struct outcome timed = {test->number, .iterations = test->iteration,
                            .seconds = test->seconds_each * (double)test->iteration};
    struct event event = {EVENT_INTERIM, .burn_in_size = burn_in->size, .outcome = timed};
    if (test->iteration > 0)
        mailbox_post_event(burn_in->mailbox, event);
}

static void on_error(void *context, struct modulus number, const char *message)
{
    struct burn_in *burn_in = context;
    struct event event = {EVENT_MISTAKE, .outcome.number = number, .text = message};
    mailbox_post_event(burn_in->mailbox, event);
}

/* A test keeps about two bytes in use for each bit of its exponent. The largest size is limited by
 * the length of a turn, because its tables take a while to make and there must be time left to
 * square. */
static uint32_t choose_exponent(const struct engine_request *request, enum burn_in_size size,
                                double turn)
{
    double cache = (double)speed_model_cache_bytes(request);
    const double wanted[BURN_IN_SIZES] = {cache / 3, 3 * cache, fmax(1e7 * turn, 2e7)};
    struct test_spec spec = test_spec_for(METHOD_PRP);
    spec.iterations = FEWEST_SQUARINGS;
    uint32_t exponent = (uint32_t)wanted[size] | 1;
    while (exponent > 2 * LEAST_EXPONENT &&
           test_memory_bytes(&spec, request, modulus_mersenne(exponent), 1) >
               request->memory_bytes / 2) {
        exponent = exponent / 2 | 1;
    }
    return exponent;
}

void burn_in_run(const struct engine_request *request, double seconds, struct mailbox *mailbox)
{
    double began = clock_seconds();
    double turn = fmin(seconds / BURN_IN_SIZES, LONGEST_TURN);
    struct burn_in burn_in = {.mailbox = mailbox};
    const struct supervisor supervisor = {
        .context = &burn_in,
        .poll = on_poll,
        .show = on_show,
        .finish = on_finish,
        .abandon = on_error,
        .warn = on_error,
    };
    bool going = seconds > 0;
    for (uint32_t tests_begun = 0; going; tests_begun++) {
        burn_in.size = (uint64_t)((clock_seconds() - began) / turn) % BURN_IN_SIZES;
        struct modulus number = modulus_mersenne(choose_exponent(request, burn_in.size, turn) -
                                                 2 * (tests_begun % VARIETY));
        double squaring = engine_choose(request, &number, 1).seconds;
        struct test_spec spec = test_spec_for(METHOD_PRP);
        spec.iterations = (uint64_t)fmax(turn / TESTS_A_TURN / squaring, FEWEST_SQUARINGS);
        burn_in.test = (struct test_progress){0};
        going = test_run(&spec, request, &number, 1, &supervisor);
    }
    post_unfinished(&burn_in);
}
