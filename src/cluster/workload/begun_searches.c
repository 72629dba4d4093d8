#include "cluster/workload/begun_searches.h"

#include "base/memory.h"
#include "checkpoint/checkpoint.h"
#include "checkpoint/part_log.h"

#include <stdlib.h>
#include <string.h>

/* Release 2 paid no heed to a line's progress, took B2 = 0 as it took --pm1 B1, and began all
 * curves at the usual sigma. It joined a number's lines of one method, whatever their ids and gaps.
 */
static void read_as_release_2(struct assignment *lines, size_t count)
{
    for (struct assignment *line = lines, *last = NULL; line < lines + count; line++) {
        struct search *search = &line->search;
        line->has_progress = false;
        if (line->leaves_open && search->method == METHOD_PM1)
            search->b2 = 0;
        if (line->leaves_open && search->method == METHOD_ECM)
            search_begin_at(search, ECM_USUAL_SIGMA);
        bool joins = line->has_search && last != NULL && last->search.method == search->method &&
                     (search->method != METHOD_ECM ||
                      (last->search.b1 == search->b1 && last->search.b2 == search->b2 &&
                       last->search.first == ECM_USUAL_SIGMA && line->leaves_open));
        if (joins)
            assignment_widen(last, line);
        line->has_search &= !joins;
        last = line->has_search ? line : last;
    }
}

struct search_query {
    const struct search *search;
    bool is_saved;
};

/* The number that follows a word in a checkpoint's settings, or 0. */
static uint64_t setting(const struct snapshot *snapshot, const char *word)
{
    const char *place = strstr(snapshot->settings, word);
    return place != NULL ? strtoull(place + strlen(word), NULL, 10) : 0;
}

static void compare_snapshot(void *context, const struct snapshot *snapshot)
{
    struct search_query *query = context;
    const struct search *search = query->search;
    uint64_t sigma = setting(snapshot, "sigma ");
    bool has_range = search->method == METHOD_TRIAL
                         ? setting(snapshot, "bits ") + 1 == search->first &&
                               setting(snapshot, "-") == search->last
                         : search->first <= sigma && sigma <= search->last;
    query->is_saved |= snapshot->method == search->method && has_range &&
                       setting(snapshot, "B1 ") == search->b1 &&
                       setting(snapshot, "B2 ") == search->b2;
}

static void compare_curves(void *context, const struct logged_parts *curves)
{
    struct search_query *query = context;
    const struct search *search = query->search;
    query->is_saved |= search->first <= curves->first && curves->first <= search->last;
}

/* How many of the request's searches have something saved. */
static size_t count_saved(const struct request *request, const struct record *record,
                          const char *table)
{
    struct steps steps;
    steps_needed(request, record, &steps);
    size_t count = 0;
    for (const struct step *step = steps.at; step < steps.at + steps.count; step++) {
        struct search_query query = {&step->searching.search, false};
        struct part_log log = {table, request->number, &step->searching, record->factors};
        if (step_is_search(step))
            checkpoint_list_of(table, request->number, compare_snapshot, &query);
        if (step->kind == STEP_CURVES) {
            part_log_read(&log, compare_curves, &query);
        } else if (step_is_search(step)) {
            query.is_saved |= part_log_cut(&log) > 0;
        }
        count += query.is_saved;
    }
    return count;
}

void begun_searches_honour(struct agenda *agenda, const char *table, struct modulus number)
{
    struct request request = agenda_request(agenda, number.exponent), older = request;
    if (request.line_count == 0)
        return;
    size_t bytes = request.line_count * sizeof *request.lines;
    struct assignment *lines = memcpy(memory_allocate(1, bytes), request.lines, bytes);
    read_as_release_2(lines, request.line_count);
    older.lines = lines;
    const struct record *record = agenda_peek(agenda, number.exponent);
    if (count_saved(&older, record, table) > count_saved(&request, record, table))
        memcpy(agenda->work.assignments + (request.lines - agenda->work.assignments), lines, bytes);
    free(lines);
}
