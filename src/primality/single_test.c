#include "primality/single_test.h"

#include "base/memory.h"
#include "base/memory_limit.h"
#include "base/note.h"
#include "computation/number.h"
#include "primality/test_loop.h"

static void keep_outcome(void *context, const struct outcome *outcome)
{
    struct single_test *single = context;
    single->outcome = *outcome;
    single->outcome.start = text_pool_keep(&single->texts, outcome->start);
    single->outcome.factor = text_pool_keep(&single->texts, outcome->factor);
    single->outcome.factors = text_pool_keep(&single->texts, outcome->factors);
    single->finished = true;
}

static const char *tell_factors(void *context, struct modulus number)
{
    (void)number;
    return ((struct single_test *)context)->known_factors;
}

static void keep_reason(void *context, struct modulus number, const char *reason)
{
    fail(&((struct single_test *)context)->abandonment, STATUS_FAILED,
         "%s gets no verdict, since its computation cannot be trusted: %s",
         number_name(number).text, reason);
}

void single_test_init(struct single_test *single)
{
    *single = (struct single_test){.supervisor = {.context = single,
                                                  .known_factors = tell_factors,
                                                  .finish = keep_outcome,
                                                  .abandon = keep_reason}};
}

void single_test_clear(struct single_test *single)
{
    text_pool_clear(&single->texts);
}

bool single_test_fits(struct modulus number, size_t bytes, struct failure *failure)
{
    /* Finding the limit reads several files, which takes longer than a small test. */
    if ((double)bytes < MEGABYTE)
        return true;
    struct memory_limit limit = memory_limit_own();
    return memory_limit_admits(&limit, number_name(number).text, (double)bytes, failure) ||
           fail(failure, STATUS_USAGE, "%s (%s)", failure->message, note_place().text);
}

bool single_test_run(struct single_test *single, const struct test_spec *spec,
                     const struct engine_request *request, struct modulus number,
                     struct failure *failure)
{
    if (!test_check_start(spec, number, failure) ||
        !single_test_fits(number, test_memory_bytes(spec, request, number, 1), failure)) {
        return false;
    }
    single->finished = false;
    if (!test_run(spec, request, &number, 1, &single->supervisor))
        return fail(failure, STATUS_FAILED, "%s was stopped", number_name(number).text);
    if (!single->finished)
        *failure = single->abandonment;
    return single->finished;
}

bool single_test_double_check(struct single_test *single, const struct test_spec *spec,
                              const struct engine_request *request, struct modulus number,
                              struct failure *failure)
{
    struct test_spec shifted = *spec;
    struct outcome earlier[3];
    double seconds = 0;
    uint32_t errors = 0;
    for (unsigned attempt = 0; attempt < COUNT_OF(earlier); attempt++) {
        shifted.attempt = attempt + 1;
        if (!single_test_run(single, &shifted, request, number, failure))
            return false;
        struct outcome *outcome = &single->outcome;
        outcome->seconds = seconds += outcome->seconds;
        outcome->errors = errors += outcome->errors;
        for (unsigned i = 0; i < attempt; i++) {
            if (outcome->res64 == earlier[i].res64 && outcome->verdict == earlier[i].verdict &&
                outcome->lehmer == earlier[i].lehmer) {
                return true;
            }
        }
        if (attempt == 1) {
            errors++;
            supervisor_warn(&single->supervisor, number, "two runs disagree; a third will decide");
        }
        earlier[attempt] = *outcome;
    }
    return fail(failure, STATUS_FAILED, "%s gets no verdict, since three runs gave three residues",
                number_name(number).text);
}
