/* Times two things in turn, many times over, and prints the median of their ratio: each test with
 * its error checks over its bare squarings, and a Fermat squaring over a Mersenne squaring. */
#include "arith/ring.h"
#include "base/memory.h"
#include "base/primes.h"
#include "primality/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MAX_ROUNDS 1001
#define MIN_ROUNDS 5

struct work {
    struct test_spec spec;
    struct modulus numbers[ENGINE_MAX_LANES];
    struct engine_plan plan;
    bool checked;
};

static const struct engine_request usual = {0};

static double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void insist_on_no_error(void *context, const struct outcome *outcome)
{
    (void)context;
    if (outcome->errors > 0 || outcome->verdict == VERDICT_PRIME) {
        fprintf(stderr, "exponent %u took extra work\n", outcome->number.exponent);
        exit(EXIT_FAILURE);
    }
}

/* The ring's set-up is timed too, since any test has to pay for it. */
static void square_bare(const struct work *work)
{
    struct ring *ring = ring_open(&work->plan, work->numbers, 1);
    mpz_t start;
    mpz_init(start);
    uint64_t squarings = 0;
    for (unsigned i = 0; i < work->plan.lanes; i++) {
        start_value(start, &work->spec.start, work->numbers[i]);
        ring_load(ring, 0, i, start);
        squarings = test_squarings(&work->spec, work->numbers[i]);
    }
    ring_square(ring, 0, squarings, work->spec.method == METHOD_PRP ? 0 : 2);
    mpz_clear(start);
    ring_close(ring);
}

static double time_work(const struct work *work)
{
    const struct supervisor supervisor = {.finish = insist_on_no_error};
    double began = processor_seconds();
    if (work->checked) {
        test_run(&work->spec, &usual, work->numbers, work->plan.lanes, &supervisor);
    } else {
        square_bare(work);
    }
    return processor_seconds() - began;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void print_ratio(const struct work *over, const struct work *under, double seconds)
{
    double ratios[MAX_ROUNDS];
    double end = processor_seconds() + seconds;
    size_t rounds = 0;
    for (; rounds < MIN_ROUNDS || (rounds < MAX_ROUNDS && processor_seconds() < end); rounds++) {
        double before = rounds % 2 == 0 ? time_work(under) : 0;
        double measured = time_work(over);
        ratios[rounds] = measured / (rounds % 2 == 0 ? before : time_work(under));
    }
    qsort(ratios, rounds, sizeof *ratios, ascending);
    printf("%.3f  (quartiles %.3f and %.3f, %zu rounds)\n", ratios[rounds / 2], ratios[rounds / 4],
           ratios[rounds * 3 / 4], rounds);
    fflush(stdout);
}

static void time_checks(enum method method, uint32_t first, size_t count, double seconds)
{
    struct work bare = {.spec = test_spec_for(method)};
    for (size_t found = 0; found < count; first++) {
        if (is_prime(first))
            bare.numbers[found++] = modulus_mersenne(first);
    }
    bare.plan = engine_choose(&usual, bare.numbers, count);
    struct work checked = bare;
    checked.checked = true;
    printf("%-3s from p = %6u, %u at once, checked over bare:  ", method_name(method),
           bare.numbers[0].exponent, bare.plan.lanes);
    print_ratio(&checked, &bare, seconds);
}

static struct work squarings_of(enum method method, struct modulus number)
{
    struct work work = {test_spec_for(method), {number}, engine_choose(&usual, &number, 1), false};
    work.spec.iterations = 2000;
    return work;
}

static void time_fermat(double seconds)
{
    struct work fermat = squarings_of(METHOD_QUARTIC, modulus_fermat(20));
    struct work mersenne;
    uint32_t exponent = fermat.numbers[0].exponent + 1;
    do {
        mersenne = squarings_of(METHOD_LL, modulus_mersenne(exponent));
        exponent += 1000;
    } while (mersenne.plan.length < fermat.plan.length);
    printf("F20 (length %u) over M%u (length %u):  ", fermat.plan.length,
           mersenne.numbers[0].exponent, mersenne.plan.length);
    print_ratio(&fermat, &mersenne, seconds);
}

int main(int argc, char **argv)
{
    double seconds = argc > 1 ? strtod(argv[1], NULL) : 5;
    static const uint32_t firsts[] = {5000, 10000, 20000, 50000, 100000};
    for (size_t i = 0; i < COUNT_OF(firsts); i++)
        time_checks(METHOD_LL, firsts[i], ENGINE_MAX_LANES, seconds);
    time_checks(METHOD_PRP, 100000, ENGINE_MAX_LANES, seconds);
    time_checks(METHOD_PRP, 100000, 1, seconds);
    time_checks(METHOD_PRP, 250000, 1, seconds);
    time_fermat(seconds);
    return EXIT_SUCCESS;
}
