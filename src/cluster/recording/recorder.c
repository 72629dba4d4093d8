#include "cluster/recording/recorder.h"

#include "base/memory.h"
#include "base/note.h"
#include "checkpoint/part_log.h"
#include "cluster/recording/judging.h"
#include "computation/factor_list.h"
#include "computation/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define MOST_RESUMPTIONS_SHOWN 16
#define MOST_CUTS_SHOWN 16

/* Steps that the root does or directs itself */

static void follow_campaign(struct ledger *ledger, struct pending_row *entry, bool is_over)
{
    const struct campaign *campaign = &entry->campaign;
    struct step step = campaign->step;
    step.searching.parts = 0; /* the record learns of a whole search */
    if (campaign->has_log)
        pending_row_note_checkpoint(entry, WORLD_ROOT);
    if (is_over && campaign->has_failed) {
        ledger_abandon(ledger, entry->exponent, &step);
    } else if (is_over) {
        ledger_charge(ledger, &campaign->outcome);
        ledger_accept(ledger, campaign->rank, &step, &campaign->outcome);
    }
}

static void accept_settled(void *context, const struct outcome *outcome)
{
    struct ledger *ledger = context;
    uint32_t exponent = outcome->number.exponent;
    struct step step = agenda_next_step(&ledger->workload->model.agenda, exponent);
    if (!ledger_accept(ledger, WORLD_ROOT, &step, outcome))
        ledger_abandon(ledger, exponent, &step);
}

static unsigned count_logged_parts(void *context, uint32_t exponent, const struct step *step)
{
    struct ledger *ledger = context;
    const struct pending_row *entry = exponent_map_find(&ledger->pending, exponent);
    if (entry == NULL || !entry->has_leftovers)
        return 0;
    const struct record *record = agenda_peek(&ledger->workload->model.agenda, exponent);
    return part_log_cut(&(struct part_log){ledger->workload->output, record->number,
                                           &step->searching, record->factors});
}

static void announce_cut(struct ledger *ledger, const struct campaign *campaign)
{
    const struct search_spec *spec = &campaign->step.searching;
    if (++ledger->cuts == MOST_CUTS_SHOWN + 1)
        progress_announce(ledger->progress, "more searches are cut into parts");
    if (ledger->cuts > MOST_CUTS_SHOWN)
        return;
    const char *name = method_name(spec->search.method);
    if (campaign->inherited == 0) {
        progress_announce(ledger->progress, "%s: its search for a factor (%s) is cut into %u parts",
                          number_name(campaign->number).text, name, spec->parts);
    } else {
        progress_announce(ledger->progress,
                          "%s resumes its search for a factor (%s) with %" PRIu64 " of %" PRIu64
                          " parts left",
                          number_name(campaign->number).text, name, campaign->awaited,
                          campaign->awaited + campaign->inherited);
    }
}

static void begin_campaign(struct ledger *ledger, const struct record *record, struct step step,
                           unsigned parts)
{
    struct workload *workload = ledger->workload;
    struct pending_row *entry = ledger_entry(ledger, record->number.exponent);
    struct campaign *campaign = &entry->campaign;
    *campaign = (struct campaign){ledger->schedule, workload->output, record->number, .step = step};
    campaign->step.searching.parts = parts;
    bool is_over = campaign_begin(campaign, record->factors);
    if (parts > 0 && !is_over)
        announce_cut(ledger, campaign);
    /* The progress that is shown counts them as done. */
    workload->survey.earlier_seconds +=
        cost_of_step(&workload->model, entry->exponent, &step).seconds *
        (double)campaign->inherited / (double)(campaign->awaited + campaign->inherited);
    follow_campaign(ledger, entry, is_over);
}

static void take_up(void *context, uint32_t exponent, unsigned parts)
{
    struct ledger *ledger = context;
    struct agenda *agenda = &ledger->workload->model.agenda;
    const struct record *record = ledger_record(ledger, exponent);
    struct steps steps;
    agenda_steps(agenda, exponent, &steps);
    if (steps.count == 0) { /* it was given a factor, and needs nothing but its row */
        ledger_go_on(ledger, exponent, &(struct step){.kind = STEP_SETTLE});
    } else if (steps.at->kind == STEP_SETTLE) {
        struct test_spec spec = step_test_spec(steps.at, &agenda->goal);
        test_settle(&spec, record->number, &(struct supervisor){ledger, .finish = accept_settled});
    } else {
        begin_campaign(ledger, record, steps.at[0], parts);
    }
}

/* Beginning */

static int compare_hosts(const struct rank_info *a, const struct rank_info *b)
{
    int order = strcmp(a->host, b->host);
    return order != 0 ? order : strcmp(a->node, b->node);
}

static int compare_ranks(const void *left, const void *right, void *rank_infos)
{
    unsigned a = *(const unsigned *)left, b = *(const unsigned *)right;
    const struct rank_info *infos = rank_infos;
    int order = compare_hosts(&infos[a], &infos[b]);
    return order != 0 ? order : (a > b) - (a < b);
}

/* A proof is checked on another host than the one that made it. */
static void tell_hosts(struct schedule *schedule, const struct rank_info *infos)
{
    unsigned *ranks = memory_allocate(schedule->ranks, sizeof *ranks);
    for (unsigned rank = 0; rank < schedule->ranks; rank++)
        ranks[rank] = rank;
    qsort_r(ranks, schedule->ranks, sizeof *ranks, compare_ranks, (void *)infos);
    for (unsigned i = 0, lowest = ranks[0]; i < schedule->ranks; i++) {
        lowest = compare_hosts(&infos[lowest], &infos[ranks[i]]) == 0 ? lowest : ranks[i];
        schedule_set_host(schedule, ranks[i], lowest);
    }
    free(ranks);
}

void recorder_begin(struct ledger *ledger)
{
    suspects_init(&ledger->suspects, ledger->schedule->ranks);
    tell_hosts(ledger->schedule, ledger->rank_infos);
    ledger->schedule->take_up = take_up;
    ledger->schedule->earlier_cut = count_logged_parts;
    ledger->schedule->context = ledger;
    ledger->workload->model.lacks_checkpoints = ledger->workload->output == NULL;
    for (size_t i = 0; i < ledger->workload->leftover_count; i++) {
        struct leftover leftover = ledger->workload->leftovers[i];
        struct pending_row *entry = ledger_entry(ledger, leftover.exponent);
        entry->has_leftovers = true;
        pending_row_note_checkpoint(entry, WORLD_ROOT);
        if (leftover.is_done)
            ledger_release(ledger, leftover.exponent);
    }
}

void recorder_prepare_batch(struct ledger *ledger, struct batch *batch, struct buffer *texts)
{
    buffer_reset(texts);
    for (size_t i = 0; i < batch->count; i++) {
        uint32_t exponent = batch->exponents[i];
        if (batch->taken_over && ledger->workload->workspace != NULL)
            pending_row_note_checkpoint(ledger_entry(ledger, exponent), WORLD_ROOT);
        char *factors = NULL;
        if (step_is_search(&batch->step) || batch->step.of_cofactor)
            factors_join(&factors, agenda_peek(&ledger->workload->model.agenda, exponent)->factors);
        if (batch->step.kind == STEP_CURVES && batch->step.searching.exhaustive)
            factors_join(&factors, ledger_entry(ledger, exponent)->campaign.found);
        buffer_add(texts, factors != NULL ? factors : "",
                   factors != NULL ? strlen(factors) + 1 : 1);
        free(factors);
    }
    batch->factors = texts->length > batch->count ? texts->text : NULL;
    batch->factor_bytes = texts->length;
}

void recorder_forgo_cancelled(struct ledger *ledger, unsigned rank)
{
    uint32_t exponent;
    for (struct step step; schedule_take_cancelled(ledger->schedule, rank, &exponent, &step);) {
        struct pending_row *entry = ledger_entry(ledger, exponent);
        if (ledger->workload->output != NULL) /* A frozen rank has not said what it saved. */
            pending_row_note_checkpoint(entry, WORLD_ROOT);
        follow_campaign(ledger, entry, campaign_forgo(&entry->campaign, &step.searching));
    }
}

/* Events */

static void tell(struct ledger *ledger, const char *kind, unsigned rank, const struct event *event)
{
    struct modulus number = event->outcome.number;
    progress_erase(ledger->progress);
    note("%s: %s%son %s, rank %u: %s", kind, number.exponent > 0 ? number_name(number).text : "",
         number.exponent > 0 ? " " : "", ledger->rank_infos[rank].host, rank, event->text);
}

static void note_checkpoint(struct ledger *ledger, unsigned rank, const struct event *event)
{
    struct modulus number = event->outcome.number;
    pending_row_note_checkpoint(ledger_entry(ledger, number.exponent), rank);
    if (event->text == NULL)
        return;
    if (++ledger->resumptions <= MOST_RESUMPTIONS_SHOWN) {
        progress_announce(ledger->progress, "%s %s", number_name(number).text, event->text);
    } else if (ledger->resumptions == MOST_RESUMPTIONS_SHOWN + 1) {
        progress_announce(ledger->progress, "more numbers resume from checkpoints");
    }
}

/* A rank has done all that it will with a number. */
static void conclude(struct ledger *ledger, unsigned rank, const struct event *event)
{
    const struct step *step = &event->step;
    const struct outcome *outcome = event->kind == EVENT_OUTCOME ? &event->outcome : NULL;
    uint32_t exponent = event->outcome.number.exponent;
    schedule_ended(ledger->schedule, rank, exponent);
    if (!step_is_search(step)) {
        judging_hear(ledger, rank, event);
    } else if (search_is_in_parts(&step->searching)) {
        struct pending_row *entry = ledger_entry(ledger, exponent);
        follow_campaign(ledger, entry,
                        campaign_add(&entry->campaign, rank, &step->searching, outcome));
    } else if (outcome != NULL) {
        ledger_charge(ledger, outcome);
        ledger_accept(ledger, rank, step, outcome);
    } else {
        ledger_abandon(ledger, exponent, step);
    }
}

void recorder_handle(struct ledger *ledger, unsigned rank, const struct event *event)
{
    switch (event->kind) {
    case EVENT_OUTCOME:
    case EVENT_REFUTED:
        conclude(ledger, rank, event);
        break;
    case EVENT_ABANDONED:
        tell(ledger, "error", rank, event);
        conclude(ledger, rank, event);
        break;
    case EVENT_CHECKPOINT:
        note_checkpoint(ledger, rank, event);
        break;
    case EVENT_INTERIM:
        progress_erase(ledger->progress);
        note("%s on %s, rank %u", test_progress_interim(&event->outcome).text,
             ledger->rank_infos[rank].host, rank);
        break;
    case EVENT_WARNING:
        tell(ledger, "warning", rank, event);
        break;
    case EVENT_MISTAKE:
        tell(ledger, "warning", rank, event);
        ledger_suspect(ledger, rank);
        break;
    case EVENT_FAILURE: /* the coordinator's business */
        break;
    }
}
