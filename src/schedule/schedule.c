#include "schedule/schedule.h"

#include "base/memory.h"
#include "schedule/report_slots.h"

#include <math.h>
#include <stdlib.h>

#define CERTIFYING_BATCH_SECONDS 0.25

/* A cancelled batch of fewer seconds ends by itself about as soon as it could be recalled. */
#define WORTH_RECALLING 1.0

/* Beginning and end */

static void reverse(uint32_t *exponents, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        uint32_t swapped = exponents[i];
        exponents[i] = exponents[count - 1 - i];
        exponents[count - 1 - i] = swapped;
    }
}

/* The backlog that most numbers will join reuses the caller's array, so that a long list is never
 * in memory twice. */
static void fill_backlogs(struct schedule *schedule, uint32_t *exponents, size_t count)
{
    enum step_kind usual =
        count > 0 ? cost_of(schedule->model, exponents[count / 2]).next : STEP_TEST;
    schedule->backlogs[usual] = (struct backlog){.exponents = exponents, .capacity = count};
    for (size_t i = 0; i < count; i++)
        schedule_add(schedule, exponents[i]);
}

void schedule_init(struct schedule *schedule, struct cost_model *model, enum order order,
                   unsigned ranks, uint32_t *exponents, size_t count)
{
    *schedule = (struct schedule){.model = model, .order = order, .ranks = ranks, .working = ranks};
    schedule->by_rank = memory_allocate(ranks, sizeof *schedule->by_rank);
    schedule->by_rank[0].host_working = ranks;
    if (order == ORDER_ASCENDING)
        reverse(exponents, count);
    fill_backlogs(schedule, exponents, count);
    schedule->asking = memory_allocate(ranks, sizeof *schedule->asking);
    for (unsigned rank = 0; rank < ranks; rank++)
        schedule_request(schedule, rank);

    schedule->shortest = fmin(report_slots_for(ranks).shortest, schedule->waiting / ranks / 2);
}

void schedule_clear(struct schedule *schedule)
{
    leases_clear(&schedule->repeats);
    for (unsigned rank = 0; rank < schedule->ranks; rank++)
        leases_clear(&schedule->by_rank[rank].leases);
    free(schedule->by_rank);
    part_queue_clear(&schedule->parts);
    for (enum step_kind kind = 0; kind < STEP_KIND_COUNT; kind++)
        free(schedule->backlogs[kind].exponents);
    free(schedule->asking);
}

void schedule_use_teams(struct schedule *schedule, struct teams *teams)
{
    schedule->teams = teams;
    teams_spread(teams, schedule->asking);
}

static unsigned *working_on_host(const struct schedule *schedule, unsigned rank)
{
    return &schedule->by_rank[schedule->by_rank[rank].host].host_working;
}

void schedule_set_host(struct schedule *schedule, unsigned rank, unsigned lowest_rank_there)
{
    --*working_on_host(schedule, rank);
    schedule->by_rank[rank].host = lowest_rank_there;
    ++*working_on_host(schedule, rank);
}

static void set_withdrawn(struct schedule *schedule, unsigned rank, bool withdrawn)
{
    unsigned change = (unsigned)(schedule->by_rank[rank].withdrawn - withdrawn);
    schedule->by_rank[rank].withdrawn = withdrawn;
    schedule->working += change;
    *working_on_host(schedule, rank) += change;
}

static void note_change(struct schedule *schedule, unsigned rank)
{
    const struct rank_work *work = &schedule->by_rank[rank];
    schedule->stuck = false;
    if (schedule->teams != NULL) {
        teams_update(schedule->teams, rank, work->leases != NULL ? &work->leases->batch : NULL,
                     work->withdrawn);
    }
}

/* Repeats */

static void add_repeat(struct schedule *schedule, struct lease *lease)
{
    schedule->stuck = false;
    leases_append(&schedule->repeats, lease);
    schedule->waiting += lease->batch.seconds;
}

static bool is_avoided(const struct schedule *schedule, unsigned avoided_rank, unsigned rank)
{
    if (avoided_rank == NO_RANK ||
        schedule->by_rank[rank].host != schedule->by_rank[avoided_rank].host)
        return false;
    return schedule->working > *working_on_host(schedule, rank) ||
           (rank == avoided_rank && schedule->working > 1);
}

/* The attempts at a test go to different ranks, as long as some working rank has had none of
 * them. */
static bool may_repeat(const struct schedule *schedule, const struct lease *lease, unsigned rank)
{
    if (lease->avoided_rank != NO_RANK)
        return !is_avoided(schedule, lease->avoided_rank, rank);
    unsigned other_takers[LEASE_MOST_OTHER_TAKERS];
    unsigned fresh = schedule->working;
    bool had_other_attempt = false;
    for (unsigned i = lease_other_takers(lease, other_takers); i-- > 0;) {
        fresh -= !schedule->by_rank[other_takers[i]].withdrawn;
        had_other_attempt = had_other_attempt || other_takers[i] == rank;
    }
    return !had_other_attempt || fresh == 0;
}

static struct lease *take_repeat(struct schedule *schedule, unsigned rank)
{
    struct lease **link = &schedule->repeats;
    while (*link != NULL && !may_repeat(schedule, *link, rank))
        link = &(*link)->next;
    struct lease *lease = *link;
    if (lease != NULL) {
        *link = lease->next;
        schedule->waiting -= lease->batch.seconds;
    }
    return lease;
}

static struct lease *open_repeat(const struct schedule *schedule, const struct step *step,
                                 const uint32_t *exponents, size_t count, unsigned attempt)
{
    struct batch batch = {
        schedule->model->agenda.goal.family,
        *step,
        .seconds = cost_of_group(schedule->model, step, exponents, count),
        .count = count,
        .exponents = (uint32_t *)exponents, /* which are only copied */
    };
    return lease_open(&batch, attempt, NULL);
}

void schedule_another_attempt(struct schedule *schedule, const struct step *step,
                              const uint32_t *exponents, size_t count, const unsigned *ranks,
                              unsigned attempts)
{
    struct lease *lease = open_repeat(schedule, step, exponents, count, attempts);
    for (unsigned attempt = 0; attempt < attempts; attempt++) {
        if (ranks[attempt] != NO_RANK)
            lease_note_taker(lease, attempt, ranks[attempt]);
    }
    add_repeat(schedule, lease);
}

/* The checks of small proofs go out together, as their tests did. */
void schedule_certify(struct schedule *schedule, const struct step *test, uint32_t exponent,
                      unsigned prover)
{
    struct step check = *test;
    check.kind = STEP_CERTIFY;
    double seconds = cost_of_step(schedule->model, exponent, &check).seconds;
    struct lease *lease = schedule->repeats;
    while (lease != NULL &&
           (lease->avoided_rank != prover || step_compare(&lease->batch.step, &check) != 0 ||
            lease->batch.seconds + seconds > fmax(schedule->shortest, CERTIFYING_BATCH_SECONDS)))
        lease = lease->next;
    if (lease != NULL) {
        lease_add_number(lease, exponent, seconds);
        schedule->waiting += seconds;
        return;
    }
    lease = open_repeat(schedule, &check, &exponent, 1, 0);
    lease->batch.seconds = seconds;
    lease->avoided_rank = prover;
    add_repeat(schedule, lease);
}

void schedule_retest(struct schedule *schedule, const struct step *test, uint32_t exponent,
                     unsigned attempt, unsigned prover)
{
    struct lease *lease = open_repeat(schedule, test, &exponent, 1, attempt);
    lease->avoided_rank = prover;
    add_repeat(schedule, lease);
}

/* Dealing */

static struct batching batching_for(const struct schedule *schedule, enum step_kind kind)
{
    struct batching batching = {
        .model = schedule->model,
        .teams = schedule->teams,
        .working = schedule->working,
        .fair_share = schedule_unfinished(schedule) / schedule->working,
        .shortest = schedule->shortest,
        .earlier_cut = schedule->earlier_cut,
        .context = schedule->context,
    };
    for (enum step_kind earlier = STEP_TRIAL; earlier < kind; earlier++) {
        batching.more_to_come |=
            schedule->backlogs[earlier].count + schedule->under_way[earlier].count > 0;
    }
    return batching;
}

/* The backlog whose first number comes first, or STEP_KIND_COUNT if none is ready. */
static enum step_kind choose_backlog(const struct schedule *schedule)
{
    const struct backlog *all = schedule->backlogs;
    enum step_kind best = STEP_KIND_COUNT;
    for (enum step_kind kind = 0; kind < STEP_KIND_COUNT; kind++) {
        if (all[kind].count == 0 ||
            (best != STEP_KIND_COUNT && !comes_before(schedule->order, backlog_peek(&all[kind], 0),
                                                      backlog_peek(&all[best], 0))))
            continue;
        struct batching batching = batching_for(schedule, kind);
        best = batching_should_wait(&batching, &all[kind]) ? best : kind;
    }
    return best;
}

static void begin_step(struct schedule *schedule, enum step_kind kind, uint32_t exponent)
{
    struct outlook outlook = cost_of(schedule->model, exponent);
    schedule->waiting -= outlook.seconds;
    schedule->under_way[kind].count++;
    schedule->under_way[kind].later_seconds += outlook.seconds - outlook.next_seconds;
}

void schedule_step_done(struct schedule *schedule, enum step_kind kind)
{
    double *later = &schedule->under_way[kind].later_seconds;
    *later -= *later / (double)schedule->under_way[kind].count--;
    schedule->stuck = false;
}

void schedule_add(struct schedule *schedule, uint32_t exponent)
{
    struct outlook outlook = cost_of(schedule->model, exponent);
    schedule->waiting += outlook.seconds;
    schedule->stuck = false;
    backlog_insert(&schedule->backlogs[outlook.next], schedule->order, exponent);
}

static struct lease *take_parts(struct schedule *schedule, bool any)
{
    struct batching batching = batching_for(schedule, STEP_CURVES);
    struct batch batch;
    double waited = 0;
    if (!part_queue_take(&schedule->parts, &batching, any, &batch, &waited))
        return NULL;
    schedule->waiting -= waited;
    struct lease *lease = lease_open(&batch, 0, NULL);
    free(batch.exponents);
    return lease;
}

/* How many parts to cut the search of a backlog's first number into. The fair share leaves out what
 * cutting has added to other searches. Otherwise each search that is cut would leave fewer ranks
 * for the next. */
static unsigned count_parts(const struct schedule *schedule, enum step_kind kind, unsigned rank)
{
    if (kind != STEP_TRIAL && kind != STEP_PM1)
        return 0;
    struct batching batching = batching_for(schedule, kind);
    double surplus = part_queue_surplus(&schedule->parts) / schedule->working;
    batching.fair_share = fmax(batching.fair_share - surplus, 0);
    return batching_count_parts(&batching, backlog_peek(&schedule->backlogs[kind], 0), rank);
}

/* NULL if there is nothing to cut for now. */
static struct lease *cut_batch(struct schedule *schedule, unsigned rank)
{
    enum step_kind kind;
    for (;;) {
        kind = choose_backlog(schedule);
        struct lease *lease = take_parts(schedule, kind == STEP_KIND_COUNT);
        if (lease != NULL || kind == STEP_KIND_COUNT)
            return lease;
        unsigned parts = count_parts(schedule, kind, rank);
        if (kind != STEP_SETTLE && kind != STEP_CURVES && parts == 0)
            break;
        uint32_t exponent = schedule->backlogs[kind].exponents[--schedule->backlogs[kind].count];
        begin_step(schedule, kind, exponent);
        schedule->take_up(schedule->context, exponent, parts);
    }
    struct batching batching = batching_for(schedule, kind);
    struct batch batch = batching_cut(&batching, &schedule->backlogs[kind], rank);
    for (size_t i = 0; i < batch.count; i++)
        begin_step(schedule, kind, batch.exponents[i]);
    struct lease *lease = lease_open(&batch, batch.step.repeats, NULL);
    if (batch.step.twice)
        add_repeat(schedule, lease_open(&batch, 1, lease));
    free(batch.exponents);
    return lease;
}

static unsigned *asking_at(const struct schedule *schedule, unsigned place)
{
    return &schedule->asking[(schedule->asking_first + place) % schedule->ranks];
}

void schedule_request(struct schedule *schedule, unsigned rank)
{
    schedule->stuck = false;
    if (!schedule->by_rank[rank].withdrawn)
        *asking_at(schedule, schedule->asking_count++) = rank;
}

static void stop_asking(struct schedule *schedule, unsigned place)
{
    *asking_at(schedule, place) = *asking_at(schedule, 0);
    schedule->asking_first = (schedule->asking_first + 1) % schedule->ranks;
    schedule->asking_count--;
}

static bool may_lead(const struct schedule *schedule, unsigned rank)
{
    if (schedule->teams == NULL || !schedule->teams->has_blocks)
        return true;
    if (schedule->repeats != NULL)
        return teams_may_lead(schedule->teams, rank, schedule->repeats->batch.exponents[0]);
    return choose_backlog(schedule) != STEP_TEST ||
           teams_may_lead(schedule->teams, rank, backlog_peek(&schedule->backlogs[STEP_TEST], 0));
}

/* Finds a lease for one of the ranks that ask, and sets `place` to that rank's place among them. */
static struct lease *find_work(struct schedule *schedule, unsigned *place)
{
    /* A repeat avoids only a few ranks or one host, so the search soon ends. */
    unsigned first = schedule->asking_count;
    for (unsigned i = 0, tried = 0;
         i < schedule->asking_count && (tried == 0 || schedule->repeats != NULL); i++) {
        if (!may_lead(schedule, *asking_at(schedule, i)))
            continue;
        first = tried++ == 0 ? i : first;
        *place = i;
        struct lease *repeat = take_repeat(schedule, *asking_at(schedule, i));
        if (repeat != NULL)
            return repeat;
    }
    *place = first;
    return first < schedule->asking_count ? cut_batch(schedule, *asking_at(schedule, first)) : NULL;
}

bool schedule_deal(struct schedule *schedule, unsigned *rank, struct batch *batch)
{
    unsigned place = 0;
    struct lease *lease = schedule->stuck ? NULL : find_work(schedule, &place);
    schedule->stuck = lease == NULL;
    if (lease == NULL)
        return false;
    *rank = *asking_at(schedule, place);
    stop_asking(schedule, place);
    lease_note_taker(lease, lease->batch.attempt, *rank);
    leases_append(&schedule->by_rank[*rank].leases, lease);
    note_change(schedule, *rank);
    *batch = lease_batch(lease);
    schedule->dealt += batch->seconds;
    return true;
}

void schedule_ended(struct schedule *schedule, unsigned rank, uint32_t exponent)
{
    leases_end_number(&schedule->by_rank[rank].leases, exponent);
    part_queue_ended(&schedule->parts, exponent);
    note_change(schedule, rank);
}

void schedule_credit(struct schedule *schedule, double seconds)
{
    schedule->dealt -= seconds;
}

double schedule_unfinished(const struct schedule *schedule)
{
    double seconds = schedule->waiting + schedule->dealt;
    for (enum step_kind kind = 0; kind < STEP_KIND_COUNT; kind++)
        seconds += schedule->under_way[kind].later_seconds;
    return fmax(seconds, 0);
}

/* Parts */

void schedule_parts(struct schedule *schedule, uint32_t exponent, const struct step *step,
                    struct part_range range)
{
    schedule->stuck = false;
    schedule->waiting += part_queue_add(&schedule->parts, schedule->model, exponent, step, range);
}

static bool has_parts_above(const struct lease *lease, uint32_t exponent, uint64_t above)
{
    const struct search_spec *spec = &lease->batch.step.searching;
    return search_is_in_parts(spec) && lease->batch.exponents[0] == exponent &&
           parts_of_batch(spec).first > above;
}

uint64_t schedule_cancel_parts(struct schedule *schedule, uint32_t exponent, uint64_t above)
{
    uint64_t dropped = 0;
    schedule->waiting -= part_queue_drop(&schedule->parts, exponent, above, &dropped);
    for (struct lease **link = &schedule->repeats, *lease; (lease = *link) != NULL;) {
        if (!has_parts_above(lease, exponent, above)) {
            link = &lease->next;
            continue;
        }
        dropped += parts_count(parts_of_batch(&lease->batch.step.searching));
        schedule->waiting -= lease->batch.seconds;
        *link = lease->next;
        lease_close(lease);
    }
    for (unsigned rank = 0; rank < schedule->ranks; rank++) {
        for (struct lease *lease = schedule->by_rank[rank].leases; lease != NULL;
             lease = lease->next) {
            lease->is_cancelled |= has_parts_above(lease, exponent, above);
            schedule->has_cancelled |= lease->is_cancelled;
        }
    }
    return dropped;
}

/* A rank that has other work too is left alone, since without checkpoints it would lose that. */
unsigned schedule_choose_recalls(struct schedule *schedule, unsigned *ranks)
{
    unsigned count = 0;
    bool has_cancelled = false;
    for (unsigned rank = 0; rank < schedule->ranks && schedule->has_cancelled; rank++) {
        const struct rank_work *work = &schedule->by_rank[rank];
        for (const struct lease *lease = work->leases; lease != NULL; lease = lease->next) {
            if (!lease->is_cancelled || lease->batch.seconds < WORTH_RECALLING || work->withdrawn)
                continue;
            has_cancelled = true;
            if (work->leases->next == NULL)
                ranks[count++] = rank;
        }
    }
    schedule->has_cancelled = has_cancelled;
    return count;
}

bool schedule_take_cancelled(struct schedule *schedule, unsigned rank, uint32_t *exponent,
                             struct step *step)
{
    struct lease **link = &schedule->by_rank[rank].leases;
    while (*link != NULL && !(*link)->is_cancelled)
        link = &(*link)->next;
    struct lease *lease = *link;
    if (lease == NULL)
        return false;
    *exponent = lease->batch.exponents[0];
    *step = lease->batch.step;
    *link = lease->next;
    lease_close(lease);
    return true;
}

/* Ranks that leave and return */

void schedule_pause(struct schedule *schedule, unsigned rank)
{
    set_withdrawn(schedule, rank, true);
    note_change(schedule, rank);
    for (unsigned place = 0; place < schedule->asking_count; place++) {
        if (*asking_at(schedule, place) == rank)
            stop_asking(schedule, place);
    }
}

void schedule_split(struct schedule *schedule, unsigned rank)
{
    struct lease *singles = NULL;
    for (const struct lease *whole = schedule->by_rank[rank].leases; whole != NULL;
         whole = whole->next) {
        struct batch single = whole->batch;
        single.count = 1;
        for (size_t i = 0; i < whole->batch.count; i++, single.exponents++) {
            single.seconds = single.step.kind == STEP_TEST
                                 ? cost_of_group(schedule->model, &single.step, single.exponents, 1)
                                 : whole->batch.seconds / (double)whole->batch.count;
            leases_append(&singles, lease_open(&single, single.attempt, whole));
        }
    }
    leases_clear(&schedule->by_rank[rank].leases);
    schedule->by_rank[rank].leases = singles;
}

/* Whether a group that was short enough when it was dealt would now hold up the end. */
static bool is_overlong_group(const struct schedule *schedule, const struct lease *lease)
{
    if (lease == NULL || lease->batch.step.kind != STEP_TEST ||
        lease->batch.count > ENGINE_MAX_LANES || schedule->working < 2)
        return false;
    struct batching batching = batching_for(schedule, STEP_TEST);
    return batching_would_lag(&batching, lease->batch.seconds);
}

void schedule_withdraw(struct schedule *schedule, unsigned rank)
{
    struct rank_work *work = &schedule->by_rank[rank];
    schedule_pause(schedule, rank);
    if (is_overlong_group(schedule, work->leases))
        schedule_split(schedule, rank);
    while (work->leases != NULL) {
        struct lease *lease = work->leases;
        work->leases = lease->next;
        lease->batch.taken_over = true;
        add_repeat(schedule, lease);
    }
}

void schedule_distrust(struct schedule *schedule, unsigned rank, uint32_t exponent)
{
    struct lease *lease = leases_find(schedule->by_rank[rank].leases, exponent);
    if (lease != NULL)
        lease->batch.afresh = true;
}

void schedule_readmit(struct schedule *schedule, unsigned rank)
{
    set_withdrawn(schedule, rank, false);
    note_change(schedule, rank);
    schedule_request(schedule, rank);
}
