#include "record/search_steps.h"

#include "base/compare.h"
#include "computation/factor_list.h"
#include "record/facts.h"

/* Room is left for two tests and a check. */
#define MOST_SEARCHES_LISTED (STEPS_MOST_LISTED - 3)

static bool has_residue(const struct record *record)
{
    return record->test_count > 0 && record->tests->outcome.has_residue;
}

static bool is_of_assignment(const struct search_result *result, const struct assignment *line)
{
    return line->id != NULL && result->search.method == line->search.method &&
           compare_texts(result->id, line->id) == 0;
}

/* Whether a search like the line's has found a factor that the line did not give. */
static bool line_is_answered(const struct wishes *wishes, const struct assignment *line)
{
    const struct search *asked = &line->search;
    for (size_t i = 0; i < wishes->record->search_count; i++) {
        const struct search_result *result = &wishes->record->searches[i];
        struct search done = result->search;
        if (done.method != asked->method ||
            !factors_are_news(wishes->request->given, result->found))
            continue;
        if (done.method == METHOD_TRIAL)
            done.first = done.last = factors_least_bits(result->found);
        bool overlaps = asked->first > 0
                            ? done.first <= asked->last && asked->first <= done.last
                            : done.method == METHOD_PM1 || done.first >= ECM_LEAST_RANDOM_SIGMA;
        if (done.method == METHOD_ECM && line->id != NULL ? is_of_assignment(result, line)
                                                          : overlaps)
            return true;
    }
    return false;
}

/* Makes `wanted` the curves that are missing after `done` of them, at sigmas that the number has
 * not had. Random ones go on from the first series that it has. False if none are missing. */
static bool continue_curves(const struct record *record, uint64_t done, struct search *wanted)
{
    uint64_t asked = search_count(wanted);
    struct search series = *wanted;
    for (size_t i = 0; i < record->search_count && series.first == 0; i++) {
        const struct search *earlier = &record->searches[i].search;
        if (earlier->first >= ECM_LEAST_RANDOM_SIGMA && earlier->b1 >= wanted->b1 &&
            earlier->b2 >= wanted->b2)
            series.first = earlier->first;
    }
    series.last = UINT64_MAX;
    if (done >= asked || (series.first > 0 && !record_first_gap(record, &series, wanted)))
        return false;
    if (search_count(wanted) > asked - done)
        wanted->last = wanted->first + (asked - done - 1);
    return true;
}

static uint64_t count_curves(const struct record *record, struct search curves,
                             uint64_t least_sigma)
{
    curves.first = least_sigma;
    curves.last = UINT64_MAX;
    return record_covered(record, &curves);
}

/* How far trial factoring will have gone without a gap, after the steps that are listed. */
static uint64_t count_bits_done(const struct record *record, const struct steps *steps)
{
    struct search rest = search_of_bits(0, FACTOR_MAX_BITS + 1), gap;
    record_first_gap(record, &rest, &gap);
    for (const struct step *step = steps->at; step < steps->at + steps->count; step++) {
        if (step->kind == STEP_TRIAL && step->searching.search.first == gap.first) {
            rest.first = step->searching.search.last + 1;
            record_first_gap(record, &rest, &gap);
        }
    }
    return gap.first - 1;
}

/* How far an earlier P-1 search has taken stage 2 with at least this B1, or 0 if none has. */
static uint64_t find_b2_done(const struct record *done, const struct search *wanted)
{
    uint64_t b2 = 0;
    for (size_t i = 0; i < done->search_count; i++) {
        const struct search_result *result = &done->searches[i];
        if (result->search.method == METHOD_PM1 && !result->stopped &&
            result->search.b1 >= wanted->b1 && result->search.b2 > b2)
            b2 = result->search.b2;
    }
    return b2 > wanted->b1 ? b2 : 0;
}

/* Lists what the searches of `done` leave of `rest`, whose depth has been chosen. */
static void list_search(const struct wishes *wishes, const struct record *done, struct search rest,
                        const struct assignment *line, struct steps *steps)
{
    bool of_curves = rest.method == METHOD_ECM;
    struct step step = {
        .kind = of_curves                   ? STEP_CURVES
                : rest.method == METHOD_PM1 ? STEP_PM1
                                            : STEP_TRIAL,
        .searching = {.exhaustive = wishes->cofactor,
                      .by_stages = rest.method == METHOD_PM1 && line != NULL && !wishes->cofactor},
        .line = line != NULL && (of_curves || done != wishes->record)
                    ? (size_t)(line - wishes->request->lines) + 1
                    : 0,
    };
    if (!of_curves && !wishes->is_candidate)
        return;
    if (rest.method == METHOD_PM1 && wishes->goal->keep_stage_one)
        step.searching.b2_done = find_b2_done(done, &rest);
    /* Random curves with no id count whatever their sigmas. */
    if (of_curves && rest.first == 0 && (line == NULL || line->id == NULL) &&
        !continue_curves(done, count_curves(done, rest, ECM_LEAST_RANDOM_SIGMA), &rest))
        return;
    struct search *gap = &step.searching.search;
    *gap = rest;
    bool is_undrawn = of_curves && rest.first == 0;
    while (steps->count < MOST_SEARCHES_LISTED &&
           (is_undrawn || record_first_gap(done, &rest, gap))) {
        step.searching.bits_done = count_bits_done(wishes->record, steps);
        steps->at[steps->count++] = step;
        if (gap->last == rest.last)
            break;
        rest.first = gap->last + 1;
    }
}

static bool is_too_small_for_pm1(const struct search *asked, struct modulus number)
{
    return asked->method == METHOD_PM1 && search_is_automatic(asked) &&
           number.exponent < PM1_LEAST_WORTHWHILE_EXPONENT;
}

/* A line does what the record lacks. But a new id is new work: its curves are its own, and a search
 * that others have covered is run again, so that it has a result to hand in. */
static void list_search_of_line(const struct wishes *wishes, const struct assignment *line,
                                struct steps *steps)
{
    const struct record *record = wishes->record;
    struct search asked = line->search, gap;
    struct record own = record_blank(record->number);
    bool is_done = false;
    for (size_t i = 0; i < record->search_count; i++) {
        const struct search_result *result = &record->searches[i];
        if (!is_of_assignment(result, line))
            continue;
        record_add_search(&own, result);
        /* Where the line left the bounds to us, those that an earlier run chose will do. */
        is_done |= asked.method == METHOD_PM1 && !wishes->cofactor &&
                   (asked.b1 == 0 || (line->leaves_open && asked.b1 == result->search.b1));
    }
    const struct record *done = record;
    if (asked.method != METHOD_ECM) {
        if (!line->has_progress || !search_go_on(&asked, record->number, line->progress))
            asked = search_for(line->search, record->number);
        if (line->id != NULL && own.search_count == 0 && !record_first_gap(record, &asked, &gap))
            done = &own;
    } else if (line->id != NULL && line->leaves_open) {
        is_done = !continue_curves(record, count_curves(&own, asked, 1), &asked);
    } else if (line->id != NULL) {
        done = &own;
    }
    if (!is_done)
        list_search(wishes, done, asked, line, steps);
    record_clear(&own);
}

/* A line is an assignment, so it is done even if some other search has found a factor. */
static void list_searches_of_lines(const struct wishes *wishes, struct steps *steps)
{
    const struct assignment *lines = wishes->request->lines;
    const struct assignment *end = lines + wishes->request->line_count;
    for (const struct assignment *line = lines; line < end && !wishes->cofactor; line++) {
        if (line->has_search && line_is_answered(wishes, line))
            return;
    }
    for (const struct assignment *line = lines; line < end; line++) {
        if (line->has_search && (wishes->test_count == 0 ||
                                 !is_too_small_for_pm1(&line->search, wishes->record->number)))
            list_search_of_line(wishes, line, steps);
    }
}

/* An automatic search is only a means to skip the test, unless all factors are wanted. Searches go
 * on from where the line of a test says that others have stopped. */
static void list_searches_of_goal(const struct wishes *wishes, struct steps *steps)
{
    const struct goal *goal = wishes->goal;
    const struct record *record = wishes->record;
    if ((goal->searches_implied && wishes->request->given != NULL) ||
        (!wishes->cofactor && wishes_have_new_factor(wishes)))
        return;
    const struct assignment *line = wishes->request->lines;
    bool has_progress = line != NULL && line->has_progress;
    struct search_progress progress = has_progress ? line->progress : (struct search_progress){0};
    for (size_t i = 0; i < goal->search_count; i++) {
        struct search asked = goal->searches[i];
        bool is_too_late = search_is_automatic(&asked) && !wishes->cofactor && has_residue(record);
        if (!is_too_late && !is_too_small_for_pm1(&asked, record->number) &&
            (!has_progress || search_go_on(&asked, record->number, progress)))
            list_search(wishes, record, search_for(asked, record->number), NULL, steps);
        if (asked.method == METHOD_TRIAL && asked.last > progress.bits)
            progress.bits = (uint8_t)asked.last;
    }
}

void search_steps_list(const struct wishes *wishes, struct steps *steps)
{
    const struct record *record = wishes->record;
    if (record_verdict(record) <= VERDICT_COMPOSITE &&
        !factors_are_complete(record->factors, record->number))
        (wishes->lines_search ? list_searches_of_lines : list_searches_of_goal)(wishes, steps);
}

/* A search that no line asks for belongs to the assignment of the test that it may save. */
const char *search_steps_id(const struct request *request, const struct record *record,
                            const struct step *step)
{
    const struct search *done = &step->searching.search;
    if (step->kind == STEP_CURVES || step->line > 0)
        return step->line > 0 ? request->lines[step->line - 1].id : NULL;
    struct wishes wishes = wishes_of(request, record);
    for (size_t i = 0; i < request->line_count; i++) {
        const struct assignment *line = &request->lines[i];
        struct steps steps = {0};
        if (line->has_search)
            list_search_of_line(&wishes, line, &steps);
        if (!wishes.lines_search ||
            (steps.count > 0 && search_compare(&steps.at->searching.search, done) == 0))
            return line->id;
    }
    return NULL;
}
