#include "factor/trial.h"

#include "base/clock.h"
#include "factor/candidates.h"

#include <stdio.h>

/* A snapshot's counters are the low and high words of the next k to try. */
#define COUNTERS 2

/* The first k whose candidate is above 2^bits. */
static __uint128_t first_k_above(struct modulus number, unsigned bits)
{
    return (((__uint128_t)1 << bits) - 1) / factor_spacing(number) + 1;
}

struct trial_range trial_range_for(struct modulus number, const struct factor_depths *depths)
{
    /* The smallest factor is below the square root, and any factor is below half the number. */
    uint32_t useful = depths->bits_from == 0 ? number.exponent / 2 + 1 : number.exponent - 1;
    __uint128_t first = first_k_above(number, depths->bits_from);
    __uint128_t end = first_k_above(number, depths->bits_to < useful ? depths->bits_to : useful);
    return (struct trial_range){first, end > first ? end : first};
}

static uint64_t saturate(__uint128_t n)
{
    return n < UINT64_MAX ? (uint64_t)n : UINT64_MAX;
}

static void save(struct snapshot *snapshot, const struct watch *watch, struct trial_range range,
                 __uint128_t k)
{
    snapshot->done = saturate(k - range.first);
    snapshot->total = saturate(range.end - range.first);
    snapshot->counters[0] = (uint64_t)k;
    snapshot->counters[1] = (uint64_t)(k >> 64);
    supervisor_save(watch->supervisor, snapshot);
}

static bool run(struct search *search, struct watch *watch, struct snapshot *snapshot)
{
    struct modulus number = search->outcome.number;
    struct trial_range range = trial_range_for(number, &search->depths);
    __uint128_t k = (__uint128_t)snapshot->counters[1] << 64 | snapshot->counters[0];
    k = k > range.first ? k : range.first;
    if (k >= range.end)
        return true;

    double began = clock_seconds() - snapshot->seconds;
    struct candidates *candidates = candidates_open(number);
    enum directive directive = DIRECTIVE_CONTINUE;
    while (k < range.end && directive != DIRECTIVE_STOP) {
        set_from_wide(search->factor, candidates_try(candidates, &k, range.end));
        snapshot->seconds = clock_seconds() - began;
        if (mpz_sgn(search->factor) != 0)
            break;
        double fraction = (double)(k - range.first) / (double)(range.end - range.first);
        directive = watch_poll(watch, &number, 1, fraction);
        if (directive != DIRECTIVE_CONTINUE ||
            (k == range.end && snapshot->seconds >= SEARCH_WORTH_SAVING))
            save(snapshot, watch, range, k);
    }
    candidates_close(candidates);
    return directive != DIRECTIVE_STOP;
}

bool trial_search(struct search *search, struct watch *watch)
{
    char settings[32];
    snprintf(settings, sizeof settings, "bits %u-%u", search->depths.bits_from,
             search->depths.bits_to);
    struct snapshot snapshot;
    search->outcome.method = METHOD_TRIAL;
    search_restore(search, watch, &snapshot, settings, COUNTERS);
    bool finished = run(search, watch, &snapshot);
    search->outcome.seconds += snapshot.seconds;
    snapshot_clear(&snapshot);
    return finished;
}
