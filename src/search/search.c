#include "search/search.h"

#include "factor/ecm/budget.h"
#include "factor/ecm/ecm.h"
#include "factor/pm1/budget.h"
#include "factor/pm1/pm1.h"
#include "factor/room.h"
#include "factor/trial.h"

static bool run_together(struct factoring *searches, size_t count,
                         const struct engine_request *request, struct search_watch *watch)
{
    switch (searches->spec.search.method) {
    case METHOD_TRIAL:
        return trial_search(searches, request->isa, watch);
    case METHOD_PM1:
        return pm1_search(searches, count, request, watch);
    default:
        return ecm_search(searches, request, watch);
    }
}

bool factor_run(const struct search_spec *spec, const struct engine_request *request,
                const struct modulus *numbers, size_t count, const struct supervisor *supervisor)
{
    struct search_watch watch = {.supervisor = supervisor};
    struct factoring searches[ENGINE_MAX_LANES];
    bool going = true;
    for (size_t first = 0, together = 0; going && first < count; first += together) {
        together = spec->search.method == METHOD_PM1
                       ? pm1_count_sharing(&spec->search, numbers + first, count - first)
                       : 1;
        for (size_t i = 0; i < together; i++)
            factoring_init(&searches[i], numbers[first + i], spec, supervisor);
        going = run_together(searches, together, request, &watch);
        for (size_t i = 0; i < together; i++) {
            if (going || (searches[i].found.count > 0 && !spec->exhaustive))
                factoring_report(&searches[i], supervisor);
            factoring_clear(&searches[i]);
        }
    }
    return going;
}

size_t factor_bytes(const struct search *search, const struct engine_request *request,
                    struct modulus number, size_t count)
{
    if (search->method == METHOD_ECM)
        return ecm_cost_of(search, request, number, search_count(search)).bytes;
    return search->method == METHOD_PM1 ? pm1_bytes(search, request, number, count) : SIEVE_BYTES;
}

size_t factor_least_bytes(const struct search *search, const struct engine_request *request,
                          struct modulus number)
{
    struct engine_request tight = *request;
    tight.search_bytes = 1;
    return factor_bytes(search, &tight, number, 1);
}
