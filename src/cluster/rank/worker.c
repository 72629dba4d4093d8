#include "cluster/rank/worker.h"

#include "base/clock.h"
#include "base/duration.h"
#include "base/note.h"
#include "cluster/node/stop.h"

#include <math.h>

/* The root usually answers at once, so a rank polls often for a short time after it asks. After
 * that only a stop is urgent, and there is a second for that. */
#define EAGER_SLEEP 0.002
#define EAGER_FOR 0.1
#define LAZY_SLEEP 0.025

/* After a freeze, the orders that came meanwhile have been read within this many seconds. */
#define CATCHING_UP 0.05

/* How long the others have to save, before the first rank that misses the root ends them all. */
#define ORPHANS_GRACE 5.0

void worker_init(struct worker *worker, struct world *world, const struct rank_job *job,
                 const char *root_host)
{
    struct report_slots slots = report_slots_for(world->size);
    *worker = (struct worker){
        .world = world,
        .job = job,
        .slots = slots,
        .root_host = root_host,
        .timeout = report_slots_timeout(&slots, job->rank_timeout),
        .woke_at = -CATCHING_UP,
        .began = clock_seconds(),
        .routine_at = slots.routine * world->rank / world->size,
        .eager_until = EAGER_FOR,
        .busy_before = clock_busy_seconds(),
    };
    mailbox_init(&worker->mailbox);
    executor_start(&worker->executor, job, &worker->mailbox);
    worker->slot_at = report_slots_next(&slots, world->rank, 0);
}

void worker_clear(struct worker *worker)
{
    executor_join(&worker->executor);
    mailbox_clear(&worker->mailbox);
}

static bool obey_orders(struct worker *worker, double now)
{
    struct buffer message = {0};
    unsigned sender;
    bool going = true;
    while (going && world_receive(worker->world, CHANNEL_ORDERS, &message, &sender)) {
        struct root_order order = order_read(&message);
        worker->heard_root_at = now;
        switch (order.verb) {
        case VERB_BATCH:
            mailbox_give(&worker->mailbox, order.batch);
            worker->eager_until = 0;
            break;
        case VERB_FORGET:
        case VERB_TEAM:
            worker->job->obey(worker->job->context, &order);
            break;
        case VERB_YIELD:
        case VERB_DROP:
            mailbox_recall(&worker->mailbox, order.serial, order.verb == VERB_YIELD);
            break;
        case VERB_ALIVE:
            break;
        case VERB_STOP:
            mailbox_stop(&worker->mailbox);
            break;
        case VERB_END:
            worker->status = order.status;
            going = false;
            break;
        }
    }
    buffer_clear(&message);
    return going;
}

/* Returns the least urgency of news that the rank may report now. A slot cannot be saved for
 * later. */
static enum urgency use_slot(struct worker *worker, double now)
{
    if (now < worker->slot_at)
        return URGENCY_VITAL;
    worker->slot_at = report_slots_next(&worker->slots, worker->world->rank, now);
    if (now < worker->routine_at)
        return URGENCY_PRESSING;
    worker->routine_at = now + worker->slots.routine;
    return URGENCY_ROUTINE;
}

static void report_news(struct worker *worker, double now)
{
    enum urgency least = use_slot(worker, now);

    /* The other ranks should start saving now, and not when this one has finished. */
    bool newly_signalled = !worker->signalled && stop_signal() != 0;
    if (newly_signalled) {
        worker->signalled = true;
        mailbox_stop(&worker->mailbox);
    }

    struct buffer message = {0};
    struct report report = {0};
    bool has_news = mailbox_take_news(&worker->mailbox, least, &message, &report);
    if (!has_news && !newly_signalled && least > URGENCY_ROUTINE)
        return;
    report.progressed = executor_has_progressed(&worker->executor) || has_news;
    report.signal = stop_signal();
    report.busy = clock_busy_seconds() - worker->busy_before;
    worker->busy_before += report.busy;
    report_write(&report, &message);
    world_send(worker->world, WORLD_ROOT, CHANNEL_REPORTS, &message);
    worker->reported_last = report.last;
    if (report.wants_work || report.laid_down != 0 || report.last)
        worker->eager_until = now + EAGER_FOR;
}

/* No work is recorded without the root, so the job had better be started again. */
static void watch_root(struct worker *worker, double now)
{
    double silence = now - fmax(worker->heard_root_at, worker->woke_at);
    double limit = root_silence_limit(worker->timeout);
    if (worker->reported_last && !worker->orphaned)
        limit = fmax(limit, worker->job->finish_seconds);
    if (!worker->orphaned && silence > limit) {
        worker->orphaned = true;
        mailbox_stop(&worker->mailbox);
    } else if (worker->orphaned && silence > limit + ORPHANS_GRACE) {
        note("stopped, since rank 0 on %s has been silent for %s; %s", worker->root_host,
             duration_format(silence).text, worker->job->orphan_advice);
        world_abort(worker->world, worker->job->orphan_status);
    }
}

bool worker_turn(struct worker *worker)
{
    double now = clock_seconds() - worker->began;
    double pause = worker->timeout / 4; /* too short for the root to have given up on this rank */
    if (now - worker->turned_at > pause)
        worker->woke_at = now;
    worker->turned_at = now;
    if (!obey_orders(worker, now))
        return false;
    if (now >= worker->woke_at + CATCHING_UP)
        worker->mailbox.sure_until = worker->began + now + pause;
    if (worker->world->rank != WORLD_ROOT)
        watch_root(worker, now);
    if (!worker->reported_last)
        report_news(worker, now);
    return true;
}

void worker_rest(struct worker *worker, double seconds)
{
    double now = clock_seconds() - worker->began;
    bool eager = worker->world->rank != WORLD_ROOT && now < worker->eager_until;
    bool awaits_slot = worker->slots.round > 0 && !worker->reported_last;
    seconds = fmin(seconds, eager ? EAGER_SLEEP : LAZY_SLEEP);
    if (awaits_slot)
        seconds = fmin(seconds, worker->slot_at - now);
    mailbox_await_news(&worker->mailbox, awaits_slot ? URGENCY_VITAL : URGENCY_PRESSING,
                       world_patience(worker->world, seconds));
}
