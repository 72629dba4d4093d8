#include "cluster/sweep.h"

#include "base/clock.h"
#include "base/count.h"
#include "base/memory.h"
#include "checkpoint/checkpoint.h"
#include "cluster/node/advice.h"
#include "cluster/recording/recorder.h"
#include "cluster/recording/run_entry.h"
#include "cluster/root/coordinator.h"
#include "cluster/root/deadline.h"
#include "cluster/sweep_meter.h"
#include "cluster/sweep_rank.h"
#include "cluster/team_trial_run.h"
#include "cluster/workspace.h"
#include "computation/number.h"
#include "schedule/tail.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Seconds between the chores that touch the disk, and between looks for a group to split. */
#define CHORE_INTERVAL 2.0
#define SPLIT_INTERVAL 0.25

/* The root's half of the job. */
struct sweep {
    struct world *world;
    const struct sweep_settings *settings;
    struct coordinator coordinator;
    struct workload workload;
    struct schedule schedule;
    struct ledger ledger;
    struct run_entry run_entry;
    struct teams teams;
    struct sweep_meter meter;
    struct progress progress;
    struct deadline deadline;
    struct set forgotten; /* the numbers whose checkpoints the ranks were told to remove */
    unsigned *ranks;      /* scratch space for a list of ranks, and for a list of cores */
    uint32_t *cpus;
    bool table_failed;
    double began;
    double chores_at;
    double split_at;
};

/* The table */

typedef bool table_action(struct table *table, struct failure *failure);

/* After one action has failed, the table is left as it is. */
static bool try_on_table(struct sweep *sweep, table_action *action)
{
    struct failure failure;
    if (!sweep->table_failed && !action(sweep->workload.table, &failure)) {
        sweep->table_failed = true;
        coordinator_fail(&sweep->coordinator, &failure);
    }
    return !sweep->table_failed;
}

/* Once a row is safely on disk, its checkpoints can go. Each rank removes its own, since they may
 * be on a disk that only it can see. */
static void drop_obsolete_checkpoints(struct sweep *sweep)
{
    if (sweep->ledger.obsolete == NULL || !try_on_table(sweep, table_sync))
        return;
    while (sweep->ledger.obsolete != NULL) {
        struct pending_row *row = sweep->ledger.obsolete;
        struct root_order order = {VERB_FORGET,
                                   .number = {sweep->settings->goal.family, row->exponent}};
        for (unsigned i = 0; i < row->checkpoint_rank_count; i++)
            order_send(sweep->world, row->checkpoint_ranks[i], order);
        set_add_named(&sweep->forgotten, number_index(order.number));
        sweep->ledger.obsolete = row->next;
        pending_row_free(row);
    }
}

static void remove_if_forgotten(void *context, struct modulus number)
{
    const struct sweep *sweep = context;
    if (set_contains(&sweep->forgotten, number_index(number)))
        checkpoint_remove(sweep->settings->workspace, number);
}

/* Progress */

static void publish_progress(struct sweep *sweep)
{
    struct sweep_progress now = sweep_meter_read(&sweep->meter);
    now.running = sweep->coordinator.phase != PHASE_ENDED;
    table_publish(sweep->workload.table, &now);
}

static void show_progress(void *context)
{
    struct sweep *sweep = context;
    sweep_meter_show(&sweep->meter, &sweep->progress, sweep->coordinator.roster.now);
}

/* Teams */

static double seconds_owed(void *roster, unsigned rank)
{
    return roster_seconds_owed(roster, rank);
}

static void begin_teams(struct sweep *sweep, const struct rank_info *rank_infos)
{
    unsigned count = sweep->world->size;
    sweep->teams = (struct teams){&sweep->workload.model.request, seconds_owed,
                                  .context = &sweep->coordinator.roster};
    sweep->ranks = memory_allocate(count, sizeof *sweep->ranks);
    sweep->cpus = memory_allocate(count, sizeof *sweep->cpus);
    struct team_site *sites = memory_allocate(count, sizeof *sites);
    for (unsigned rank = 0; rank < count; rank++) {
        const struct rank_info *info = &rank_infos[rank];
        sites[rank] = (struct team_site){info->first_of_node, info->cache, info->lent_cpu < 0};
    }
    teams_init(&sweep->teams, sites, count);
    schedule_use_teams(&sweep->schedule, &sweep->teams);
    free(sites);
}

/* Tells each leader whose team has changed which cores it now has. */
static void lend_cores(struct sweep *sweep)
{
    const struct rank_info *rank_infos = sweep->coordinator.roster.rank_infos;
    for (unsigned leader; teams_next_change(&sweep->teams, &leader);) {
        unsigned count = teams_members(&sweep->teams, leader, sweep->ranks);
        for (unsigned i = 0; i < count; i++)
            sweep->cpus[i] = (uint32_t)rank_infos[sweep->ranks[i]].lent_cpu;
        order_send(sweep->world, leader,
                   (struct root_order){VERB_TEAM, .cpus = sweep->cpus, .cpu_count = count});
    }
}

static void recall(struct sweep *sweep, const unsigned *ranks, unsigned count)
{
    while (count-- > 0) {
        schedule_pause(&sweep->schedule, ranks[count]);
        roster_recall(&sweep->coordinator.roster, ranks[count]);
    }
}

/* A group that would hold up the end is recalled, and its numbers are dealt one by one. They resume
 * from checkpoints, so this needs a table. */
static void split_groups(struct sweep *sweep)
{
    struct roster *roster = &sweep->coordinator.roster;
    if (!sweep->settings->teams || sweep->settings->output == NULL || roster->now < sweep->split_at)
        return;
    sweep->split_at = roster->now + SPLIT_INTERVAL;
    recall(sweep, sweep->ranks, tail_choose_splits(&sweep->schedule, sweep->ranks));
}

/* The root's turns */

static const char *stop_reason(void *context)
{
    struct sweep *sweep = context;
    const char *late = deadline_check(&sweep->deadline, clock_seconds());
    return summary_left(&sweep->workload.summary) == 0 ? "at the end" : late;
}

static void deal(void *context)
{
    struct sweep *sweep = context;
    unsigned rank;
    struct buffer factors = {0};
    run_entry_refresh(&sweep->run_entry);
    for (struct batch batch; schedule_deal(&sweep->schedule, &rank, &batch);
         free(batch.exponents)) {
        recorder_prepare_batch(&sweep->ledger, &batch, &factors);
        roster_deal(&sweep->coordinator.roster, rank, batch);
    }
    buffer_clear(&factors);
    recall(sweep, sweep->ranks, schedule_choose_recalls(&sweep->schedule, sweep->ranks));
    lend_cores(sweep);
    split_groups(sweep);
}

static void handle(void *context, unsigned rank, const struct event *event)
{
    struct sweep *sweep = context;
    if (event->kind == EVENT_ABANDONED) {
        struct modulus number = event->outcome.number;
        struct failure cause;
        fail(&cause, STATUS_FAILED, "%s: %s", number_name(number).text, event->text);
        if (roster_distrust(&sweep->coordinator.roster, rank, number.exponent, cause.message))
            return;
    }
    recorder_handle(&sweep->ledger, rank, event);
}

static void hear(void *context, unsigned rank, const struct report *report)
{
    struct sweep *sweep = context;
    schedule_credit(&sweep->schedule, report->worked);
    sweep_meter_hear(&sweep->meter, rank, report);
    sweep->run_entry.busy_seconds += report->busy;
    if (report->wants_work)
        schedule_request(&sweep->schedule, rank);
}

static void take_back(void *context, unsigned rank, struct withdrawal withdrawal)
{
    struct sweep *sweep = context;
    struct schedule *schedule = &sweep->schedule;
    sweep_meter_forget_test(&sweep->meter, rank);
    recorder_forgo_cancelled(&sweep->ledger, rank);
    if (withdrawal.distrusted != 0) {
        teams_disband(schedule->teams, rank);
        schedule_distrust(schedule, rank, withdrawal.distrusted);
    }
    if (withdrawal.recalled)
        schedule_split(schedule, rank);
    schedule_withdraw(schedule, rank);
    schedule_credit(schedule, withdrawal.seconds);
}

static void readmit(void *context, unsigned rank)
{
    schedule_readmit(&((struct sweep *)context)->schedule, rank);
}

static void do_chores(void *context)
{
    struct sweep *sweep = context;
    double now = sweep->coordinator.roster.now;
    sweep_meter_tick(&sweep->meter, now);
    if (try_on_table(sweep, table_flush) && sweep->coordinator.roster.awaited > 0 &&
        now >= sweep->chores_at) {
        drop_obsolete_checkpoints(sweep);
        publish_progress(sweep);
        sweep->chores_at = clock_seconds() + CHORE_INTERVAL;
    }
}

static enum status status_at_end(const struct sweep *sweep)
{
    const struct summary *summary = &sweep->workload.summary;
    if (sweep->coordinator.failed)
        return STATUS_FAILED;
    return summary_left(summary) > 0 ? STATUS_STOPPED
           : summary->abandoned > 0  ? STATUS_FAILED
                                     : STATUS_DONE;
}

/* The rows are synced first, because a KILL may be less than a second away. */
static enum status finish(void *context)
{
    struct sweep *sweep = context;
    try_on_table(sweep, table_sync);
    drop_obsolete_checkpoints(sweep);
    if (!sweep->table_failed)
        publish_progress(sweep);
    run_entry_conclude(&sweep->run_entry, status_at_end(sweep));
    if (!try_on_table(sweep, table_sort))
        run_entry_conclude(&sweep->run_entry, STATUS_FAILED);

    const struct coordinator *coordinator = &sweep->coordinator;
    const struct summary *summary = &sweep->workload.summary;
    bool stopped = status_at_end(sweep) == STATUS_STOPPED;
    if (!coordinator->failed) {
        summary_print(summary, sweep->settings, sweep->world->size, clock_seconds() - sweep->began,
                      stopped ? coordinator->stop_reason : NULL);
    }
    work_note_changes(&sweep->workload.model.agenda.work, &sweep->settings->work);
    roster_summarise(&coordinator->roster);
    const char *workspace = sweep->settings->workspace;
    if (coordinator->roster.given_up > 0 && workspace != NULL) {
        /* A frozen rank may not have removed what it was told to. */
        set_settle(&sweep->forgotten);
        checkpoint_list_numbers(workspace, sweep->settings->goal.family, remove_if_forgotten,
                                sweep);
        checkpoint_tidy(workspace);
    }
    return status_at_end(sweep);
}

static const struct root_job sweep_job = {
    .stop_reason = stop_reason,
    .deal = deal,
    .show_progress = show_progress,
    .handle = handle,
    .hear = hear,
    .take_back = take_back,
    .readmit = readmit,
    .do_chores = do_chores,
    .finish = finish,
};

/* The root's beginning and end */

static void begin_run(struct sweep *sweep, const struct rank_info *rank_infos)
{
    const struct sweep_settings *settings = sweep->settings;
    struct workload *workload = &sweep->workload;
    unsigned ranks = sweep->world->size;
    schedule_init(&sweep->schedule, &workload->model, settings->order, ranks, workload->exponents,
                  workload->count);
    workload->exponents = NULL;
    run_entry_init(&sweep->run_entry, settings, workload, rank_infos, ranks);
    sweep->ledger = (struct ledger){
        .workload = workload,
        .schedule = &sweep->schedule,
        .progress = &sweep->progress,
        .rank_infos = rank_infos,
        .run = sweep->run_entry.name.text,
    };
    recorder_begin(&sweep->ledger);

    progress_init(&sweep->progress, settings->progress);
    size_t count = workload->count;
    if (count > 0) {
        binding_warn(rank_infos, ranks, settings->all_threads ? 0 : settings->request.threads);
        progress_announce(&sweep->progress, "%zu of %" PRIu64 " number%s to do, on %u rank%s",
                          count, workload->summary.total, count_plural(workload->summary.total),
                          ranks, count_plural(ranks));
        double seconds = schedule_unfinished(&sweep->schedule);
        if (ranks == 1 && settings->teams)
            advise_on_cores(&sweep->progress, seconds, true);
    }
    sweep->began = clock_seconds();
    sweep_meter_init(&sweep->meter, workload, &sweep->schedule, rank_infos, sweep->began);
    sweep->coordinator.roster = (struct roster){
        .world = sweep->world,
        .job = &sweep_job,
        .context = sweep,
        .progress = &sweep->progress,
        .rank_infos = rank_infos,
        .timeout = settings->rank_timeout,
    };
    roster_init(&sweep->coordinator.roster, sweep->began);
    begin_teams(sweep, rank_infos);
    const struct unfit_rank *unfit = workload->unfit.items;
    for (size_t i = 0; i < workload->unfit.count; i++)
        roster_retire(&sweep->coordinator.roster, unfit[i].rank, unfit[i].cause.message);
}

/* Reads the work and begins the table. Call close_root after a failure too. */
static bool open_root(struct sweep *sweep, const struct engine_request *request,
                      const struct rank_info *rank_infos, struct failure *failure)
{
    const struct sweep_settings *settings = sweep->settings;
    sweep->forgotten.family = settings->goal.family;
    deadline_init(&sweep->deadline, settings->stop_at, clock_seconds());
    if (!workload_init(&sweep->workload, settings, request, rank_infos, sweep->world->size,
                       failure) ||
        !workload_begin(&sweep->workload, failure))
        return false;
    begin_run(sweep, rank_infos);
    publish_progress(sweep);
    return true;
}

static void close_root(struct sweep *sweep)
{
    deadline_clear(&sweep->deadline);
    set_clear(&sweep->forgotten);
    teams_clear(&sweep->teams);
    free(sweep->ranks);
    free(sweep->cpus);
    sweep_meter_clear(&sweep->meter);
    roster_clear(&sweep->coordinator.roster);
    ledger_clear(&sweep->ledger);
    run_entry_clear(&sweep->run_entry);
    schedule_clear(&sweep->schedule);
    workload_clear(&sweep->workload);
}

/* Every rank */

static void try_teams(struct sweep *sweep, const struct binding *binding,
                      const struct engine_request *request)
{
    struct schedule *schedule = sweep->world->rank == WORLD_ROOT ? &sweep->schedule : NULL;
    unsigned nodes = team_trial_run(sweep->world, binding, request, schedule,
                                    sweep->settings->stop_at - clock_seconds());
    if (nodes > 0 && sweep->settings->progress != PROGRESS_NONE) {
        note("a trial shows that teams get more done than single ranks, on %u node%s", nodes,
             count_plural(nodes));
    }
}

static enum status run_ranks(struct world *world, const struct sweep_settings *settings,
                             const struct binding *binding, const struct engine_request *request,
                             const struct rank_info *rank_infos)
{
    struct sweep sweep = {.world = world, .settings = settings};
    struct failure failure;
    bool is_root = world->rank == WORLD_ROOT;
    world_allow(world, INFINITY); /* The list may come slowly down a pipe. */
    bool ready = !is_root || open_root(&sweep, request, rank_infos, &failure);
    if (is_root)
        world_allow(world, 0);
    enum status status = world_agree(world, ready ? NULL : &failure);
    world_allow(world, 0);
    if (status == STATUS_DONE)
        status = workspace_check_shared(world, settings);
    if (status == STATUS_DONE && settings->teams)
        try_teams(&sweep, binding, request);
    if (status == STATUS_DONE)
        status = sweep_rank_run(&sweep.coordinator, world, settings, binding, *request);
    if (is_root && ready && settings->output != NULL && status != STATUS_USAGE)
        checkpoint_tidy(settings->output);
    if (is_root)
        close_root(&sweep);
    return status;
}

enum status sweep_run(struct world *world, const struct sweep_settings *given)
{
    struct sweep_settings settings = *given;
    struct binding binding;
    struct engine_request request = settings.request;
    world->prints_nothing = settings.output != NULL;
    binding_choose(&binding, world, settings.pin, &request);
    if (!settings.teams)
        binding.info.lent_cpu = -1;
    struct rank_info *rank_infos = world_gather(world, &binding.info, sizeof binding.info);

    struct workspace workspace;
    enum status status = workspace_open(&workspace, world, &settings, rank_infos);
    settings.workspace = workspace.temporary ? workspace.table.text : settings.output;
    if (status == STATUS_DONE)
        status = run_ranks(world, &settings, &binding, &request, rank_infos);
    if (world->rank == WORLD_ROOT)
        workspace_close(&workspace, settings.goal.family);
    free(rank_infos);
    binding_clear(&binding);
    return status;
}
