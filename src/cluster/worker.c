#include "cluster/worker.h"

#include "base/clock.h"
#include "cluster/stop.h"
#include "store/checkpoint.h"

/* An answer usually comes at once. After that, only a stop is urgent, and it has a second. */
#define EAGER_SLEEP 0.002
#define EAGER_FOR 0.1
#define LAZY_SLEEP 0.025

void worker_init(struct worker *worker, struct world *world, const struct sweep_settings *settings,
                 const struct engine_request *request, const struct seat *seat)
{
    double now = clock_seconds();
    *worker = (struct worker){.world = world, .table = settings->output, .expecting_since = now};
    /* Ranks take turns to report, so that the root is never swamped. */
    worker->report_at = now + schedule_report_interval(world->size) * world->rank / world->size;
    executor_start(&worker->executor, settings, request, seat);
}

void worker_clear(struct worker *worker)
{
    executor_clear(&worker->executor);
    if (worker->table != NULL && (worker->removed_any || worker->world->rank == WORLD_ROOT))
        checkpoint_tidy(worker->table);
}

static bool obey_orders(struct worker *worker)
{
    struct buffer message = {0};
    unsigned sender;
    bool going = true;
    while (going && world_receive(worker->world, CHANNEL_ORDERS, &message, &sender)) {
        struct root_order order = order_read(&message);
        switch (order.verb) {
        case VERB_BATCH:
            executor_give(&worker->executor, order.batch);
            worker->expecting_since = 0;
            break;
        case VERB_FORGET:
            checkpoint_remove(worker->table, order.number);
            worker->removed_any = true;
            break;
        case VERB_STOP:
            executor_stop(&worker->executor);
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

static void report_news(struct worker *worker)
{
    double now = clock_seconds();
    bool due = now >= worker->report_at;
    while (worker->report_at <= now)
        worker->report_at += schedule_report_interval(worker->world->size);

    /* The other ranks should start saving now, and not when this one has finished. */
    bool newly_signalled = !worker->signalled && stop_signal() != 0;
    if (newly_signalled) {
        worker->signalled = true;
        executor_stop(&worker->executor);
    }

    struct buffer message = {0};
    struct report report = {0};
    if (!executor_take_news(&worker->executor, due, &message, &report) && !newly_signalled)
        return;
    report.signal = stop_signal();
    report_write(&report, &message);
    world_send(worker->world, WORLD_ROOT, CHANNEL_REPORTS, &message);
    worker->reported_last = report.last;
    if (report.hungry || report.last)
        worker->expecting_since = now;
}

bool worker_turn(struct worker *worker)
{
    if (!obey_orders(worker))
        return false;
    if (!worker->reported_last)
        report_news(worker);
    return true;
}

double worker_patience(const struct worker *worker)
{
    bool eager =
        worker->world->rank != WORLD_ROOT && clock_seconds() - worker->expecting_since < EAGER_FOR;
    return eager ? EAGER_SLEEP : LAZY_SLEEP;
}
