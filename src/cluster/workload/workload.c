#include "cluster/workload/workload.h"

#include "base/memory.h"
#include "base/primes.h"
#include "checkpoint/checkpoint.h"
#include "checkpoint/handover.h"
#include "cluster/node/stop.h"
#include "cluster/workload/begun_searches.h"
#include "computation/number.h"
#include "record/facts.h"
#include "table/row_proof.h"

#include <stdlib.h>

static bool read_work(struct workload *workload, const struct sweep_settings *settings,
                      struct failure *failure)
{
    stop_catch_signals(true);
    bool read =
        work_read(&workload->model.agenda.work, settings->goal.family, &settings->work, failure);
    stop_catch_signals(false);
    if (!read && stop_signal() != 0)
        return fail(failure, STATUS_STOPPED, "stopped before the work list had been read");
    return read;
}

/* In a range an invalid start makes an undecided row, but for one exponent it is a mistake. */
static bool check_only_start(struct agenda *agenda, struct failure *failure)
{
    const struct set *set = &agenda->work.set;
    const struct span *named = set->named.items;
    if (set->ranges.count > 0 || set->named.count != 1 || named->first != named->last)
        return true;
    struct modulus number = set_number(set, named->first);
    struct steps steps;
    agenda_steps(agenda, number.exponent, &steps);
    for (size_t i = 0; i < steps.count; i++) {
        struct test_spec spec = step_test_spec(&steps.at[i], &agenda->goal);
        if (steps.at[i].kind == STEP_SETTLE && !test_check_start(&spec, number, failure))
            return false;
    }
    return true;
}

/* A range that is too large is refused before it is sieved, which takes time and memory too. */
static bool check_top_of_ranges(const struct set *set, const struct capacity *capacity,
                                struct failure *failure)
{
    if (set->ranges.count == 0)
        return true;
    struct span top = set->ranges.items[set->ranges.count - 1];
    while (top.last > top.first && !is_prime(top.last))
        top.last--;
    return capacity_check(capacity, &top.last, 1, NULL, failure);
}

/* What the tables have */

struct leftover_search {
    struct workload *workload;
    const char *table;
};

static void note_leftover(void *context, struct modulus number)
{
    const struct leftover_search *search = context;
    struct workload *workload = search->workload;
    bool is_done;
    if (!survey_owns(&workload->survey, number, &is_done))
        return;
    begun_searches_honour(&workload->model.agenda, search->table, number);
    workload->leftovers = memory_grow(workload->leftovers, workload->leftover_count,
                                      &workload->leftover_capacity, sizeof *workload->leftovers);
    workload->leftovers[workload->leftover_count++] =
        (struct leftover){number.exponent, is_done, search->table};
}

static void find_leftovers(struct workload *workload)
{
    const struct table_list *with_checkpoints = &workload->related.with_checkpoints;
    for (size_t i = 0; i <= with_checkpoints->count; i++) {
        struct leftover_search search = {workload, i == 0 ? workload->output
                                                          : with_checkpoints->paths[i - 1]};
        checkpoint_list_numbers(search.table, workload->model.agenda.goal.family, note_leftover,
                                &search);
    }
}

static bool read_tables(struct workload *workload, const struct sweep_settings *settings,
                        struct failure *failure)
{
    struct survey *survey = &workload->survey;
    struct related_tables *related = &workload->related;
    related_tables_find(related, settings, table_is_new(workload->table));
    if (!table_scan(workload->table, survey_take_row, survey, failure) ||
        ((survey->has_repeats || related->has_other_rows) &&
         !survey_join(survey, &related->sources, related->needed,
                      path_folder(workload->output).text, failure)))
        return false;
    agenda_settle(&workload->model.agenda);
    find_leftovers(workload);
    if (settings->in_array)
        related->array.tasks = survey_shards(survey);
    return true;
}

bool workload_init(struct workload *workload, const struct sweep_settings *settings,
                   const struct engine_request *request, const struct rank_info *rank_infos,
                   unsigned rank_count, struct failure *failure)
{
    *workload = (struct workload){{*request, .agenda.goal = settings->goal},
                                  .output = settings->output,
                                  .workspace = settings->workspace};
    const struct set *set = &workload->model.agenda.work.set;
    struct capacity capacity = {&workload->model, rank_infos, rank_count};
    workload->model.request.memory_bytes = capacity_usual_share(&capacity);
    if (!read_work(workload, settings, failure) ||
        !check_only_start(&workload->model.agenda, failure) ||
        !check_top_of_ranges(set, &capacity, failure)) {
        return false;
    }
    struct survey *survey = &workload->survey;
    survey_init(survey, &workload->model, settings->shard, workload->output);
    workload->table = table_open(workload->output, failure);
    if (workload->table == NULL ||
        (workload->output != NULL && !read_tables(workload, settings, failure)))
        return false;
    workload->exponents = survey_take_exponents(survey, &workload->count);
    workload->summary = survey->summary;
    survey->summary = (struct summary){0};
    return capacity_check_searches(&capacity, workload->exponents, workload->count, failure) &&
           capacity_check(&capacity, workload->exponents, workload->count, &workload->unfit,
                          failure) &&
           (settings->workspace == NULL ||
            capacity_check_disk(&capacity, workload->exponents, workload->count,
                                settings->workspace, failure));
}

static bool fetch_checkpoints(struct workload *workload, struct failure *failure)
{
    for (size_t i = 0; i < workload->leftover_count; i++) {
        const struct leftover *leftover = &workload->leftovers[i];
        struct modulus number = cost_number(&workload->model, leftover->exponent);
        if (leftover->table != workload->output &&
            !checkpoint_hand_over(leftover->table, workload->output, number, failure))
            return false;
    }
    return true;
}

static bool fetch_proofs(struct workload *workload, struct failure *failure)
{
    for (size_t i = 0; i < workload->survey.distant_count; i++) {
        const struct distant_proof *proof = &workload->survey.distant_proofs[i];
        const struct test_result *proved =
            record_proof(agenda_peek(&workload->model.agenda, proof->exponent));
        if (proved != NULL &&
            !row_proof_copy(proof->table, workload->output, &proved->outcome, failure) &&
            failure->status != STATUS_DONE)
            return false;
    }
    return true;
}

bool workload_begin(struct workload *workload, struct failure *failure)
{
    if (!table_begin(workload->table, workload->count > 0, failure) ||
        !fetch_checkpoints(workload, failure) || !fetch_proofs(workload, failure))
        return false;
    if (workload->output != NULL)
        related_tables_announce(&workload->related, workload->count > 0);
    return true;
}

void workload_clear(struct workload *workload)
{
    table_close(workload->table);
    survey_clear(&workload->survey);
    related_tables_clear(&workload->related);
    summary_clear(&workload->summary);
    cost_model_clear(&workload->model);
    free(workload->exponents);
    free(workload->leftovers);
    free(workload->unfit.items);
}
