#include "cluster/root/coordinator.h"

#include "base/clock.h"
#include "base/files.h"
#include "cluster/node/stop.h"

#include <math.h>
#include <stdio.h>

/* A flood of reports must not keep the root from noticing a deadline. */
#define MOST_REPORTS_A_TURN 1000

/* A message cannot wake a sleeping process, so the root polls this often while ranks are asking for
 * work. When none has asked for EAGER_FOR seconds, it polls as seldom as any rank, because each
 * time it interrupts the team that uses its core. */
#define EAGER_SLEEP 0.005
#define EAGER_FOR 0.5

/* Stopping */

static void stop_ranks(struct coordinator *coordinator, const char *reason)
{
    if (coordinator->phase != PHASE_WORKING || reason == NULL)
        return;
    coordinator->phase = PHASE_STOPPING;
    snprintf(coordinator->stop_reason, sizeof coordinator->stop_reason, "%s", reason);
    roster_stop(&coordinator->roster);
}

static void stop_if_signalled(struct coordinator *coordinator, int signal_number)
{
    if (signal_number == 0)
        return;
    char reason[32];
    snprintf(reason, sizeof reason, "by the signal %s", stop_signal_name(signal_number));
    stop_ranks(coordinator, reason);
}

void coordinator_fail(struct coordinator *coordinator, const struct failure *failure)
{
    progress_erase(coordinator->roster.progress);
    if (!coordinator->failed)
        failure_report(failure);
    coordinator->failed = true;
    stop_ranks(coordinator, "by a failure");
}

/* Turns */

static void read_report(struct coordinator *coordinator, unsigned rank,
                        const struct buffer *message)
{
    struct roster *roster = &coordinator->roster;
    struct event event;
    size_t offset = 0;
    while (roster_is_working(roster, rank) && event_read(message, &offset, &event)) {
        if (event.kind != EVENT_FAILURE) {
            roster->job->handle(roster->context, rank, &event);
        } else if (error_is_lack_of_room(event.error)) { /* which is no rank's fault */
            struct failure failure;
            fail(&failure, STATUS_FAILED, "%s (seen from %s)", event.text,
                 roster->rank_infos[rank].host);
            coordinator_fail(coordinator, &failure);
        } else if (!roster_retire(roster, rank, event.text)) {
            struct failure failure;
            fail(&failure, STATUS_FAILED, "%s (%s)", event.text, roster_place(roster, rank).text);
            coordinator_fail(coordinator, &failure);
        }
    }
    struct report report = report_read(message);
    stop_if_signalled(coordinator, report.signal);
    if (roster_is_working(roster, rank)) {
        roster->job->hear(roster->context, rank, &report);
        if (report.last)
            stop_ranks(coordinator, "because the ranks lost touch with the root");
    }
    roster_hear(roster, rank, &report);
}

static void read_reports(struct coordinator *coordinator)
{
    struct buffer message = {0};
    unsigned rank;
    for (int i = 0; i < MOST_REPORTS_A_TURN; i++) {
        if (!world_receive(coordinator->roster.world, CHANNEL_REPORTS, &message, &rank))
            break;
        read_report(coordinator, rank, &message);
    }
    buffer_clear(&message);
}

static void end_run(struct coordinator *coordinator)
{
    struct roster *roster = &coordinator->roster;
    coordinator->phase = PHASE_ENDED;
    progress_erase(roster->progress);
    enum status status = world_deliver(roster->job->finish(roster->context));
    if (roster->given_up > 0) /* The launcher would wait for them for ever. */
        world_abort(roster->world, status);
    order_send_to_all(roster->world, (struct root_order){.verb = VERB_END, .status = status});
}

void coordinator_turn(struct coordinator *coordinator, double now)
{
    struct roster *roster = &coordinator->roster;
    const struct root_job *job = roster->job;
    if (coordinator->phase == PHASE_ENDED)
        return;
    if (!roster_review(roster, now))
        stop_ranks(coordinator, "because no rank makes progress");
    read_reports(coordinator);
    stop_if_signalled(coordinator, stop_signal());
    if (coordinator->phase == PHASE_WORKING)
        stop_ranks(coordinator, job->stop_reason(roster->context));
    if (coordinator->phase == PHASE_WORKING)
        job->deal(roster->context);
    if (job->do_chores != NULL)
        job->do_chores(roster->context);
    if (roster->awaited == 0) {
        end_run(coordinator);
    } else if (coordinator->phase == PHASE_WORKING && progress_is_due(roster->progress)) {
        job->show_progress(roster->context);
    }
}

/* The most seconds that the root may sleep before its next turn. */
static double patience(const struct coordinator *coordinator)
{
    const struct roster *roster = &coordinator->roster;
    bool eager = coordinator->phase != PHASE_WORKING || roster->now < roster->dealt_at + EAGER_FOR;
    return eager && roster->world->size > 1 ? EAGER_SLEEP : INFINITY;
}

enum status coordinator_run(struct coordinator *coordinator, struct world *world,
                            const struct rank_job *rank_job)
{
    bool is_root = world->rank == WORLD_ROOT;
    struct rank_info root = rank_job->binding->info;
    world_broadcast(world, &root, sizeof root);
    world_begin();

    struct worker worker;
    worker_init(&worker, world, rank_job, root.host);
    for (;;) {
        if (is_root)
            coordinator_turn(coordinator, clock_seconds());
        if (!worker_turn(&worker))
            break;
        worker_rest(&worker, is_root ? patience(coordinator) : INFINITY);
    }
    worker_clear(&worker);
    return worker.status;
}
