#include "base/clock.h"
#include "base/memory.h"
#include "base/memory_limit.h"
#include "cli/command.h"
#include "cli/test_options.h"
#include "computation/number.h"
#include "computation/poll_timer.h"
#include "engine/engine.h"
#include "input/set.h"
#include "primality/single_test.h"
#include "primality/test_loop.h"

#include <math.h>
#include <stdio.h>

struct bench {
    struct engine_request request;
    double seconds;
    bool lone, csv;
};

struct timing {
    double setup_seconds, microseconds, roundoff;
};

/* Starts from random states: the short terms at the start of a test would flatter GMP. */
static struct timing time_squarings(const struct engine_plan *plan, const struct modulus *numbers,
                                    double seconds)
{
    gmp_randstate_t random;
    gmp_randinit_default(random);
    mpz_t state;
    mpz_init(state);
    double opened = clock_seconds();
    struct ring *ring = ring_open(plan, numbers, 1);
    for (unsigned lane = 0; lane < plan->lanes; lane++) {
        mpz_urandomb(state, random, numbers[lane].exponent - 1);
        ring_load(ring, 0, lane, state);
    }
    struct timing timing = {.setup_seconds = clock_seconds() - opened};
    mpz_clear(state);
    gmp_randclear(random);

    struct poll_timer timer = poll_timer_start(plan->seconds);
    uint64_t squarings = 0;
    double started = clock_seconds(), elapsed = 0;
    while (squarings == 0 || elapsed < seconds) {
        uint64_t slice = poll_timer_allowance(&timer);
        ring_square(ring, 0, slice, 2);
        poll_timer_spend(&timer, slice);
        squarings += slice;
        elapsed = clock_seconds() - started;
    }
    timing.microseconds = 1e6 * elapsed / (double)squarings / plan->lanes;
    for (unsigned lane = 0; lane < plan->lanes; lane++)
        timing.roundoff = fmax(timing.roundoff, ring_take_roundoff(ring, lane));
    ring_close(ring);
    return timing;
}

static void print_header(const struct bench *bench)
{
    puts(bench->csv
             ? "number,engine,isa,lanes,threads,fft_length,microseconds,max_roundoff,setup_seconds"
             : "number       engine  isa      lanes  threads  fft_length  microseconds  "
               "max_roundoff  setup_seconds");
}

/* The plan for `number` with the neighbours that a sweep would give it. */
static struct engine_plan choose(const struct bench *bench, const struct engine_request *request,
                                 struct modulus number, struct modulus *numbers)
{
    bool lone = bench->lone || number.family == FAMILY_FERMAT || number.exponent < 100;
    unsigned count = lone ? 1 : ENGINE_MAX_LANES;
    for (unsigned i = 0; i < count; i++)
        numbers[i] = (struct modulus){number.family, number.exponent - 2 * i};
    return engine_measure(request, numbers, count, &(struct engine_work){.squarings = INFINITY});
}

static void print_row(const struct bench *bench, enum engine engine, enum isa isa,
                      struct modulus number)
{
    struct engine_request request = bench->request;
    request.engine = engine;
    request.isa = isa;
    struct modulus numbers[ENGINE_MAX_LANES];
    struct engine_plan plan = choose(bench, &request, number, numbers);
    if (plan.request.engine != engine)
        return; /* too small for any transform */

    struct timing timing = time_squarings(&plan, numbers, bench->seconds);
    printf(bench->csv ? "%s,%s,%s,%u,%u,%u,%.3f,%.3f,%.3f\n"
                      : "%-11s  %-6s  %-7s  %5u  %7u  %10u  %12.3f  %12.3f  %13.3f\n",
           number_name(number).text, engine_name(engine), engine == ENGINE_FFT ? isa_name(isa) : "",
           plan.lanes, plan.request.threads, plan.shape.length, timing.microseconds,
           timing.roundoff, timing.setup_seconds);
    fflush(stdout);
}

static void print_rows(const struct bench *bench, const struct set *set)
{
    const struct engine_request *only = &bench->request;
    struct set_walk *walk = set_walk_open(set);
    for (uint32_t member; set_walk_next(walk, &member);) {
        if (only->engine != ENGINE_FFT)
            print_row(bench, ENGINE_GMP, ISA_AUTO, set_number(set, member));
        for (enum isa isa = ISA_AVX512; isa < ISA_COUNT && only->engine != ENGINE_GMP; isa++) {
            if (isa_available(isa) && (only->isa == ISA_AUTO || only->isa == isa))
                print_row(bench, ENGINE_FFT, isa, set_number(set, member));
        }
    }
    set_walk_close(walk);
}

static bool read_numbers(const struct word_list *operands, struct set *mersenne, struct set *fermat,
                         struct failure *failure)
{
    static const uint32_t usual[] = {9689, 21701, 86243, 216091, 1257787, 6972593};
    for (size_t i = 0; operands->count == 0 && i < COUNT_OF(usual); i++)
        set_add_named(mersenne, usual[i]);
    for (size_t i = 0; i < operands->count; i++) {
        const char *word = operands->items[i];
        if (!set_add_text(word[0] == 'F' ? fermat : mersenne, word, failure))
            return false;
    }
    set_settle(mersenne);
    set_settle(fermat);
    return true;
}

/* Of the largest number, on each engine that will be timed. */
static bool check_memory(const struct bench *bench, const struct set *set, struct failure *failure)
{
    uint32_t largest = 0;
    const struct spans *lists[] = {&set->ranges, &set->named};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        if (lists[i]->count > 0 && lists[i]->items[lists[i]->count - 1].last > largest)
            largest = lists[i]->items[lists[i]->count - 1].last;
    }
    struct modulus number = set_number(set, largest);
    number.exponent |= number.family == FAMILY_MERSENNE; /* an even one would count as settled */
    struct test_spec spec =
        test_spec_for(number.family == FAMILY_FERMAT ? METHOD_QUARTIC : METHOD_LL);
    spec.iterations = 1;
    struct engine_request request = bench->request;
    for (request.engine = ENGINE_GMP; request.engine <= ENGINE_FFT; request.engine++) {
        bool timed =
            bench->request.engine == ENGINE_AUTO || bench->request.engine == request.engine;
        size_t bytes =
            test_memory_bytes(&spec, &request, number, bench->lone ? 1 : ENGINE_MAX_LANES);
        if (timed && !single_test_fits(set_number(set, largest), bytes, failure))
            return false;
    }
    return true;
}

static bool run(struct arguments *arguments, struct failure *failure)
{

    struct bench bench = {0};
    struct test_options options = {0};
    const char *milliseconds = NULL;
    const struct option_rule rules[] = {
        ENGINE_OPTION_RULES(options),
        {.name = "--milliseconds", .value = &milliseconds},
        {.name = "--lone", .flag = &bench.lone},
        {.name = "--csv", .flag = &bench.csv},
    };
    struct set mersenne = {.family = FAMILY_MERSENNE}, fermat = {.family = FAMILY_FERMAT};
    uint64_t period = 300;
    bool understood =
        arguments_parse(arguments, rules, COUNT_OF(rules), failure) &&
        test_options_request(&options, &bench.request, failure) &&
        arguments_number("--milliseconds", milliseconds, 1, 3600000, &period, failure) &&
        read_numbers(&arguments->operands, &mersenne, &fermat, failure);
    struct memory_limit limit = memory_limit_own();
    bench.request.memory_bytes = memory_limit_room(&limit);
    understood = understood && check_memory(&bench, &mersenne, failure) &&
                 check_memory(&bench, &fermat, failure);
    if (understood) {
        bench.seconds = (double)period / 1000;
        print_header(&bench);
        print_rows(&bench, &mersenne);
        print_rows(&bench, &fermat);
    }
    set_clear(&mersenne);
    set_clear(&fermat);
    return understood;
}

// clang-format off
const struct command bench_command = {
    .name = "bench",
    .summary = "time the engines on this node",
    .help =
    "Usage: llsweep bench [SET...] [OPTION]...\n"
    "Prints how many microseconds one squaring of one number takes. It times every\n"
    "engine and instruction set of this node, unless you name one. A SET is as for\n"
    "sweep; F20 names a Fermat number.\n"
    "\n"
    "It does not pin itself to a core, so run it under taskset or srun. As a long\n"
    "sweep does, it first tries several transforms to find the fastest, which takes\n"
    "some seconds for the largest numbers.\n"
    "\n"
    "Options:\n"
    ENGINE_OPTIONS_HELP
    "  --lone                  time each number alone. By default it shares the\n"
    "                          vector lanes with its neighbours, as in a sweep\n"
    "  --milliseconds N        how long to time each row; 300 by default\n"
    "  --csv                   print CSV\n"
    "\n"
    "Examples:\n"
    "  llsweep bench\n"
    "  taskset -c 0 llsweep bench 86243 57885161 F20 --engine fft --csv\n",
    .run = run,
};
// clang-format on
