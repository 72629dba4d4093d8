#include "factor/factoring.h"

#include "base/clock.h"
#include "base/crc32.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define POLL_SECONDS 0.05
#define MOST_FACTORS_LEFT_OUT 6

void factoring_init(struct factoring *search, struct modulus number, const struct search_spec *spec,
                    const struct supervisor *supervisor)
{
    *search = (struct factoring){*spec, .outcome = {number, .method = spec->search.method}};
    factor_list_add_text(&search->known, supervisor_known_factors(supervisor, number));
}

void factoring_clear(struct factoring *search)
{
    factor_list_clear(&search->known);
    factor_list_clear(&search->found);
}

void factoring_cofactor(const struct factoring *search, mpz_t cofactor)
{
    factor_list_cofactor(&search->known, search->outcome.number, cofactor);
    for (size_t i = 0; i < search->found.count; i++)
        mpz_tdiv_q(cofactor, cofactor, search->found.items[i]);
}

bool factoring_is_satisfied(const struct factoring *search)
{
    if (search->known.count + search->found.count == 0 ||
        (search->found.count > 0 && !search->spec.exhaustive))
        return search->found.count > 0;
    mpz_t cofactor;
    mpz_init(cofactor);
    factoring_cofactor(search, cofactor);
    bool is_used_up = mpz_cmp_ui(cofactor, 1) <= 0;
    mpz_clear(cofactor);
    return is_used_up;
}

/* Each bit of `left_out` stands for one of the known factors. */
static struct factoring_mode mode_without(const struct factoring *search, unsigned left_out)
{
    struct factoring_mode mode = {""};
    struct factor_list list = {0};
    for (size_t i = 0; i < search->known.count; i++, left_out >>= 1) {
        if (left_out % 2 == 0)
            factor_list_add(&list, search->known.items[i]);
    }
    char *known = factor_list_text(&list);
    if (known != NULL || search->spec.exhaustive) {
        snprintf(mode.text, sizeof mode.text, " %s %08" PRIX32,
                 search->spec.exhaustive ? "all but" : "any but",
                 known != NULL ? crc32_of(known, strlen(known)) : 0);
    }
    free(known);
    factor_list_clear(&list);
    return mode;
}

struct factoring_mode factoring_mode(const struct factoring *search)
{
    return mode_without(search, 0);
}

void factoring_report(const struct factoring *search, const struct supervisor *supervisor)
{
    struct outcome outcome = search->outcome;
    char *found = factor_list_text(&search->found);
    outcome.factors = found;
    if (found != NULL && !factors_divide(found, outcome.number)) {
        supervisor_abandon(supervisor, outcome.number, "GMP does not confirm the factor %s", found);
    } else if (!search->abandoned) {
        supervisor->finish(supervisor->context, &outcome);
    }
    free(found);
}

bool watch_is_due(const struct search_watch *watch)
{
    return clock_seconds() >= watch->next_poll;
}

enum directive watch_poll(struct search_watch *watch, const struct modulus *numbers, size_t count,
                          double fraction)
{
    double now = clock_seconds();
    if (now < watch->next_poll)
        return DIRECTIVE_CONTINUE;
    watch->next_poll = now + POLL_SECONDS;
    return supervisor_poll(watch->supervisor, numbers, count, fraction);
}

/* A saved P-1 search is still good if it passed over fewer factors than are known now. Release 2
 * counted neither what trial factoring had just found, nor the published factors of Fermat numbers.
 */
static unsigned count_labels(const struct factoring *search)
{
    bool may_be_older = search->outcome.method == METHOD_PM1 &&
                        search->known.count <= MOST_FACTORS_LEFT_OUT &&
                        (search->spec.exhaustive || search->outcome.number.family == FAMILY_FERMAT);
    return may_be_older ? 1U << search->known.count : 1;
}

void factoring_restore(const struct factoring *search, const struct search_watch *watch,
                       struct snapshot *snapshot, const char *settings, unsigned counters)
{
    for (unsigned left_out = 0; left_out < count_labels(search); left_out++) {
        char older[160];
        if (left_out > 0) {
            struct factoring_mode own = factoring_mode(search),
                                  mode = mode_without(search, left_out);
            size_t stem = strlen(settings) - strlen(own.text);
            snprintf(older, sizeof older, "%.*s%s", (int)stem, settings, mode.text);
        }
        snapshot_begin(snapshot, search->outcome.number, search->outcome.method, 0,
                       left_out > 0 ? older : settings);
        bool found = supervisor_restore(watch->supervisor, snapshot, 0);
        snapshot->settings = settings;
        /* An older release had fewer counters, and the others stay 0. */
        if (found && snapshot->counter_count <= counters) {
            snapshot->counter_count = counters;
            return;
        }
        snapshot_clear(snapshot);
    }
    snapshot_begin(snapshot, search->outcome.number, search->outcome.method, 0, settings);
    snapshot->counter_count = counters;
}
