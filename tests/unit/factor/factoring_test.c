#include "factor/factoring.h"
#include "factor/saved_searches.h"

#include <criterion/criterion.h>
#include <stdio.h>

static const char *published_factor(void *context, struct modulus number)
{
    (void)context;
    return number.family == FAMILY_FERMAT ? "114689" : NULL;
}

/* Release 2 did not count the published factors of a Fermat number as known. */
Test(factoring, a_search_that_was_saved_with_no_known_factor_resumes)
{
    const struct modulus number = modulus_fermat(12);
    struct snapshot snapshot;
    snapshot_begin(&snapshot, number, METHOD_PM1, 0, "B1 9 B2 9 D 2");
    snapshot.counter_count = 2;
    snapshot.counters[1] = 7;
    save_search(NULL, &snapshot);
    snapshot_clear(&snapshot);

    const struct supervisor supervisor = {.restore = restore_search,
                                          .known_factors = published_factor};
    struct factoring search;
    factoring_init(&search, number, &(struct search_spec){.search = {.method = METHOD_PM1}},
                   &supervisor);
    const struct factoring_mode mode = factoring_mode(&search);
    cr_assert_str_not_empty(mode.text);
    char settings[64];
    snprintf(settings, sizeof settings, "B1 9 B2 9 D 2%s", mode.text);
    factoring_restore(&search, &(struct search_watch){.supervisor = &supervisor}, &snapshot,
                      settings, 2);
    cr_assert_eq(snapshot.counters[1], 7);
    snapshot_clear(&snapshot);
    factoring_clear(&search);
}
