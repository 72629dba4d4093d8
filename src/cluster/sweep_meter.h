/* How far a sweep has come and how long it has left, for the progress line and for `status`.
 *
 * Work is measured in model seconds (schedule/cost_model.h). The model may be wrong for this
 * machine, so the time left is scaled by how fast the ranks have really been so far. */
#ifndef LLSWEEP_CLUSTER_SWEEP_METER_H
#define LLSWEEP_CLUSTER_SWEEP_METER_H

#include "base/progress.h"
#include "cluster/protocol/message.h"
#include "cluster/workload/workload.h"
#include "schedule/schedule.h"

struct sweep_meter {
    const struct workload *workload;
    const struct schedule *schedule;
    const struct rank_info *rank_infos;
    struct test_progress *tests; /* the test that each rank is working on */

    double worked;    /* the work that the ranks have reported */
    double inherited; /* how much of `worked` was loaded from checkpoints */
    double expected;  /* what the busy ranks would have done if the model were right */
    double speed;     /* the model's speed for all busy ranks, since the last tick */

    /* Times by clock_seconds. */
    double began;
    double ticked_at;
    double tests_due_at; /* when the lines on long tests are next shown */
};

/* The meter borrows its arguments. The schedule must have its teams before the meter is used. */
void sweep_meter_init(struct sweep_meter *meter, const struct workload *workload,
                      const struct schedule *schedule, const struct rank_info *rank_infos,
                      double now);
void sweep_meter_clear(struct sweep_meter *meter);

void sweep_meter_hear(struct sweep_meter *meter, unsigned rank, const struct report *report);

/* Stops showing the test of a rank whose work has been taken back. */
void sweep_meter_forget_test(struct sweep_meter *meter, unsigned rank);

/* Call this on every turn of the root's loop. */
void sweep_meter_tick(struct sweep_meter *meter, double now);

/* Fills in everything except `running`, which only the caller knows. */
struct sweep_progress sweep_meter_read(const struct sweep_meter *meter);

/* Shows the progress line, and now and then a line for each long test. */
void sweep_meter_show(struct sweep_meter *meter, struct progress *progress, double now);

#endif
