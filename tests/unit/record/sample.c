#include "record/sample.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>

#define MOST_FACTORS 5

/* The factors are PARI/GP's. */
static const struct subject {
    struct modulus number;
    uint64_t factors[MOST_FACTORS];
    const char *algebraic;
} subjects[] = {
    {{FAMILY_MERSENNE, 11}, .factors = {23, 89}},
    {{FAMILY_MERSENNE, 29}, .factors = {233, 1103, 2089}},
    {{FAMILY_MERSENNE, 47}, .factors = {2351, 4513, 13264529}},
    {{FAMILY_MERSENNE, 113}, .factors = {3391, 23279, 65993, 1868569, 1066818132868207}},
    {{FAMILY_MERSENNE, 151}, .factors = {18121, 55871, 165799, 2332951}},
    {{FAMILY_MERSENNE, 31}, .factors = {0}},
    {{FAMILY_MERSENNE, 2}, .factors = {0}},
    {{FAMILY_MERSENNE, 15}, {7, 31, 151}, "7"},
    {{FAMILY_MERSENNE, 121}, {23, 89, 727}, "2047"},
    {{FAMILY_FERMAT, 16}, .factors = {0}},
    {{FAMILY_FERMAT, 32}, .factors = {641, 6700417}},
    {{FAMILY_FERMAT, 64}, .factors = {274177, 67280421310721}},
};

/* A worktodo line allows any of these. Some look like formulas, or like the words of a cell. */
static const char *const ids[] = {
    "00112233445566778899AABBCCDDEEFF",
    "a",
    "b",
    "=1+1",
    "+x",
    "-x",
    "-5",
    "@x",
    "'x",
    "'",
    "x'",
    "TF=a",
    "test=",
    "id=stopped",
    "verdict=prime",
    "certified",
    "1E5",
    "007",
    "caf\u00e9",
    "a*b|c\\",
};

struct drawing {
    const struct subject *subject;
    struct sample *sample;
    unsigned *seed;
};

static unsigned below(const struct drawing *drawing, size_t bound)
{
    return (unsigned)rand_r(drawing->seed) / 16 % (unsigned)bound;
}

/* Mostly none or the same few, so that results often meet. */
static const char *draw_id(const struct drawing *drawing)
{
    unsigned kind = below(drawing, 4);
    return kind < 2 ? NULL : ids[below(drawing, kind == 2 ? 2 : COUNT_OF(ids))];
}

/* A set of the subject's factors has a bit for each. */
static unsigned draw_factors(const struct drawing *drawing)
{
    unsigned set = 0;
    for (unsigned i = 0; i < MOST_FACTORS && drawing->subject->factors[i] != 0; i++)
        set |= below(drawing, 2) << i;
    return set;
}

static const char *spell(const struct drawing *drawing, unsigned set)
{
    struct buffer text = {0};
    for (unsigned i = 0; i < MOST_FACTORS; i++) {
        if (set >> i & 1)
            buffer_print(&text, "%s%lu", text.length > 0 ? "*" : "", drawing->subject->factors[i]);
    }
    const char *kept = text_pool_keep(&drawing->sample->texts, text.text);
    buffer_clear(&text);
    return kept;
}

static unsigned factors_within(const struct subject *subject, const struct search *bits)
{
    unsigned set = 0;
    for (unsigned i = 0; i < MOST_FACTORS && subject->factors[i] != 0; i++) {
        uint64_t length = 64 - (uint64_t)__builtin_clzll(subject->factors[i]);
        set |= (unsigned)(bits->first <= length && length <= bits->last) << i;
    }
    return set;
}

static struct search_result draw_search(const struct drawing *drawing)
{
    struct search search = {.method = METHOD_TRIAL + below(drawing, 3)};
    if (search.method != METHOD_TRIAL) {
        search.b1 = 100U << below(drawing, 2);
        search.b2 = search.b1 << 4 * below(drawing, 2);
    }
    if (search.method != METHOD_PM1) {
        static const uint64_t sigmas[] = {6, 6, ECM_LEAST_RANDOM_SIGMA, UINT64_MAX - 39};
        search.first = search.method == METHOD_ECM ? sigmas[below(drawing, 4)] : 1;
        search.first += 4UL * below(drawing, 7);
        search.last = search.first + 4UL * below(drawing, 4) + 3;
    }
    unsigned known = below(drawing, 3) == 0 ? draw_factors(drawing) : 0;
    unsigned found = search.method == METHOD_TRIAL ? factors_within(drawing->subject, &search)
                     : below(drawing, 3) == 0      ? draw_factors(drawing)
                                                   : 0;
    found &= ~known;
    bool stopped = found != 0 && below(drawing, 2) == 0;
    struct search_result result = {
        search,
        spell(drawing, known),
        spell(drawing, stopped ? found & -found : found),
        .stopped = stopped,
    };
    result.id = draw_id(drawing);
    result.stage = stopped && search.method == METHOD_ECM ? 1 + below(drawing, 2) : 0;
    result.finds_unrecorded = known != 0 && below(drawing, 4) == 0;
    return result;
}

/* Fills in what the textbook recurrence gives after the outcome's iterations. */
static void compute(struct outcome *test, bool is_whole)
{
    mpz_t number, term, before;
    mpz_inits(number, before, NULL);
    mpz_init_set_str(term, test->start, 10);
    modulus_value(number, test->number);
    for (uint64_t i = 0; i < test->iterations; i++) {
        mpz_set(before, term);
        mpz_mul(term, term, term);
        mpz_sub_ui(term, term, method_has_proof(test->method) ? 0 : 2);
        mpz_mod(term, term, number);
    }
    if (test->method == METHOD_PRP && is_whole) { /* GIMPS's residue is 3^(N-1) */
        mpz_sub_ui(before, number, 1);
        mpz_set_ui(term, 3);
        mpz_powm(term, term, before, number);
    }
    test->has_residue = true;
    test->res64 = mpz_get_ui(term);
    if (is_whole)
        test->verdict = mpz_probab_prime_p(number, 25) ? VERDICT_PRIME : VERDICT_COMPOSITE;
    if (test->verdict == VERDICT_PRIME && test->method == METHOD_LL)
        test->lehmer = mpz_popcount(before) == 1 ? 1 : -1;
    mpz_clears(number, term, before, NULL);
}

static enum cofactor judge_cofactor(const struct subject *subject, unsigned set)
{
    mpz_t rest;
    mpz_init(rest);
    modulus_value(rest, subject->number);
    for (unsigned i = 0; i < MOST_FACTORS; i++)
        mpz_divexact_ui(rest, rest, set >> i & 1 ? subject->factors[i] : 1);
    enum cofactor verdict = mpz_cmp_ui(rest, 1) == 0       ? COFACTOR_NONE
                            : mpz_probab_prime_p(rest, 25) ? COFACTOR_PROBABLE_PRIME
                                                           : COFACTOR_COMPOSITE;
    mpz_clear(rest);
    return verdict;
}

static void draw_claims(const struct drawing *drawing, struct outcome *test)
{
    unsigned known = below(drawing, 2) == 0 ? draw_factors(drawing) : 0;
    test->factors = spell(drawing, known);
    test->cofactor = known != 0 ? judge_cofactor(drawing->subject, known) : COFACTOR_UNTESTED;
    test->proof.power = (uint8_t)below(drawing, 3);
    if (test->proof.power > 0) {
        snprintf(test->proof.md5, sizeof test->proof.md5, "%032x", 0xabcU * test->proof.power);
        test->proof.certified = below(drawing, 3) == 0;
    }
    if (test->method == METHOD_PRP && test->verdict == VERDICT_PRIME && below(drawing, 2) == 0)
        test->verdict = VERDICT_PROBABLE_PRIME;
}

static struct test_result draw_test(const struct drawing *drawing)
{
    struct modulus number = drawing->subject->number;
    struct test_result result = {{.number = number}, .id = draw_id(drawing)};
    struct outcome *test = &result.outcome;
    bool is_fermat = number.family == FAMILY_FERMAT, is_whole = below(drawing, 5) > 0;
    if (number.exponent == 2 || (drawing->subject->algebraic != NULL && is_whole)) {
        test->factor = drawing->subject->algebraic;
        test->method = test->factor != NULL ? METHOD_ALGEBRAIC : METHOD_DIRECT;
        test->verdict = test->factor != NULL ? VERDICT_COMPOSITE : VERDICT_PRIME;
        return result;
    }
    bool has_base_3 = below(drawing, 3) > 0;
    test->method = has_base_3 ? (is_fermat ? METHOD_PEPIN : METHOD_PRP)
                              : (is_fermat ? METHOD_QUARTIC : METHOD_LL);
    test->start = has_base_3 ? "3" : is_fermat ? "8" : below(drawing, 4) > 0 ? "4" : "10";
    if (test->method == METHOD_LL && !is_whole && below(drawing, 3) == 0) {
        test->start = "2"; /* which is valid for no number */
        return result;
    }
    uint64_t whole = number.exponent - (has_base_3 ? is_fermat : 2);
    test->iterations = is_whole ? whole : 5 + below(drawing, 2);
    compute(test, is_whole);
    test->shift = test->method == METHOD_LL && is_whole ? below(drawing, 3) : 0;
    result.double_checked = below(drawing, 4) == 0;
    if (has_base_3 && is_whole)
        draw_claims(drawing, test);
    return result;
}

/* The reals are exact in binary and in the decimals of a row. */
static struct effort draw_effort(const struct drawing *drawing)
{
    static const char *const hosts[] = {NULL, "node1", "a,\"b"};
    static const char *const runs[] = {NULL, "1.2.0-6B2DE63F05893C39", "1.2.0-6B2DE63F084C3C3B"};
    struct effort effort = {.engine = below(drawing, 2) == 0 ? ENGINE_GMP : ENGINE_FFT};
    effort.fft_length = effort.engine == ENGINE_FFT ? 64U << below(drawing, 2) : 0;
    effort.max_roundoff = effort.engine == ENGINE_FFT ? below(drawing, 2) / 16.0 : 0;
    effort.errors = below(drawing, 2);
    effort.threads = 1 + below(drawing, 2);
    effort.seconds = below(drawing, 2) / 4.0;
    effort.host = hosts[below(drawing, COUNT_OF(hosts))];
    effort.rank = (int64_t)below(drawing, 2) - 1;
    effort.cpu = (int64_t)below(drawing, 2) - 1;
    effort.finished = 800000000L * below(drawing, 3);
    effort.run = runs[below(drawing, COUNT_OF(runs))];
    return effort;
}

struct sample sample_draw(unsigned round, unsigned *seed)
{
    const struct subject *subject = &subjects[round % COUNT_OF(subjects)];
    struct sample sample = {.number = subject->number};
    struct drawing drawing = {subject, &sample, NULL};
    drawing.seed = seed;
    size_t most = 1 + below(&drawing, SAMPLE_MOST_RESULTS);
    sample.given = below(&drawing, 4) == 0 ? spell(&drawing, draw_factors(&drawing)) : NULL;
    sample.search_count = below(&drawing, most + 1);
    sample.test_count = below(&drawing, most + 1);
    for (size_t i = 0; i < sample.search_count; i++)
        sample.searches[i] = draw_search(&drawing);
    for (size_t i = 0; i < sample.test_count; i++)
        sample.tests[i] = draw_test(&drawing);
    sample.effort = draw_effort(&drawing);
    for (size_t i = 0; i < SAMPLE_MOST_RESULTS; i++) {
        sample.searches[i].made = sample.effort.finished >> below(&drawing, 3);
        sample.tests[i].made = sample.effort.finished >> below(&drawing, 3);
    }
    return sample;
}

struct record sample_record(const struct sample *sample)
{
    struct record record = record_blank(sample->number);
    record_add_factors(&record, sample->given);
    for (size_t i = 0; i < sample->search_count; i++)
        record_add_search(&record, &sample->searches[i]);
    for (size_t i = 0; i < sample->test_count; i++) {
        const struct proof_mark *proof = &sample->tests[i].outcome.proof;
        record_add_test(&record, &sample->tests[i]);
        if (proof->power > 0)
            record.named_proof = text_pool_keep(&record.texts, proof->md5);
    }
    record.effort = sample->effort;
    return record;
}

struct record sample_draw_record(unsigned round, unsigned *seed)
{
    struct sample sample = sample_draw(round, seed);
    struct record record = sample_record(&sample);
    sample_clear(&sample);
    return record;
}

void sample_clear(struct sample *sample)
{
    text_pool_clear(&sample->texts);
}
