#include "cluster/sweep_rank.h"

#include "checkpoint/checkpoint.h"
#include "cluster/node/loan.h"
#include "cluster/rank/task.h"
#include "schedule/report_slots.h"

#include <math.h>

struct sweep_rank {
    struct task_context tasks;
    struct loan loan;
    bool removed_checkpoints;
};

static void run_batch(void *context, struct mailbox *mailbox, const struct batch *batch)
{
    struct sweep_rank *rank = context;
    rank->tasks.mailbox = mailbox;
    task_run(&rank->tasks, batch);
}

static void obey(void *context, const struct root_order *order)
{
    struct sweep_rank *rank = context;
    if (order->verb == VERB_TEAM) {
        loan_set(&rank->loan, order->cpus, order->cpu_count);
    } else {
        checkpoint_remove(rank->tasks.settings->workspace, order->number);
        rank->removed_checkpoints = true;
    }
}

enum status sweep_rank_run(struct coordinator *coordinator, struct world *world,
                           const struct sweep_settings *settings, const struct binding *binding,
                           struct engine_request request)
{
    struct sweep_rank rank = {.tasks = {settings, &request,
                                        .lead = report_slots_for(world->size).lead,
                                        .rank = world->rank}};
    loan_init(&rank.loan, binding, &request);
    struct rank_job job = {
        .context = &rank,
        .run = run_batch,
        .obey = obey,
        .pulse = &rank.tasks.pulse,
        .binding = binding,
        .rank_timeout = settings->rank_timeout,
        /* The root sorts the table, or prints it to a reader who may take any time. */
        .finish_seconds = settings->output != NULL ? WORLD_USUAL_TIMEOUT : INFINITY,
        .orphan_status = STATUS_STOPPED,
        .orphan_advice = "the same command goes on from here",
    };
    enum status status = coordinator_run(coordinator, world, &job);
    loan_clear(&rank.loan);
    if (rank.removed_checkpoints || rank.tasks.has_probed)
        checkpoint_remove_folder(settings->workspace);
    return status;
}
