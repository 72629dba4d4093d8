#include "input/work.h"

#include "base/compare.h"
#include "base/exponent_map.h"
#include "base/memory.h"
#include "base/note.h"
#include "computation/known.h"
#include "computation/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Orders lines by exponent and then by method. Trial factoring is ordered by its lowest bit, and
 * other lines stay in the order in which they were read. */
static int compare_lines(const void *left, const void *right)
{
    const struct work_line *a = left, *b = right;
    const struct search *x = &a->assignment.search, *y = &b->assignment.search;
    bool of_bits = x->method == METHOD_TRIAL;
    return COMPARE_IN_TURN({a->assignment.exponent, b->assignment.exponent}, {x->method, y->method},
                           {of_bits * x->first, of_bits * y->first}, {a->position, b->position});
}

static uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

void assignment_widen(struct assignment *line, const struct assignment *later)
{
    struct search *search = &line->search;
    search->last = search->method == METHOD_ECM ? search->last + search_count(&later->search)
                                                : larger(search->last, later->search.last);
    search->b1 = larger(search->b1, later->search.b1);
    search->b2 = larger(search->b2, later->search.b2);
}

/* Whether two lines with the same number and id can be done as one search. Ranges of bits can if
 * they touch or overlap. P-1 always can, using the higher bounds. Curves can if they have the same
 * bounds and neither line gives a sigma. */
static bool are_one_search(const struct assignment *earlier, const struct assignment *later)
{
    const struct search *a = &earlier->search, *b = &later->search;
    if (!earlier->has_search || !later->has_search || a->method != b->method)
        return false;
    if (a->method != METHOD_ECM)
        return a->method == METHOD_PM1 || b->first <= a->last + 1;
    return earlier->leaves_open && later->leaves_open && a->b1 == b->b1 && a->b2 == b->b2 &&
           search_count(a) + search_count(b) <= ECM_MAX_CURVES;
}

/* Moves the work of `line` into earlier lines of the same number, where it repeats or extends
 * theirs. Those lines are from `first` up to `end`. */
static void join_to_earlier(struct assignment *first, struct assignment *end,
                            struct work_line *line)
{
    struct assignment *later = &line->assignment;
    for (struct assignment *earlier = first; earlier < end; earlier++) {
        bool same_id = compare_texts(earlier->id, later->id) == 0;
        if (same_id && are_one_search(earlier, later)) {
            assignment_widen(earlier, later);
            later->has_search = false;
        }
        if (later->test == ASSIGNED_NO_TEST || later->test != earlier->test)
            continue;
        later->test = ASSIGNED_NO_TEST;
        earlier->cofactor |= later->cofactor;
        earlier->shifted |= later->shifted;
        if (earlier->id == NULL) {
            earlier->id = later->id;
        } else if (!same_id && later->id != NULL) {
            note("%s, line %" PRIu32 ": M%" PRIu32 " has the id %s for this kind of work, so %s is "
                 "not kept",
                 line->file, line->line, later->exponent, earlier->id, later->id);
        }
    }
}

/* Chooses the first curve for each line that gives no sigma: from --sigma, or else from the
 * assignment id, so that different users do not repeat each other's curves. Returns whether there
 * was such a line. */
static bool choose_sigmas(struct work *work, const struct work_request *request)
{
    bool any = false;
    for (size_t i = 0; i < work->assignment_count; i++) {
        struct assignment *line = &work->assignments[i];
        if (line->search.method != METHOD_ECM || !line->leaves_open)
            continue;
        any = true;
        if (request->has_sigma || line->id != NULL) {
            search_begin_at(&line->search,
                            request->has_sigma ? request->sigma : search_sigma_of_id(line->id));
        }
    }
    return any;
}

/* Turns the lines into the work's assignments. These overwrite the array of lines from the front,
 * which halves the peak memory. */
static void assign(struct work *work, struct work_lines *lines)
{
    qsort(lines->items, lines->count, sizeof *lines->items, compare_lines);
    struct assignment *kept = (struct assignment *)lines->items, *first = kept, *end = kept;
    for (size_t i = 0; i < lines->count; i++) {
        struct work_line line = lines->items[i];
        struct modulus number = {work->set.family, line.assignment.exponent};
        first = first < end && first->exponent == number.exponent ? first : end;
        join_to_earlier(first, end, &line);
        if (line.assignment.test == ASSIGNED_NO_TEST && !line.assignment.has_search)
            continue;
        if (line.assignment.test == ASSIGNED_NO_TEST &&
            set_contains(&work->set, number_index(number)))
            line.assignment.test = ASSIGNED_USUAL_TEST;
        memcpy(end++, &line.assignment, sizeof *end);
    }
    work->assignment_count = (size_t)(end - kept);
    work->assignments =
        memory_resize(lines->items, work->assignment_count, sizeof *work->assignments);
    *lines = (struct work_lines){0};
    for (size_t i = 0; i < work->assignment_count; i++) {
        set_add_named(&work->set, number_index((struct modulus){work->set.family,
                                                                work->assignments[i].exponent}));
    }
    set_settle(&work->set);
}

/* Implements --known. It looks up each known exponent in the set, which avoids sieving the
 * ranges. */
static bool keep_known(struct set *set, struct work_lines *lines, struct failure *failure)
{
    struct set known = {.family = set->family};
    for (size_t i = 0; i < KNOWN_MERSENNE_COUNT; i++) {
        if (set_contains(set, known_mersenne_exponents[i]))
            set_add_named(&known, known_mersenne_exponents[i]);
    }
    set_settle(&known);
    set_clear(set);
    *set = known;

    size_t kept = 0;
    for (size_t i = 0; i < lines->count; i++) {
        if (known_mersenne_rank(lines->items[i].assignment.exponent) != 0)
            lines->items[kept++] = lines->items[i];
    }
    lines->count = kept;
    return known.named.count + kept > 0 ||
           fail(failure, STATUS_USAGE,
                "--known leaves nothing to do: none of these exponents is that of one of the %d "
                "known Mersenne primes",
                KNOWN_MERSENNE_COUNT);
}

/* All zeros for a pipe, standard input, or a file that is gone. */
static struct file_state state_of(const char *path)
{
    struct stat status;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return (struct file_state){0};
    return (struct file_state){status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

bool work_read(struct work *work, enum family family, const struct work_request *request,
               struct failure *failure)
{
    *work = (struct work){.set.family = family};
    struct work_lines lines = {.ids = &work->ids, .factors = &work->factors};
    bool good = true;
    for (size_t i = 0; good && i < request->set_count; i++)
        good = set_add_text(&work->set, request->sets[i], failure);
    work->files = memory_allocate(request->path_count + 1, sizeof *work->files);
    for (size_t i = 0; good && i < request->path_count; i++) {
        work->files[i] = state_of(request->paths[i]);
        good = work_list_read(request->paths[i], request, &work->set, &lines, failure);
    }
    set_settle(&work->set);
    if (good && request->path_count > 0 &&
        work->set.ranges.count + work->set.named.count + lines.count == 0) {
        good = fail(failure, STATUS_USAGE, "nothing is left to do: every line of %s was skipped",
                    request->path_count == 1 ? "the file" : "the files");
    }
    good = good && (!request->known || keep_known(&work->set, &lines, failure));
    if (good && lines.count > 0)
        assign(work, &lines);
    free(lines.items);
    return good && (choose_sigmas(work, request) || !request->sigma_is_for_lines ||
                    fail(failure, STATUS_USAGE,
                         "--sigma needs --ecm B1, or an ECM2 line that names no sigma"));
}

void work_note_changes(const struct work *work, const struct work_request *request)
{
    for (size_t i = 0; i < request->path_count; i++) {
        struct file_state now = state_of(request->paths[i]);
        if (memcmp(&now, &work->files[i], sizeof now) != 0) {
            note("%s has changed since it was read; run the same command again to do its new lines",
                 request->paths[i]);
        }
    }
}

void work_clear(struct work *work)
{
    set_clear(&work->set);
    free(work->assignments);
    free(work->files);
    given_factors_clear(&work->factors);
    text_pool_clear(&work->ids);
    *work = (struct work){0};
}

struct request work_request_for(const struct work *work, const struct goal *goal, uint32_t exponent)
{
    struct request request = {
        goal,
        {goal->family, exponent},
        .is_from_range = goal->family == FAMILY_MERSENNE &&
                         !set_contains(&(struct set){.named = work->set.named}, exponent),
        .given = given_factors_of(&work->factors, exponent),
    };
    const struct assignment *all = work->assignments, *line = NULL;
    if (work->assignment_count > 0)
        line = bsearch(&exponent, all, work->assignment_count, sizeof *all, exponent_compare);
    while (line != NULL && line > all && line[-1].exponent == exponent)
        line--;
    for (request.lines = line;
         line != NULL && line < all + work->assignment_count && line->exponent == exponent; line++)
        request.line_count++;
    return request;
}
