#include "selftest/selftest.h"

#include "base/clock.h"
#include "base/memory.h"
#include "computation/number.h"
#include "primality/recurrence.h"
#include "primality/test_loop.h"
#include "selftest/known_factors.h"

#include <inttypes.h>

/* Numbers that are tested together, and the residues that they must give. */
struct exercise {
    enum method method;
    unsigned attempt;
    const char *start; /* NULL for the usual one */
    uint64_t iterations;
    uint32_t exponents[ENGINE_MAX_LANES]; /* ended by a 0, if there is room */
    uint64_t residues[ENGINE_MAX_LANES];
};

/* Residues from other programs: PARI/GP, cofact and the self-test of Mlucas among them. */
static const struct exercise published[] = {
    {METHOD_LL, .exponents = {11, 23, 127}, .residues = {0x6C8, 0x5D32F7, 0}},
    {METHOD_LL, .exponents = {9689, 9697, 9719, 9721, 9733, 9739, 9743, 9749},
     .residues = {0, 0xA23DAD2328692889, 0x04FBDB12D4E0B40D, 0x39D45C80820F9757, 0xEBF176DDBB404065,
                  0x44923F0DFC941680, 0x71DFE04FA5AFB5F5, 0xF27DC65E7B283F0E}},
    {METHOD_LL, .attempt = 1, .exponents = {9767}, .residues = {0x5BFE2EE4110886B3}},
    {METHOD_PRP, .exponents = {9689}, .residues = {1}},
    {METHOD_QUARTIC, .exponents = {1 << 13}, .residues = {0xE03218AB7A902832}},
    {METHOD_PEPIN, .attempt = 1, .exponents = {1 << 13}, .residues = {0xD79356EC3B040B5E}},
    {METHOD_PEPIN, .iterations = 100, .exponents = {1 << 20}, .residues = {0x64629CED6E218018}},
    {METHOD_PRP, .iterations = 100, .exponents = {341749}, .residues = {0xC736F1C2D213F1C1}},
    {METHOD_LL, .iterations = 100, .exponents = {1245877}, .residues = {0xC91002E1A4EE7E07}},
};

/* The fast engine is also held against GMP on exponents from the first to the last of these, in
 * steps finer than those between transform lengths. */
#define FIRST_COMPARED 2001
#define LAST_COMPARED 150000

struct examination {
    FILE *report;
    struct engine_request request;
    const struct exercise *exercise;
    unsigned residues, faults;
    double seconds;
};

static const char *label(const struct examination *examination)
{
    const struct engine_request *request = &examination->request;
    return request->engine == ENGINE_GMP ? engine_name(ENGINE_GMP) : isa_name(request->isa);
}

/* A fault that the checks would mend in a real run is a failure here. */
static void complain(void *context, struct modulus number, const char *message)
{
    struct examination *examination = context;
    examination->faults++;
    fprintf(examination->report, "%s: %s test of %s: %s\n", label(examination),
            method_name(examination->exercise->method), number_name(number).text, message);
}

static void compare(void *context, const struct outcome *outcome)
{
    struct examination *examination = context;
    size_t index = 0;
    while (examination->exercise->exponents[index] != outcome->number.exponent)
        index++;
    uint64_t expected = examination->exercise->residues[index];
    examination->residues++;
    if (outcome->number.exponent >= FIRST_COMPARED &&
        outcome->engine != examination->request.engine)
        complain(examination, outcome->number, "it ran on the other engine");
    if (outcome->res64 != expected) {
        char message[64];
        snprintf(message, sizeof message, "residue %016" PRIX64 ", not %016" PRIX64, outcome->res64,
                 expected);
        complain(examination, outcome->number, message);
    }
}

static struct test_spec spec_of(const struct exercise *exercise)
{
    struct test_spec spec = test_spec_for(exercise->method);
    spec.iterations = exercise->iterations;
    spec.attempt = exercise->attempt;
    if (exercise->start != NULL)
        start_parse(exercise->start, &spec.start);
    return spec;
}

static void examine(struct examination *examination, const struct exercise *exercise)
{
    struct test_spec spec = spec_of(exercise);
    bool fermat = spec.method == METHOD_QUARTIC || spec.method == METHOD_PEPIN;
    struct modulus numbers[ENGINE_MAX_LANES];
    size_t count = 0;
    for (; count < ENGINE_MAX_LANES && exercise->exponents[count] != 0; count++) {
        numbers[count] =
            (struct modulus){fermat ? FAMILY_FERMAT : FAMILY_MERSENNE, exercise->exponents[count]};
    }
    struct supervisor supervisor = {
        .context = examination, .finish = compare, .abandon = complain, .warn = complain};
    examination->exercise = exercise;
    double began = clock_seconds();
    test_run(&spec, &examination->request, numbers, count, &supervisor);
    examination->seconds += clock_seconds() - began;
}

/* From 2/3, the terms fill every word at once. */
static struct exercise work_out_exercise(uint32_t exponent)
{
    struct exercise exercise = {METHOD_LL, .start = "2/3", .iterations = 16};
    struct test_spec spec = spec_of(&exercise);
    mpz_t term;
    mpz_init(term);
    for (unsigned i = 0; i < ENGINE_MAX_LANES; i++) {
        struct modulus number = modulus_mersenne(exponent + 2 * i);
        uint64_t steps = start_opening(term, &spec.start, number, spec.iterations);
        for (; steps < spec.iterations; steps++)
            recurrence_step(recurrence_of(METHOD_LL), term, term, number);
        exercise.exponents[i] = number.exponent;
        exercise.residues[i] = residue_low_bits(term);
    }
    mpz_clear(term);
    return exercise;
}

static void examine_lengths(struct examination *examinations, size_t count)
{
    for (uint32_t p = FIRST_COMPARED; p <= LAST_COMPARED; p = (p + p / 16) | 1) {
        struct exercise together = work_out_exercise(p);
        struct exercise alone = together;
        alone.exponents[1] = 0;
        for (size_t i = 0; i < count; i++) {
            examine(&examinations[i], &together);
            examine(&examinations[i], &alone);
        }
    }
}

static void examine_trial_factoring(struct examination *examination)
{
    double began = clock_seconds();
    for (size_t i = 0; i < KNOWN_FACTOR_COUNT; i++) {
        const struct known_factor *factor = &known_factors[i];
        if (known_factor_is_found(factor, examination->request.isa))
            continue;
        examination->faults++;
        fprintf(examination->report, "%s: trial factoring of %s: it missed %s\n",
                label(examination), number_name(factor->number).text, factor->digits);
    }
    examination->seconds += clock_seconds() - began;
}

bool selftest_run(FILE *report)
{
    struct examination examinations[ISA_COUNT] = {{report, .request = {.engine = ENGINE_GMP}}};
    size_t count = 1;
    for (enum isa isa = ISA_AUTO + 1; isa < ISA_COUNT; isa++) {
        if (isa_available(isa)) {
            examinations[count++] =
                (struct examination){report, .request = {.engine = ENGINE_FFT, .isa = isa}};
        }
    }
    examine_lengths(examinations + 1, count - 1);

    bool passed = true;
    for (struct examination *each = examinations; each < examinations + count; each++) {
        for (size_t i = 0; i < COUNT_OF(published); i++)
            examine(each, &published[i]);
        if (each->request.engine == ENGINE_FFT)
            examine_trial_factoring(each);
        fprintf(report, "%-8s %-7s %u residues in %.2f s\n", label(each),
                each->faults == 0 ? "ok" : "FAILED", each->residues, each->seconds);
        fflush(report);
        passed = passed && each->faults == 0;
    }
    return passed;
}
