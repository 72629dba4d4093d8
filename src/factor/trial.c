#include "factor/trial.h"

#include "base/clock.h"
#include "factor/candidates/candidates.h"

#include <stdio.h>
#include <string.h>

/* A snapshot's counters are the low and high words of the next k to try. If factors have been found
 * it has one residue: the k of each, above a field with that k's length. */
#define COUNTERS 2
#define LENGTH_BITS 7

#define MOST_PARTS 1000000
#define SETTINGS_SIZE 96

/* The first k whose candidate is above 2^bits. */
static __uint128_t first_k_above(struct modulus number, uint64_t bits)
{
    return (((__uint128_t)1 << bits) - 1) / factor_spacing(number) + 1;
}

static struct trial_range whole_range(struct modulus number, const struct search_spec *spec)
{
    /* The smallest factor is below the square root, and any factor is below half the number. */
    const struct search *bits = &spec->search;
    bool seeks_smallest = bits->first - 1 <= spec->bits_done;
    uint64_t useful = seeks_smallest ? number.exponent / 2 + 1 : number.exponent - 1;
    __uint128_t first = first_k_above(number, bits->first - 1);
    __uint128_t end = first_k_above(number, bits->last < useful ? bits->last : useful);
    return (struct trial_range){first, end > first ? end : first};
}

struct trial_range trial_range_for(struct modulus number, const struct search_spec *spec)
{
    struct trial_range whole = whole_range(number, spec);
    if (spec->parts == 0)
        return whole;
    __uint128_t length = whole.end - whole.first; /* below 2^96, so the products fit */
    return (struct trial_range){whole.first + length * (spec->part - 1) / spec->parts,
                                whole.first + length * spec->part / spec->parts};
}

/* A smaller number's range may end at its square root. A factor above that is then found as the
 * cofactor of all the others, which no one part knows. */
unsigned trial_most_parts(const struct search_spec *spec, struct modulus number)
{
    struct trial_range whole = whole_range(number, spec);
    if (number.exponent < 2 * FACTOR_MAX_BITS || whole.end == whole.first)
        return 1;
    return whole.end - whole.first < MOST_PARTS ? (unsigned)(whole.end - whole.first) : MOST_PARTS;
}

static uint64_t saturate(__uint128_t n)
{
    return n < UINT64_MAX ? (uint64_t)n : UINT64_MAX;
}

static void pack_found(const struct factoring *search, mpz_t packed)
{
    mpz_t k;
    mpz_init(k);
    mpz_set_ui(packed, 0);
    for (size_t i = 0; i < search->found.count; i++) {
        mpz_tdiv_q_ui(k, search->found.items[i], factor_spacing(search->outcome.number));
        mpz_mul_2exp(packed, packed, mpz_sizeinbase(k, 2));
        mpz_add(packed, packed, k);
        mpz_mul_2exp(packed, packed, LENGTH_BITS);
        mpz_add_ui(packed, packed, mpz_sizeinbase(k, 2));
    }
    mpz_clear(k);
}

/* It may be known by now, and a factor that was given may be a product. */
static void take_factor(struct factoring *search, const mpz_t prime)
{
    for (size_t i = 0; i < search->known.count; i++) {
        if (mpz_divisible_p(search->known.items[i], prime))
            return;
    }
    factor_list_add(&search->found, prime);
}

static void unpack_found(struct factoring *search, mpz_t packed)
{
    mpz_t factor;
    mpz_init(factor);
    while (mpz_sgn(packed) != 0) {
        unsigned long length = mpz_tdiv_q_ui(packed, packed, 1U << LENGTH_BITS);
        mpz_tdiv_r_2exp(factor, packed, length);
        mpz_tdiv_q_2exp(packed, packed, length);
        mpz_mul_ui(factor, factor, factor_spacing(search->outcome.number));
        mpz_add_ui(factor, factor, 1);
        take_factor(search, factor);
    }
    mpz_clear(factor);
}

static void save(const struct factoring *search, struct snapshot *snapshot,
                 const struct search_watch *watch, struct trial_range range, __uint128_t k)
{
    snapshot->done = saturate(k - range.first);
    snapshot->total = saturate(range.end - range.first);
    snapshot->counters[0] = (uint64_t)k;
    snapshot->counters[1] = (uint64_t)(k >> 64);
    snapshot->residue_count = search->found.count > 0;
    pack_found(search, snapshot->residues[0]);
    supervisor_save(watch->supervisor, snapshot);
}

/* The search ends at a square root, but a prime that is left may lie within the bounds too. */
static void take_small_cofactor(struct factoring *search)
{
    if (search->known.count + search->found.count == 0 || factoring_is_satisfied(search))
        return;
    mpz_t cofactor;
    mpz_init(cofactor);
    factoring_cofactor(search, cofactor);
    size_t bits = mpz_sizeinbase(cofactor, 2);
    if (bits >= search->spec.search.first && bits <= search->spec.search.last &&
        mpz_probab_prime_p(cofactor, 25) != 0)
        factor_list_add(&search->found, cofactor);
    mpz_clear(cofactor);
}

/* Tries some more, and goes on just past any factor. True if there is nothing more to look for. */
static bool try_window(struct factoring *search, struct candidates *candidates, __uint128_t *k,
                       __uint128_t end)
{
    __uint128_t found = candidates_try(candidates, k, end);
    if (found == 0)
        return false;
    *k = found / factor_spacing(search->outcome.number) + 1;
    mpz_t factor;
    mpz_init(factor);
    set_from_wide(factor, found);
    take_factor(search, factor);
    mpz_clear(factor);
    if (search->spec.exhaustive)
        take_small_cofactor(search);
    return factoring_is_satisfied(search);
}

static __uint128_t next_k(const struct snapshot *snapshot)
{
    return (__uint128_t)snapshot->counters[1] << 64 | snapshot->counters[0];
}

static bool run(struct factoring *search, enum isa isa, struct search_watch *watch,
                struct snapshot *snapshot)
{
    struct modulus number = search->outcome.number;
    struct trial_range range = trial_range_for(number, &search->spec);
    __uint128_t k = next_k(snapshot) > range.first ? next_k(snapshot) : range.first;
    unpack_found(search, snapshot->residues[0]);
    if (k >= range.end || factoring_is_satisfied(search))
        return true;

    double began = clock_seconds() - snapshot->seconds;
    struct candidates *candidates = candidates_open(number, isa);
    enum directive directive = DIRECTIVE_CONTINUE;
    while (k < range.end && directive != DIRECTIVE_STOP) {
        bool satisfied = try_window(search, candidates, &k, range.end);
        snapshot->seconds = clock_seconds() - began;
        if (satisfied)
            break;
        double fraction = (double)(k - range.first) / (double)(range.end - range.first);
        directive = watch_poll(watch, &number, 1, fraction);
        /* The root logs the end of a part, so there it only brings an older snapshot up to date. */
        bool saves_end =
            search->spec.parts > 0 ? snapshot->total > 0 : snapshot->seconds >= SEARCH_WORTH_SAVING;
        if (directive != DIRECTIVE_CONTINUE || (k == range.end && saves_end))
            save(search, snapshot, watch, range, k);
    }
    candidates_close(candidates);
    return directive != DIRECTIVE_STOP;
}

static void describe(const struct factoring *search, bool as_part, char settings[SETTINGS_SIZE])
{
    const struct search_spec *spec = &search->spec;
    char part[32] = "";
    if (as_part)
        snprintf(part, sizeof part, " part %u of %u", spec->part, spec->parts);
    snprintf(settings, SETTINGS_SIZE, "bits %u-%u%s%s", (unsigned)spec->search.first - 1,
             (unsigned)spec->search.last, part, factoring_mode(search).text);
}

/* An earlier run may have begun the search without cutting it. Its time goes to the first part. */
static void begin_from_whole(const struct factoring *search, const struct search_watch *watch,
                             struct snapshot *part)
{
    char settings[SETTINGS_SIZE];
    describe(search, false, settings);
    struct snapshot whole;
    factoring_restore(search, watch, &whole, settings, COUNTERS);
    memcpy(part->counters, whole.counters, sizeof part->counters);
    mpz_swap(part->residues[0], whole.residues[0]);
    part->seconds = search->spec.part == 1 ? whole.seconds : 0;
    snapshot_clear(&whole);
}

bool trial_search(struct factoring *search, enum isa isa, struct search_watch *watch)
{
    char settings[SETTINGS_SIZE];
    describe(search, search->spec.parts > 0, settings);
    struct snapshot snapshot;
    factoring_restore(search, watch, &snapshot, settings, COUNTERS);
    if (search->spec.parts > 0 && next_k(&snapshot) == 0)
        begin_from_whole(search, watch, &snapshot);
    bool finished = run(search, isa, watch, &snapshot);
    if (finished)
        take_small_cofactor(search);
    search->outcome.seconds += snapshot.seconds;
    snapshot_clear(&snapshot);
    return finished;
}
