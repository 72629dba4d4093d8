#include "cluster/rank/task.h"

#include "base/clock.h"
#include "base/memory.h"
#include "checkpoint/checkpoint.h"
#include "checkpoint/stage_one_folder.h"
#include "cluster/node/stop.h"
#include "cluster/rank/proving.h"
#include "primality/jacobi.h"
#include "primality/test_loop.h"
#include "search/parts.h"
#include "search/search.h"
#include "table/table_list.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A search may find a factor and end at any time, so its time left is unknown. If its batch is
 * longer than this many times `lead`, the rank asks for more only when the batch has ended. */
#define PREDICTABLE_LEADS 8

/* Seconds of work below which running it again is as quick as saving it. */
#define WORTH_SAVING 0.5

struct rank_task {
    struct task_context *context;
    const struct batch *batch;
    struct checkpoint_writer writer; /* without a table there are no checkpoints */
    struct proving proving;
    double longest_gap;
    double began;
    double save_at;
    double worked; /* model seconds reported so far */
    size_t ended;  /* how many numbers have ended */
    bool restored; /* a checkpoint was loaded since the last poll */
    bool asked;
    bool cut_short; /* a stop interrupted the work on a proof */

    /* After this, no row or checkpoint may get past stage 1, or the next run would not keep it. */
    bool failed_to_keep_stage_one;
};

static void post(struct rank_task *task, enum event_kind kind, struct modulus number,
                 const char *text)
{
    struct event event = {.kind = kind, .step = task->batch->step, .text = text};
    event.outcome.number = number;
    mailbox_post_event(task->context->mailbox, event);
}

static void post_failure(struct rank_task *task, const struct failure *failure)
{
    struct event event = {EVENT_FAILURE, .text = failure->message, .error = failure->error};
    mailbox_post_event(task->context->mailbox, event);
}

/* Progress */

static void ask_once(struct rank_task *task)
{
    if (!task->asked && !mailbox_is_stopping(task->context->mailbox))
        mailbox_ask_for_work(task->context->mailbox);
    task->asked = true;
}

static void advance(struct rank_task *task, double worked)
{
    const struct batch *batch = task->batch;
    double gained = fmin(worked, batch->seconds) - task->worked;
    if (gained > 0) {
        mailbox_post_progress(task->context->mailbox, gained, task->restored ? gained : 0);
        task->worked += gained;
    }
    task->restored = false;
    double lead = task->context->lead;
    bool predictable = !step_is_search(&batch->step) || batch->seconds < PREDICTABLE_LEADS * lead;
    if (predictable && batch->seconds - task->worked <= lead)
        ask_once(task);
}

static double seconds_worked(const struct rank_task *task, size_t in_hand, double fraction)
{
    const struct batch *batch = task->batch;
    if (step_is_search(&batch->step))
        return fmin(clock_seconds() - task->began, 0.99 * batch->seconds);
    double numbers_done = (double)task->ended + fraction * (double)in_hand;
    return batch->seconds * numbers_done / (double)batch->count;
}

/* The supervisor's functions */

static enum directive on_poll(void *context, const struct modulus *numbers, size_t count,
                              double fraction)
{
    (void)numbers;
    struct rank_task *task = context;
    pulse_beat(&task->context->pulse, task->longest_gap);
    if (mailbox_is_stopping(task->context->mailbox) || task->failed_to_keep_stage_one)
        return DIRECTIVE_STOP;
    advance(task, seconds_worked(task, count, fraction));
    double now = clock_seconds();
    if (task->writer.table == NULL || now < task->save_at)
        return DIRECTIVE_CONTINUE;
    task->save_at = now + task->context->settings->checkpoint_every;
    proving_save(&task->proving);
    return DIRECTIVE_SAVE;
}

static void on_show(void *context, const struct test_progress *progress)
{
    mailbox_post_test(((struct rank_task *)context)->context->mailbox, *progress);
}

static void on_interim(void *context, const struct outcome *outcome)
{
    mailbox_post_event(((struct rank_task *)context)->context->mailbox,
                       (struct event){EVENT_INTERIM, .outcome = *outcome});
}

/* The parts of a search all read the snapshot of the whole, and may do so at the same time. */
static bool is_shared(const struct rank_task *task, const struct snapshot *snapshot)
{
    return task->batch->step.searching.part > 0 && parts_label_of(snapshot).parts == 0;
}

/* Whether to tell the user that the work resumes. When parts share a snapshot, only the first does
 * so, which for P-1 is part 0. */
static bool is_news(const struct rank_task *task, const struct snapshot *snapshot)
{
    return snapshot->done < snapshot->total &&
           (!is_shared(task, snapshot) ||
            (snapshot->method == METHOD_TRIAL && task->batch->step.searching.part == 1));
}

static void post_resumption(struct rank_task *task, const struct snapshot *snapshot)
{
    char text[96];
    if (!method_is_search(snapshot->method)) {
        snprintf(text, sizeof text, "resumes at iteration %" PRIu64 " of %" PRIu64, snapshot->done,
                 snapshot->total);
    } else {
        snprintf(text, sizeof text, "resumes its search for a factor (%s)",
                 method_name(snapshot->method));
    }
    post(task, EVENT_CHECKPOINT, snapshot->number, is_news(task, snapshot) ? text : NULL);
}

static bool set_aside(struct rank_task *task, const struct snapshot *snapshot, unsigned age,
                      const char *reason)
{
    if (!mailbox_holds_work(task->context->mailbox))
        return false;
    struct path path = checkpoint_set_aside(task->writer.table, snapshot, age);
    if (path.text[0] == '\0')
        return false;
    struct buffer text = {0};
    buffer_print(&text, "a checkpoint %s, and is set aside as %s", reason, path.text);
    post(task, EVENT_WARNING, snapshot->number, text.text);
    post(task, EVENT_CHECKPOINT, snapshot->number, NULL);
    buffer_clear(&text);
    return true;
}

static bool on_reject(void *context, const struct snapshot *snapshot, unsigned age)
{
    return set_aside(context, snapshot, age, "has a verified term that is wrong");
}

/* A checkpoint from a faulty rank is not used, unless it is of a test with the Gerbicz check. What
 * that check has accepted is right, whoever computed it. */
static bool must_begin_afresh(const struct rank_task *task, const struct snapshot *snapshot)
{
    return task->batch->afresh && !method_has_proof(snapshot->method);
}

static bool on_restore(void *context, struct snapshot *snapshot, unsigned age)
{
    struct rank_task *task = context;
    pulse_beat(&task->context->pulse, task->longest_gap);
    /* Taking over lists the number's folder, which thousands of parts may share. So a part does it
     * only if another rank may still be writing its checkpoint. */
    bool may_have_other_writer = !search_is_in_parts(&task->batch->step.searching) ||
                                 (task->batch->taken_over && !is_shared(task, snapshot));
    if (age == 0 && may_have_other_writer && mailbox_holds_work(task->context->mailbox))
        checkpoint_take_over(task->writer.table, snapshot);
    if (must_begin_afresh(task, snapshot)) {
        while (set_aside(task, snapshot, 0, "comes from a rank whose checks kept failing"))
            continue;
        return false;
    }
    struct failure warning = {0};
    bool found = checkpoint_load(task->writer.table, snapshot, age, &warning);
    bool damaged = warning.message[0] != '\0';
    if (damaged)
        post(task, EVENT_WARNING, snapshot->number, warning.message);
    if (found) {
        post_resumption(task, snapshot);
    } else if (damaged) {
        post(task, EVENT_CHECKPOINT, snapshot->number, NULL);
    }
    task->restored = task->restored || found;
    return found;
}

static void on_save(void *context, const struct snapshot *snapshot)
{
    struct rank_task *task = context;
    struct failure failure;
    if (task->failed_to_keep_stage_one)
        return;
    task->writer.hurried = stop_signal() != 0;
    pulse_beat(&task->context->pulse, task->longest_gap);
    if (checkpoint_save(&task->writer, snapshot, &failure)) {
        post(task, EVENT_CHECKPOINT, snapshot->number, NULL);
    } else {
        post_failure(task, &failure);
    }
    /* Counted from now, so that a slow disk leaves time for computing. */
    task->save_at = clock_seconds() + task->context->settings->checkpoint_every;
}

static void on_finish(void *context, const struct outcome *outcome)
{
    struct rank_task *task = context;
    const struct batch *batch = task->batch;
    if (task->failed_to_keep_stage_one)
        return;
    on_show(task, &(struct test_progress){0});
    if (proof_power_for(&batch->step.proof, outcome->number) > 0) {
        task->cut_short = !proving_prove(&task->proving, outcome) || task->cut_short;
    } else {
        struct event event = {.kind = EVENT_OUTCOME, .step = batch->step, .outcome = *outcome};
        mailbox_post_event(task->context->mailbox, event);
    }
    task->ended++;
}

static void on_discard(void *context, const struct snapshot *snapshot)
{
    struct rank_task *task = context;
    if (mailbox_holds_work(task->context->mailbox))
        checkpoint_discard(task->writer.table, snapshot);
}

static const char *on_known_factors(void *context, struct modulus number)
{
    const struct batch *batch = ((struct rank_task *)context)->batch;
    const char *text = batch->factors;
    for (size_t i = 0; text != NULL && batch->exponents[i] != number.exponent; i++)
        text += strlen(text) + 1;
    return text != NULL && text[0] != '\0' ? text : NULL;
}

static void on_keep(void *context, struct kept_label label, const mpz_t residue)
{
    proving_keep(&((struct rank_task *)context)->proving, label, residue);
}

static bool on_recall(void *context, struct kept_label label, mpz_t residue)
{
    return proving_recall(&((struct rank_task *)context)->proving, label, residue);
}

/* The tasks of an array share one folder, since the next array may deal the numbers otherwise. */
static struct path whole_table(const struct sweep_settings *settings)
{
    return settings->in_array
               ? shard_whole(settings->output, settings->shard.index, settings->shard.parts)
               : path_print("%s", settings->output);
}

static void on_keep_stage_one(void *context, struct modulus number, uint64_t b1, const mpz_t power)
{
    struct rank_task *task = context;
    struct failure failure;
    pulse_beat(&task->context->pulse, task->longest_gap);
    if (task->failed_to_keep_stage_one ||
        stage_one_save(&task->writer, whole_table(task->context->settings).text, number, b1, power,
                       &failure))
        return;
    task->failed_to_keep_stage_one = true;
    post_failure(task, &failure);
}

/* Most tables have no such folder, so a rank looks once, and not for each number. */
static bool may_have_stage_ones(struct task_context *context)
{
    if (!context->has_sought_stage_ones) {
        context->has_sought_stage_ones = true;
        context->has_found_stage_ones =
            file_may_exist(stage_one_folder(whole_table(context->settings).text).text);
    }
    return context->has_found_stage_ones || context->settings->goal.keep_stage_one;
}

static uint64_t on_recall_stage_one(void *context, struct modulus number, uint64_t most_b1,
                                    mpz_t power)
{
    struct rank_task *task = context;
    if (!may_have_stage_ones(task->context))
        return 0;
    struct failure warning;
    pulse_beat(&task->context->pulse, task->longest_gap);
    uint64_t b1 =
        stage_one_load(whole_table(task->context->settings).text, number, most_b1, power, &warning);
    if (warning.message[0] != '\0')
        post(task, EVENT_WARNING, number, warning.message);
    return b1;
}

static void on_abandon(void *context, struct modulus number, const char *reason)
{
    struct rank_task *task = context;
    post(task, EVENT_ABANDONED, number, reason);
    task->ended++;
}

static void on_warn(void *context, struct modulus number, const char *message)
{
    post(context, EVENT_MISTAKE, number, message);
}

/* Running */

static struct test_spec spec_of(const struct rank_task *task)
{
    const struct step *step = &task->batch->step;
    struct test_spec spec = step_test_spec(step, &task->context->settings->goal);
    spec.attempt = task->batch->attempt;
    /* A finished attempt gets no row until another attempt or a proof agrees with it. So its end is
     * saved, or a stop in between would lose it. */
    spec.save_last = ((step->twice || step->repeats) && task->batch->seconds >= WORTH_SAVING) ||
                     (proof_is_wanted(&spec.proof) && task->proving.costly);
    return spec;
}

static bool certify(struct rank_task *task, const struct modulus *numbers)
{
    for (; task->ended < task->batch->count; task->ended++) {
        if (on_poll(task, numbers, 1, 0) == DIRECTIVE_STOP ||
            !proving_certify(&task->proving, numbers[task->ended]))
            return false;
    }
    return true;
}

static bool take_step(struct rank_task *task, const struct modulus *numbers,
                      const struct supervisor *supervisor)
{
    const struct batch *batch = task->batch;
    const struct engine_request *request = task->context->request;
    if (step_is_search(&batch->step)) {
        return factor_run(&batch->step.searching, request, numbers, batch->count, supervisor) &&
               !task->failed_to_keep_stage_one;
    }
    if (batch->step.kind == STEP_CERTIFY)
        return certify(task, numbers);
    struct test_spec spec = spec_of(task);
    return test_run(&spec, request, numbers, batch->count, supervisor) && !task->cut_short;
}

static double longest_gap(const struct batch *batch)
{
    uint32_t first = batch->exponents[0], last = batch->exponents[batch->count - 1];
    struct modulus largest = {batch->family, first > last ? first : last};
    double search = step_is_search(&batch->step) ? batch->seconds : 0;
    return GAP_SAFETY_FACTOR * (jacobi_seconds(largest) + search);
}

static bool still_holds(void *mailbox)
{
    return mailbox_holds_work(mailbox);
}

/* Checks that checkpoints can be written. That is done before the first work worth saving, so that
 * a problem does not show only after that work. */
static bool can_save(struct rank_task *task, struct failure *failure)
{
    struct task_context *context = task->context;
    if (task->writer.table == NULL || context->has_probed || task->batch->seconds < WORTH_SAVING)
        return true;
    context->has_probed = true;
    return checkpoint_probe(&task->writer, failure);
}

void task_run(struct task_context *context, const struct batch *batch)
{
    struct rank_task task = {
        .context = context,
        .batch = batch,
        .writer = {context->settings->output, context->rank, still_holds,
                   .context = context->mailbox},
        .longest_gap = longest_gap(batch),
        .began = clock_seconds(),
    };
    task.save_at = task.began + context->settings->checkpoint_every;
    struct supervisor supervisor = {
        .context = &task,
        .poll = on_poll,
        .show = on_show,
        .interim = on_interim,
        .restore = task.writer.table != NULL ? on_restore : NULL,
        .save = task.writer.table != NULL ? on_save : NULL,
        .reject = on_reject,
        .discard = task.writer.table != NULL ? on_discard : NULL,
        .known_factors = on_known_factors,
        .keep = on_keep,
        .recall = on_recall,
        .keep_stage_one = context->settings->goal.keep_stage_one ? on_keep_stage_one : NULL,
        .recall_stage_one = task.writer.table != NULL ? on_recall_stage_one : NULL,
        .finish = on_finish,
        .abandon = on_abandon,
        .warn = on_warn,
    };
    task.proving = (struct proving){context->request,
                                    context->mailbox,
                                    batch,
                                    &supervisor,
                                    .costly = batch->seconds * ENGINE_MAX_LANES >=
                                              WORTH_SAVING * (double)batch->count,
                                    .rank_timeout = context->settings->rank_timeout};
    proving_init(&task.proving, &task.writer, context->settings->workspace);
    struct modulus *numbers = memory_allocate(batch->count, sizeof *numbers);
    for (size_t i = 0; i < batch->count; i++)
        numbers[i] = (struct modulus){batch->family, batch->exponents[i]};

    pulse_beat(&context->pulse, task.longest_gap);
    advance(&task, 0);
    struct failure failure;
    bool writable = can_save(&task, &failure);
    bool completed = writable && take_step(&task, numbers, &supervisor);
    on_show(&task, &(struct test_progress){0});
    if (!completed && task.writer.table != NULL)
        proving_save(&task.proving);
    proving_clear(&task.proving);
    if (!writable || !checkpoint_sync(&task.writer, &failure))
        post_failure(&task, &failure);
    if (completed) {
        advance(&task, batch->seconds);
        ask_once(&task);
    }
    free(numbers);
}
