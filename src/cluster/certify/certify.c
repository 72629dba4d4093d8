/* The root deals the proofs one at a time, and prints what the ranks find in the order of the list.
 *
 *                                        a rank finds it valid
 *     waiting  ---------->  dealt  ---------------------------------->  yes
 *        ^                  | | |        enough ranks refute it
 *        +------------------+ | +------------------------------------>  no
 *     its rank is dismissed,  |          no rank can check it
 *     or refutes it           +-------------------------------------->  no finding
 *
 * A fault cannot make a bad proof valid, but one that repeats itself can make a good proof fail. So
 * one rank's `yes` is final, while a `no` needs other ranks to agree. */
#include "cluster/certify/certify.h"

#include "base/clock.h"
#include "base/count.h"
#include "base/memory.h"
#include "checkpoint/visibility.h"
#include "cluster/certify/finding.h"
#include "cluster/root/coordinator.h"
#include "text/csv.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REFUTATIONS_NEEDED 3

/* After the last deal, the root waits this many seconds in case a pardoned rank (roster.h) returns
 * and can check a refuted proof. */
#define PARDON_GRACE 1.0

/* What is known of one proof. */
struct check {
    const struct listed_proof *listed;
    struct check *next; /* among those that wait to be dealt again */
    char *cells;        /* its line after the column `file`; NULL if there is no finding */
    const char *cause;  /* why it was refuted; points into the allocation of `cells` */
    unsigned refuters[REFUTATIONS_NEEDED];
    unsigned refutations;
    bool settled;
};

struct held_check {
    struct check *check; /* NULL if the rank has none */
    double fraction;
};

struct certify {
    struct coordinator coordinator;
    struct progress progress;
    struct proof_list proofs;
    struct check *checks;
    struct check *returned;
    struct held_check *in_hand; /* by rank */
    bool several_hosts;
    size_t dealt, printed; /* how many proofs, from the first on */
    size_t valid, invalid, abandoned;
};

/* Findings */

static void print_settled(struct certify *certify, bool past_gaps)
{
    struct buffer file = {0};
    for (; certify->printed < certify->proofs.count; certify->printed++) {
        const struct check *check = &certify->checks[certify->printed];
        if (!check->settled && !past_gaps)
            break;
        if (check->settled && check->cells != NULL) {
            buffer_reset(&file);
            csv_add_cell(&file, check->listed->path);
            printf("%s,%s\n", file.text, check->cells);
        }
    }
    buffer_clear(&file);
    fflush(stdout);
}

/* `tally` is the counter of the proofs that have ended in the same way. */
static void settle(struct certify *certify, struct check *check, size_t *tally)
{
    check->settled = true;
    ++*tally;
    progress_erase(&certify->progress);
    if (tally == &certify->invalid)
        note("%s: %s", check->listed->path, check->cause);
    print_settled(certify, false);
}

static void keep_finding(struct check *check, const char *text)
{
    free(check->cells);
    check->cells = memory_copy_text(text);
    char *end = strchr(check->cells, '\n');
    *end = '\0';
    check->cause = end + 1;
}

static void take_back(void *context, unsigned rank, struct withdrawal withdrawal)
{
    (void)withdrawal;
    struct certify *certify = context;
    struct check *check = certify->in_hand[rank].check;
    certify->in_hand[rank].check = NULL;
    if (check != NULL) {
        check->next = certify->returned;
        certify->returned = check;
    }
}

static void confirm(struct certify *certify, struct check *check, const char *text)
{
    struct roster *roster = &certify->coordinator.roster;
    for (unsigned i = 0; i < check->refutations; i++) {
        struct failure cause;
        fail(&cause, STATUS_FAILED, "it has refuted %s, which is valid", check->listed->path);
        if (roster_is_working(roster, check->refuters[i]))
            roster_retire(roster, check->refuters[i], cause.message);
    }
    keep_finding(check, text);
    settle(certify, check, &certify->valid);
}

/* Returns false if other ranks should check the proof too. */
static bool refute(struct certify *certify, struct check *check, unsigned rank, const char *text)
{
    keep_finding(check, text);
    check->refuters[check->refutations++] = rank;
    if (check->refutations < REFUTATIONS_NEEDED &&
        check->refutations < certify->coordinator.roster.world->size)
        return false;
    settle(certify, check, &certify->invalid);
    return true;
}

static void abandon(struct certify *certify, struct check *check, unsigned rank, const char *text)
{
    struct roster *roster = &certify->coordinator.roster;
    struct failure cause;
    fail(&cause, STATUS_FAILED, "%s: %s", check->listed->path, strchr(text, '\n') + 1);
    if (roster_distrust(roster, rank, (uint32_t)(check - certify->checks) + 1, cause.message))
        return;
    free(check->cells);
    check->cells = NULL;
    settle(certify, check, &certify->abandoned);
    note("error: %s (%s); it is left unchecked, so try another node", cause.message,
         roster_place(roster, rank).text);
}

static void handle(void *context, unsigned rank, const struct event *event)
{
    struct certify *certify = context;
    struct check *check = certify->in_hand[rank].check;
    if (event->kind == EVENT_WARNING) {
        roster_warn(&certify->coordinator.roster, rank, event->text);
        return;
    }
    if (event->kind == EVENT_OUTCOME) {
        confirm(certify, check, event->text);
    } else if (event->kind == EVENT_ABANDONED) {
        abandon(certify, check, rank, event->text);
    } else if (!refute(certify, check, rank, event->text)) {
        take_back(certify, rank, (struct withdrawal){0});
    }
    certify->in_hand[rank].check = NULL;
}

/* Dealing */

/* The ranks of one host may share a fault, so `elsewhere` rules out the first refuter's host. */
static bool may_check(const struct certify *certify, const struct check *check, unsigned rank,
                      bool elsewhere)
{
    const struct rank_info *infos = certify->coordinator.roster.rank_infos;
    for (unsigned i = 0; i < check->refutations; i++) {
        if (check->refuters[i] == rank)
            return false;
    }
    return check->refutations == 0 || !elsewhere ||
           infos[rank].first_of_node != infos[check->refuters[0]].first_of_node;
}

static struct check *take_next(struct certify *certify, unsigned rank, bool elsewhere)
{
    for (struct check **link = &certify->returned; *link != NULL; link = &(*link)->next) {
        struct check *check = *link;
        if (may_check(certify, check, rank, elsewhere)) {
            *link = check->next;
            return check;
        }
    }
    return certify->dealt < certify->proofs.count ? &certify->checks[certify->dealt++] : NULL;
}

/* Returns whether any rank now has a proof to check. */
static bool deal_to_idle_ranks(struct certify *certify, bool elsewhere)
{
    struct roster *roster = &certify->coordinator.roster;
    bool any_busy = false;
    for (unsigned rank = 0; rank < roster->world->size; rank++) {
        struct held_check *held = &certify->in_hand[rank];
        bool idle = held->check == NULL && roster_is_working(roster, rank);
        if (idle)
            *held = (struct held_check){.check = take_next(certify, rank, elsewhere)};
        if (idle && held->check != NULL) {
            struct buffer bytes = {0};
            finding_pack_proof(held->check->listed, &bytes);
            roster_deal(roster, rank,
                        (struct batch){.count = 1,
                                       .exponents = &(uint32_t){0},
                                       .factors = bytes.text,
                                       .factor_bytes = bytes.length});
            buffer_clear(&bytes);
        }
        any_busy = any_busy || held->check != NULL;
    }
    return any_busy;
}

static void deal(void *context)
{
    struct certify *certify = context;
    const struct roster *roster = &certify->coordinator.roster;
    if (deal_to_idle_ranks(certify, certify->several_hosts) || deal_to_idle_ranks(certify, false) ||
        roster->now < roster->dealt_at + PARDON_GRACE)
        return;
    /* Every rank that still works has refuted the proofs that are left. */
    for (; certify->returned != NULL; certify->returned = certify->returned->next)
        settle(certify, certify->returned, &certify->invalid);
}

/* Progress and the end */

static size_t count_left(const struct certify *certify)
{
    return certify->proofs.count - certify->valid - certify->invalid - certify->abandoned;
}

static const char *stop_reason(void *context)
{
    return count_left(context) == 0 ? "at the end" : NULL;
}

static void hear(void *context, unsigned rank, const struct report *report)
{
    ((struct certify *)context)->in_hand[rank].fraction += report->worked;
}

static void show_progress(void *context)
{
    struct certify *certify = context;
    const struct roster *roster = &certify->coordinator.roster;
    size_t settled = certify->proofs.count - count_left(certify);
    double done = (double)settled, total = (double)certify->proofs.count;
    for (unsigned rank = 0; rank < roster->world->size; rank++)
        done += certify->in_hand[rank].check != NULL ? certify->in_hand[rank].fraction : 0;
    char detail[64];
    snprintf(detail, sizeof detail, "%zu of %zu checked", settled, certify->proofs.count);
    double elapsed = roster->now - certify->progress.began;
    progress_show(&certify->progress, done / total, done > 0 ? elapsed * (total - done) / done : -1,
                  detail);
}

static enum status finish(void *context)
{
    struct certify *certify = context;
    size_t found = certify->valid + certify->invalid, left = count_left(certify);
    print_settled(certify, true);
    if (certify->invalid > 0) {
        note("%zu of %zu proof%s failed", certify->invalid, found, count_plural(found));
    } else {
        progress_announce(&certify->progress, "%zu valid proof%s", found, count_plural(found));
    }
    if (certify->abandoned > 0) {
        note("%zu proof%s could not be checked", certify->abandoned,
             count_plural(certify->abandoned));
    }
    if (left > 0)
        note("stopped with %zu proof%s unchecked", left, count_plural(left));
    roster_summarise(&certify->coordinator.roster);
    if (certify->invalid > 0 || certify->abandoned > 0 || certify->proofs.damaged ||
        certify->coordinator.failed)
        return STATUS_FAILED;
    return left > 0 ? STATUS_STOPPED : STATUS_DONE;
}

static const struct root_job certify_job = {
    .stop_reason = stop_reason,
    .deal = deal,
    .show_progress = show_progress,
    .handle = handle,
    .hear = hear,
    .take_back = take_back,
    .finish = finish,
};

static void open_root(struct certify *certify, struct world *world,
                      const struct certify_settings *settings, const struct rank_info *rank_infos)
{
    certify->checks = memory_allocate(certify->proofs.count, sizeof *certify->checks);
    for (size_t i = 0; i < certify->proofs.count; i++)
        certify->checks[i].listed = &certify->proofs.items[i];
    certify->in_hand = memory_allocate(world->size, sizeof *certify->in_hand);
    certify->several_hosts = rank_infos[WORLD_ROOT].neighbours < world->size;
    progress_init(&certify->progress, settings->progress);
    certify->coordinator.roster = (struct roster){world,      &certify_job,
                                                  certify,    &certify->progress,
                                                  rank_infos, .timeout = settings->rank_timeout};
    roster_init(&certify->coordinator.roster, clock_seconds());
    puts(FINDING_HEADER);
}

enum status certify_run(struct world *world, const struct certify_settings *settings)
{
    struct binding binding;
    struct engine_request request = settings->request;
    binding_choose(&binding, world, settings->pin, &request);
    struct rank_info *rank_infos = world_gather(world, &binding.info, sizeof binding.info);

    struct certify certify = {0};
    struct failure failure;
    bool has_list = true;
    world_allow(world, INFINITY); /* A large table takes its time. */
    for (size_t i = 0; world->rank == WORLD_ROOT && has_list && i < settings->path_count; i++)
        has_list = proof_list_add(&certify.proofs, settings->paths[i], &failure);
    enum status status = world_agree(world, has_list ? NULL : &failure);
    world_allow(world, 0);

    if (status == STATUS_DONE) {
        if (world->rank == WORLD_ROOT)
            open_root(&certify, world, settings, rank_infos);
        double patience = fmin(settings->rank_timeout, VISIBILITY_MOST_SECONDS);
        struct proof_checker checker = {&request, &binding.info.own_memory,
                                        .sees_all_at = clock_seconds() + patience};
        struct rank_job job = {
            .context = &checker,
            .run = finding_make,
            .pulse = &checker.pulse,
            .binding = &binding,
            .rank_timeout = settings->rank_timeout,
            .orphan_status = STATUS_STOPPED,
            .orphan_advice = "proofs that have no line are unchecked",
        };
        status = coordinator_run(&certify.coordinator, world, &job);
    }
    for (size_t i = 0; i < certify.dealt; i++)
        free(certify.checks[i].cells);
    free(certify.checks);
    free(certify.in_hand);
    roster_clear(&certify.coordinator.roster);
    proof_list_clear(&certify.proofs);
    free(rank_infos);
    binding_clear(&binding);
    return status;
}
