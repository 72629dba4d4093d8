#include "cluster/root/roster.h"

#include "base/duration.h"
#include "base/memory.h"
#include "cluster/node/host_list.h"
#include "schedule/report_slots.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_SUSPENSIONS 2
#define HOSTS_THAT_BLAME_AN_ITEM 3
#define MOST_DISMISSALS_SHOWN 32
#define REVIEW_INTERVAL 0.1

/* During a stop, the root waits STOP_SILENCE seconds for a rank that says nothing. One that reports
 * but makes no progress gets longer, since it may be waiting for a disk that thousands write to. */
#define STOP_SILENCE 10.0
#define STOP_STALL 120.0

enum rank_state {
    WORKING,
    SUSPENDED,
    RETIRED,
};

struct roster_entry {
    enum rank_state state;
    unsigned suspensions;
    uint32_t retired_for; /* the item that it failed at, or 0 */
    unsigned serial;      /* of its latest YIELD or DROP */
    bool laying_down;     /* it has not answered that yet */
    bool gone;            /* it has sent its last report, or is given up */
    bool has_spoken;      /* since the last ALIVE */
    double heard_at;
    double progressed_at;
    double owed; /* model seconds dealt and not reported */
};

/* Gives every rank its whole time again. */
static void restart_clocks(struct roster *roster)
{
    for (unsigned rank = 0; rank < roster->world->size; rank++) {
        struct roster_entry *entry = &roster->entries[rank];
        if (entry->state != SUSPENDED)
            entry->heard_at = entry->progressed_at = roster->now;
    }
}

void roster_init(struct roster *roster, double now)
{
    struct report_slots slots = report_slots_for(roster->world->size);
    roster->timeout = report_slots_timeout(&slots, roster->timeout);
    roster->entries = memory_allocate(roster->world->size, sizeof *roster->entries);
    roster->working = roster->awaited = roster->world->size;
    roster->now = now;
    restart_clocks(roster);
}

void roster_clear(struct roster *roster)
{
    free(roster->entries);
}

struct place roster_place(const struct roster *roster, unsigned rank)
{
    struct place place;
    snprintf(place.text, sizeof place.text, "on %s, rank %u", roster->rank_infos[rank].host, rank);
    return place;
}

void roster_warn(const struct roster *roster, unsigned rank, const char *text)
{
    progress_erase(roster->progress);
    note("warning: %s (%s)", text, roster_place(roster, rank).text);
}

void roster_deal(struct roster *roster, unsigned rank, struct batch batch)
{
    roster->entries[rank].owed += batch.seconds;
    roster->dealt_at = roster->now;
    order_send(roster->world, rank, (struct root_order){.verb = VERB_BATCH, .batch = batch});
}

double roster_seconds_owed(const struct roster *roster, unsigned rank)
{
    return roster->entries[rank].owed;
}

static void order_to_lay_down(struct roster *roster, unsigned rank, enum verb verb)
{
    struct roster_entry *entry = &roster->entries[rank];
    entry->laying_down = true;
    order_send(roster->world, rank, (struct root_order){.verb = verb, .serial = ++entry->serial});
}

static void take_back(struct roster *roster, unsigned rank, bool recalled)
{
    struct roster_entry *entry = &roster->entries[rank];
    roster->job->take_back(roster->context, rank,
                           (struct withdrawal){entry->owed, recalled, entry->retired_for});
    entry->owed = 0;
}

static void readmit(struct roster *roster, unsigned rank)
{
    if (roster->job->readmit != NULL)
        roster->job->readmit(roster->context, rank);
}

void roster_recall(struct roster *roster, unsigned rank)
{
    order_to_lay_down(roster, rank, VERB_YIELD);
}

bool roster_is_working(const struct roster *roster, unsigned rank)
{
    return roster->entries[rank].state == WORKING;
}

/* Dismissals */

/* Only the first few dismissals are shown, because one failing node or disk can cause thousands. */
static void tell(struct roster *roster, unsigned rank, const char *fate, const char *cause)
{
    progress_erase(roster->progress);
    if (++roster->dismissals <= MOST_DISMISSALS_SHOWN) {
        note("warning: %s: %s; %s", roster_place(roster, rank).text, cause, fate);
    } else if (roster->dismissals == MOST_DISMISSALS_SHOWN + 1) {
        note("warning: more ranks are failing; their hosts are named at the end");
    }
}

static bool work_can_move(const struct roster *roster)
{
    return roster->job->take_back != NULL;
}

static bool others_can_take_over(const struct roster *roster)
{
    return work_can_move(roster) && !roster->stopping && roster->working > 1;
}

static void dismiss(struct roster *roster, unsigned rank, enum rank_state state, const char *cause)
{
    struct roster_entry *entry = &roster->entries[rank];
    tell(roster, rank,
         state == RETIRED ? "the rank is retired, and its work goes to the others"
                          : "its work goes to the others",
         cause);
    take_back(roster, rank, false);
    order_to_lay_down(roster, rank, VERB_DROP);
    entry->state = state;
    roster->working--;
}

static void readmit_if_ready(struct roster *roster, unsigned rank)
{
    struct roster_entry *entry = &roster->entries[rank];
    if (entry->state != SUSPENDED || entry->laying_down || entry->gone || roster->stopping)
        return;
    entry->state = WORKING;
    roster->working++;
    readmit(roster, rank);
    progress_announce(roster->progress, "%s: it works again", roster_place(roster, rank).text);
}

bool roster_retire(struct roster *roster, unsigned rank, const char *cause)
{
    if (!others_can_take_over(roster))
        return false;
    dismiss(roster, rank, RETIRED, cause);
    return true;
}

/* Counts the hosts on which the item has failed, including this rank's, up to
 * HOSTS_THAT_BLAME_AN_ITEM. */
static unsigned count_failing_hosts(const struct roster *roster, unsigned rank, uint32_t item)
{
    const char *hosts[HOSTS_THAT_BLAME_AN_ITEM] = {roster->rank_infos[rank].host};
    unsigned count = 1;
    for (unsigned other = 0; other < roster->world->size && count < COUNT_OF(hosts); other++) {
        bool is_new = roster->entries[other].retired_for == item;
        for (unsigned i = 0; is_new && i < count; i++)
            is_new = strcmp(hosts[i], roster->rank_infos[other].host) != 0;
        if (is_new)
            hosts[count++] = roster->rank_infos[other].host;
    }
    return count;
}

static void pardon(struct roster *roster, uint32_t item)
{
    for (unsigned rank = 0; rank < roster->world->size; rank++) {
        struct roster_entry *entry = &roster->entries[rank];
        if (entry->retired_for == item) {
            entry->retired_for = 0;
            entry->state = SUSPENDED;
            readmit_if_ready(roster, rank);
        }
    }
}

bool roster_distrust(struct roster *roster, unsigned rank, uint32_t item, const char *cause)
{
    if (!others_can_take_over(roster) ||
        count_failing_hosts(roster, rank, item) == HOSTS_THAT_BLAME_AN_ITEM) {
        pardon(roster, item);
        return false;
    }
    roster->entries[rank].retired_for = item;
    dismiss(roster, rank, RETIRED, cause);
    return true;
}

/* Signs of life */

void roster_hear(struct roster *roster, unsigned rank, const struct report *report)
{
    struct roster_entry *entry = &roster->entries[rank];
    entry->has_spoken = true;
    entry->heard_at = roster->now;
    if (report->progressed)
        entry->progressed_at = roster->now;
    if (entry->state == WORKING)
        entry->owed -= report->worked;
    if (report->last && !entry->gone) {
        entry->gone = true;
        roster->awaited--;
    }
    if (!entry->laying_down || report->laid_down != entry->serial)
        return;
    entry->laying_down = false;
    if (entry->state == WORKING) {
        take_back(roster, rank, true);
        readmit(roster, rank);
    } else {
        readmit_if_ready(roster, rank);
    }
}

/* Whether the rank has been silent or stalled for too long; `symptom` then says which. */
static bool is_overdue(const struct roster *roster, const struct roster_entry *entry,
                       struct failure *symptom)
{
    struct report_slots slots = report_slots_for(roster->world->size);
    double most_silence = roster->timeout, most_stall = roster->timeout;
    if (roster->stopping && work_can_move(roster)) {
        most_silence = fmin(most_silence, report_slots_timeout(&slots, STOP_SILENCE));
        most_stall = fmin(most_stall, report_slots_timeout(&slots, STOP_STALL));
    }
    double silence = roster->now - entry->heard_at, stall = roster->now - entry->progressed_at;
    if (silence <= most_silence && stall <= most_stall)
        return false;
    fail(symptom, STATUS_STOPPED,
         2 * silence > stall ? "it has been silent for %s" : "its computing has stalled for %s",
         duration_format(stall).text);
    return true;
}

static void give_up(struct roster *roster, unsigned rank, const char *cause)
{
    struct roster_entry *entry = &roster->entries[rank];
    if (entry->state == WORKING) {
        tell(roster, rank, "the run ends without it", cause);
        entry->state = RETIRED;
    }
    entry->gone = true;
    roster->awaited--;
    roster->given_up++;
}

static bool review_rank(struct roster *roster, unsigned rank)
{
    struct roster_entry *entry = &roster->entries[rank];
    struct failure symptom;
    bool watched =
        !entry->gone && (roster->stopping || (entry->state == WORKING && work_can_move(roster)));
    if (!watched || !is_overdue(roster, entry, &symptom))
        return true;
    if (others_can_take_over(roster)) {
        dismiss(roster, rank, ++entry->suspensions > MOST_SUSPENSIONS ? RETIRED : SUSPENDED,
                symptom.message);
        return true;
    }
    give_up(roster, rank, symptom.message);
    return roster->stopping;
}

/* Only ranks that speak are answered, or messages would pile up for a frozen one. */
static void answer(struct roster *roster)
{
    for (unsigned rank = 0; rank < roster->world->size; rank++) {
        if (roster->entries[rank].has_spoken)
            order_send(roster->world, rank, (struct root_order){.verb = VERB_ALIVE});
        /* A rank that has sent its last report must still be answered. */
        roster->entries[rank].has_spoken &= roster->entries[rank].gone;
    }
    roster->answer_at = roster->now + root_silence_limit(roster->timeout) / 4;
}

bool roster_review(struct roster *roster, double now)
{
    /* The root itself has been held up, perhaps with the whole job, and has heard nobody. */
    bool was_away = now - roster->now > fmin(roster->timeout, STOP_SILENCE) / 2;
    roster->now = now;
    if (was_away)
        restart_clocks(roster);
    if (now >= roster->answer_at)
        answer(roster);
    if (now < roster->review_at)
        return true;
    roster->review_at = now + REVIEW_INTERVAL;
    bool any_works = true;
    for (unsigned rank = 0; rank < roster->world->size; rank++)
        any_works = review_rank(roster, rank) && any_works;
    return any_works;
}

/* The end */

void roster_stop(struct roster *roster)
{
    roster->stopping = true;
    if (!work_can_move(roster))
        restart_clocks(roster);
    order_send_to_all(roster->world, (struct root_order){.verb = VERB_STOP});
}

void roster_summarise(const struct roster *roster)
{
    struct buffer hosts = {0};
    unsigned ranks = 0;
    for (unsigned rank = 0; rank < roster->world->size; rank++) {
        if (roster->entries[rank].state == RETIRED || roster->entries[rank].suspensions > 0) {
            host_list_add(&hosts, roster->rank_infos[rank].node);
            ranks++;
        }
    }
    if (ranks > 0 && roster->world->size > 1) {
        note("%u of %u ranks failed or fell silent", ranks, roster->world->size);
        host_list_advise(&hosts);
    }
    buffer_clear(&hosts);
}
