/* The chances follow the usual heuristic: the expected number of factors between q and q + dq is
 * dq / (q ln q), from a little above the spacing, and their k are as smooth as any number. */
#include "factor/estimate.h"

#include "base/memory.h"
#include "factor/candidates/widths.h"
#include "factor/trial.h"

#include <math.h>

/* By the size of the candidates, with vectors; two limbs count as two doubles. `plan` scales them
 * to the machine that it runs on. */
#define ONE_DOUBLE_SECONDS_PER_K 0.27e-9
#define TWO_DOUBLES_SECONDS_PER_K 0.55e-9
#define TWO_WORDS_SECONDS_PER_K 3.6e-9
#define TRIAL_SETUP_SECONDS 2e-4

/* The order of a Suyama curve is as smooth as a number this many times smaller (Montgomery). */
#define SUYAMA_GAIN 23.4

/* Larger factors are out of any search's reach. */
#define MOST_BITS_FOUND 320

/* Dickman's function: the chance that a number has no prime factor above its u-th root. */
static double smooth_chance(double u)
{
    /* -ln of it at u = 2, 2.5, 3, ..., where it is close to a straight line. */
    static const double logs[] = {1.181, 2.038, 3.024, 4.121, 5.316, 6.593, 7.944,
                                  9.361, 10.84, 12.37, 13.95, 15.58, 17.25, 18.96};
    if (u <= 2)
        return u <= 1 ? 1 : 1 - log(u);
    double place = 2 * (u - 2);
    size_t last = COUNT_OF(logs) - 2, index = (size_t)fmin(place, (double)last);
    return exp(-logs[index] - (place - (double)index) * (logs[index + 1] - logs[index]));
}

/* The chance that a k of so many bits is smooth but for one prime up to B2. */
static double two_stage_chance(double k_bits, double b1_bits, double b2_bits)
{
    enum {
        SLICES = 3
    };
    double chance = smooth_chance(k_bits / b1_bits);
    double width = (fmin(b2_bits, k_bits) - b1_bits) / SLICES;
    for (unsigned slice = 0; slice < SLICES && width > 0; slice++) {
        double prime_bits = b1_bits + (slice + 0.5) * width;
        chance += smooth_chance((k_bits - prime_bits) / b1_bits) * width / prime_bits;
    }
    return fmin(chance, 1);
}

/* The size at which factors in effect begin. The multiple of the spacing is fitted to what trial
 * factoring finds on exponents from 10,000 to 10M. */
static double least_bits(struct modulus number)
{
    return log2(1.2 * (double)factor_spacing(number));
}

static double pm1_survival(struct modulus number, const struct search_spec *spec)
{
    double spacing_bits = log2((double)factor_spacing(number));
    double b1_bits = log2((double)spec->search.b1), b2_bits = log2((double)spec->search.b2);
    double from = fmax((double)spec->bits_done, least_bits(number));
    double to = fmin(number.exponent / 2.0, spacing_bits + 6 * b1_bits + b2_bits);
    enum {
        SLICES = 24
    };
    double width = (to - from) / SLICES, expected = 0;
    for (unsigned slice = 0; slice < SLICES && width > 0; slice++) {
        double bits = from + (slice + 0.5) * width;
        expected += two_stage_chance(bits - spacing_bits, b1_bits, b2_bits) * width / bits;
    }
    return exp(-expected);
}

/* The values of k in the range whose candidates have more than so many bits. */
static double count_above(struct modulus number, struct trial_range range, int bits)
{
    double below = ldexp(1, bits) / (double)factor_spacing(number);
    return fmin((double)(range.end - range.first), fmax(0, (double)range.end - below));
}

static void estimate_trial(struct factor_estimate *estimate, struct modulus number,
                           const struct search_spec *spec)
{
    struct trial_range range = trial_range_for(number, spec);
    if (range.end == range.first)
        return;
    double from = fmax((double)spec->search.first - 1, least_bits(number));
    double to = log2((double)range.end * (double)factor_spacing(number));
    estimate->survival = fmin(1, from / to);

    double large = count_above(number, range, ONE_DOUBLE_BITS);
    double huge = count_above(number, range, TWO_DOUBLES_BITS);
    double seconds = (count_above(number, range, 0) - large) * ONE_DOUBLE_SECONDS_PER_K +
                     (large - huge) * TWO_DOUBLES_SECONDS_PER_K + huge * TWO_WORDS_SECONDS_PER_K;
    /* All grow with the steps of a ladder; a Fermat number has twice the candidates in its k. */
    seconds *= (log2(number.exponent) + 40) / 55 * (number.family == FAMILY_FERMAT ? 2 : 1);
    /* Nearly all of the time goes on the last two bits, for the numbers that get so far. */
    seconds *= spec->exhaustive ? 1 : fmin(1, from / fmax(to - 1.5, 1));
    estimate->seconds = TRIAL_SETUP_SECONDS + seconds;
}

/* The chance that one curve finds a given factor of so many bits. */
static double curve_chance(const struct search *ecm, double bits)
{
    return two_stage_chance(bits - log2(SUYAMA_GAIN), log2((double)ecm->b1), log2((double)ecm->b2));
}

/* The curves are taken in runs that double, each of which only the numbers left so far need. */
static void estimate_curves(struct factor_estimate *estimate, struct modulus number,
                            const struct search_spec *spec)
{
    enum {
        SLICES = 32
    };
    const struct search *ecm = &spec->search;
    double from = fmax((double)spec->bits_done, least_bits(number));
    double to = fmin(number.exponent / 2.0, 8 * log2((double)ecm->b1) + log2((double)ecm->b2));
    double width = fmax(to - from, 0) / SLICES, misses[SLICES];
    for (unsigned slice = 0; slice < SLICES; slice++)
        misses[slice] = 1 - curve_chance(ecm, from + (slice + 0.5) * width);

    for (uint64_t done = 0, next = 1; done < search_count(ecm); done = next, next *= 2) {
        next = next < search_count(ecm) ? next : search_count(ecm);
        estimate->curves += estimate->survival * (double)(next - done);
        double expected = 0;
        for (unsigned slice = 0; slice < SLICES; slice++) {
            double bits = from + (slice + 0.5) * width;
            expected += (1 - pow(misses[slice], (double)next)) * width / bits;
        }
        estimate->survival = exp(-expected);
    }
}

struct factor_estimate factor_estimate_for(const struct search_spec *spec, struct modulus number)
{
    struct factor_estimate estimate = {.survival = 1};
    if (spec->search.method == METHOD_TRIAL) {
        estimate_trial(&estimate, number, spec);
    } else if (spec->search.method == METHOD_PM1) {
        estimate.survival = pm1_survival(number, spec);
    } else if (spec->exhaustive) {
        estimate.curves = (double)search_count(&spec->search);
    } else {
        estimate_curves(&estimate, number, spec);
    }
    estimate.survival = spec->exhaustive ? 1 : estimate.survival;
    return estimate;
}

/* The chance that all these searches miss a given factor of so many bits. Curves are independent
 * of each other, but P-1 meets the same number each time, so only its best search counts. */
static double miss_chance(const struct search *searches, size_t count, struct modulus number,
                          double bits)
{
    double by_curves = 1, by_pm1 = 1, k_bits = bits - log2((double)factor_spacing(number));
    for (const struct search *search = searches; search < searches + count; search++) {
        if (search->method == METHOD_ECM) {
            by_curves *= pow(1 - curve_chance(search, bits), (double)search_count(search));
        } else if (search->method == METHOD_PM1) {
            by_pm1 = fmin(by_pm1, 1 - two_stage_chance(k_bits, log2((double)search->b1),
                                                       log2((double)search->b2)));
        } else if ((double)search->first - 1 < bits && bits < (double)search->last) {
            return 0;
        }
    }
    return by_curves * by_pm1;
}

/* Slices end at whole bits, as the ranges of trial factoring do. */
double factor_chance(struct modulus number, const struct search *searches, size_t done,
                     size_t count)
{
    double expected = 0, from = least_bits(number),
           end = fmin(number.exponent / 2.0, MOST_BITS_FOUND);
    while (from < end) {
        double to = fmin(floor(from) + (from < FACTOR_MAX_BITS ? 1 : 4), end),
               bits = (from + to) / 2;
        expected += log(to / from) * (miss_chance(searches, done, number, bits) -
                                      miss_chance(searches, count, number, bits));
        from = to;
    }
    return -expm1(-expected);
}

double prime_chance(uint32_t p)
{
    const double exp_gamma = 1.7810724179901979;
    return fmin(1, exp_gamma * log((p % 4 == 1 ? 6.0 : 2.0) * p) / (p * M_LN2));
}
