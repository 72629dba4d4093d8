#include "cluster/workload/survey.h"

#include "base/memory.h"
#include "base/note.h"
#include "checkpoint/proof_folder.h"
#include "computation/number.h"
#include "record/facts.h"
#include "table/joined_rows.h"
#include "table/row_proof.h"

#include <stdlib.h>
#include <string.h>

/* Each number has four bits for these. */
enum mark {
    MARK_SEEN = 1,
    MARK_DONE = 2,
    MARK_FOREIGN = 4, /* it belongs to another shard */
};

static bool has_mark(const struct survey *survey, size_t index, enum mark mark)
{
    return (((unsigned)survey->marks[index / 2] >> (index % 2 * 4)) & mark) != 0;
}

static void set_mark(struct survey *survey, size_t index, enum mark mark)
{
    survey->marks[index / 2] |= (uint8_t)(mark << (index % 2 * 4));
}

static bool find(const struct survey *survey, struct modulus number, size_t *index)
{
    const uint32_t *found = bsearch(&number.exponent, survey->exponents, survey->count,
                                    sizeof number.exponent, exponent_compare);
    *index = found != NULL ? (size_t)(found - survey->exponents) : 0;
    return found != NULL;
}

static void mark_if_foreign(void *context, size_t index, unsigned shard)
{
    struct survey *survey = context;
    if (shard != survey->shard.index) {
        set_mark(survey, index, MARK_FOREIGN);
        survey->summary.total--;
    }
}

void survey_init(struct survey *survey, struct cost_model *model, struct shard shard,
                 const char *table)
{
    *survey = (struct survey){model, table, .shard = shard};
    survey->exponents = set_list_exponents(&model->agenda.work.set, &survey->count);
    survey->marks = memory_allocate(survey->count / 2 + 1, 1);
    survey->has_proofs = table != NULL && proof_folder_exists(table);
    survey->summary.total = survey->count;
    if (shard.parts > 1)
        shard_deal(shard.parts, survey->exponents, survey->count, mark_if_foreign, survey);
}

void survey_clear(struct survey *survey)
{
    free(survey->exponents);
    free(survey->marks);
    free(survey->distant_proofs);
    text_pool_clear(&survey->names);
    summary_clear(&survey->summary);
}

/* Rows */

/* Sets the record's `proof_file`. Returns the table that has it, if that is not the run's own. */
static const char *find_proof(const struct survey *survey, struct record *record,
                              char *const *tables, size_t count)
{
    row_proof_inspect(survey->table, record);
    enum proof_file_state own = record->proof_file;
    for (size_t i = 0; own != PROOF_FILE_NAMED && i < count; i++) {
        row_proof_inspect(tables[i], record);
        if (record->proof_file == PROOF_FILE_NAMED)
            return tables[i];
    }
    record->proof_file = own;
    return NULL;
}

static void keep_for_work(struct survey *survey, const struct record *record,
                          const char *table_with_proof)
{
    agenda_put(&survey->model->agenda, record);
    if (table_with_proof == NULL)
        return;
    survey->distant_proofs = memory_grow(survey->distant_proofs, survey->distant_count,
                                         &survey->distant_capacity, sizeof *survey->distant_proofs);
    survey->distant_proofs[survey->distant_count++] = (struct distant_proof){
        record->number.exponent, text_pool_keep(&survey->names, table_with_proof)};
}

/* A number is done unless it needs a step, or the input gives it a new factor. `tables` are those
 * that have rows for it. */
static void judge(struct survey *survey, size_t index, const struct request *request,
                  struct record *record, char *const *tables, size_t count)
{
    bool is_own = !has_mark(survey, index, MARK_FOREIGN);
    bool gains = agenda_add_given(request, record);
    if (!is_own && survey->has_proofs && record_proof(record) != NULL)
        record->proof_file = PROOF_FILE_NAMED; /* the task that owns it will check that */
    struct steps steps;
    steps_needed(request, record, &steps);
    const char *table_with_proof = NULL;
    if (is_own && survey->has_proofs &&
        (proof_is_wanted(&request->goal->test.proof) ||
         (steps.count > 0 && record_proof(record) != NULL))) {
        table_with_proof = find_proof(survey, record, tables, count);
        steps_needed(request, record, &steps);
    }
    bool is_done = !gains && steps.count == 0;
    if (is_done)
        set_mark(survey, index, MARK_DONE);
    if (is_own && is_done) {
        struct outcome shown = row_finding(record);
        summary_add(&survey->summary, &shown);
        survey->summary.earlier++;
        survey->earlier_seconds += cost_of(survey->model, record->number.exponent).seconds;
    } else if (is_own) {
        keep_for_work(survey, record, table_with_proof);
    }
}

static bool take_record(struct survey *survey, struct record *record, char *const *tables,
                        size_t count, struct failure *failure)
{
    struct agenda *agenda = &survey->model->agenda;
    struct modulus number = record->number;
    size_t index;
    if (number.family != agenda->goal.family) {
        return fail(failure, STATUS_USAGE, "%s belongs in a table of 'llsweep %s'",
                    number_name(number).text, number.family == FAMILY_FERMAT ? "fermat" : "sweep");
    }
    if (!find(survey, number, &index))
        return true;
    struct request request = agenda_request(agenda, number.exponent);
    if (!has_mark(survey, index, MARK_FOREIGN) && !steps_are_possible(&request, record, failure))
        return false;
    survey->has_repeats |= has_mark(survey, index, MARK_SEEN);
    set_mark(survey, index, MARK_SEEN);
    if (!survey->has_repeats)
        judge(survey, index, &request, record, tables, count);
    return true;
}

bool survey_take_row(void *context, struct record *record, struct failure *failure)
{
    return take_record(context, record, NULL, 0, failure);
}

static void begin_again(struct survey *survey)
{
    uint64_t total = survey->summary.total;
    summary_clear(&survey->summary);
    survey->summary = (struct summary){.total = total};
    survey->earlier_seconds = 0;
    survey->has_repeats = false;
    agenda_forget(&survey->model->agenda);
    for (size_t i = 0; i <= survey->count / 2; i++)
        survey->marks[i] &= MARK_FOREIGN | MARK_FOREIGN << 4;
}

/* A damaged line is skipped, so its number is computed again. The same goes for a whole table that
 * cannot be read. */
static bool add_table(struct joined_rows *rows, const char *path, struct failure *failure)
{
    struct table_reader reader;
    if (table_reader_open(&reader, path, READ_ANY_SIZE | READ_QUIETLY, failure))
        joined_rows_add(rows, &reader);
    bool added = !reader.lines.failed;
    table_reader_close(&reader);
    return added;
}

bool survey_join(struct survey *survey, const struct table_list *tables, size_t needed,
                 const char *folder, struct failure *failure)
{
    begin_again(survey);
    struct joined_rows rows;
    joined_rows_init(&rows, folder);
    bool good = true;
    for (size_t i = 0; good && i < tables->count; i++) {
        /* proof_folder_exists would have each task of an array look at every proof. */
        survey->has_proofs |= file_may_exist(proof_folder(tables->paths[i]).text);
        if (add_table(&rows, tables->paths[i], failure))
            continue;
        good = i >= needed;
        if (good)
            note("warning: going on without a shard: %s", failure->message);
    }
    while (good && joined_rows_next(&rows)) {
        good = take_record(survey, &rows.record, rows.sources, rows.source_count, failure) ||
               fail(failure, failure->status, "%s: %s; choose another output", rows.sources[0],
                    failure->message);
    }
    good = good && sorter_check(rows.sorter, failure);
    joined_rows_clear(&rows);
    return good;
}

/* Findings */

bool survey_owns(const struct survey *survey, struct modulus number, bool *is_done)
{
    size_t index;
    bool owns = find(survey, number, &index) && !has_mark(survey, index, MARK_FOREIGN);
    *is_done = owns && has_mark(survey, index, MARK_DONE);
    return owns;
}

struct shard_tally {
    const struct survey *survey;
    struct task_progress *tasks;
    double *costs;
};

static void tally_number(void *context, size_t index, unsigned shard)
{
    struct shard_tally *tally = context;
    double exponent = tally->survey->exponents[index], cost = exponent * exponent;
    bool is_done = has_mark(tally->survey, index, MARK_DONE);
    tally->tasks[shard].total++;
    tally->tasks[shard].left += !is_done;
    tally->tasks[shard].fraction += is_done ? cost : 0;
    tally->costs[shard] += cost;
}

struct task_progress *survey_shards(const struct survey *survey)
{
    unsigned parts = survey->shard.parts;
    struct shard_tally tally = {survey, memory_allocate(parts, sizeof *tally.tasks),
                                memory_allocate(parts, sizeof *tally.costs)};
    shard_deal(parts, survey->exponents, survey->count, tally_number, &tally);
    for (unsigned i = 0; i < parts; i++)
        tally.tasks[i].fraction = tally.costs[i] > 0 ? tally.tasks[i].fraction / tally.costs[i] : 1;
    free(tally.costs);
    return tally.tasks;
}

uint32_t *survey_take_exponents(struct survey *survey, size_t *count)
{
    uint32_t *exponents = survey->exponents;
    *count = 0;
    for (size_t i = 0; i < survey->count; i++) {
        if (!has_mark(survey, i, MARK_DONE | MARK_FOREIGN))
            exponents[(*count)++] = exponents[i];
    }
    survey->exponents = NULL;
    survey->count = 0;
    return exponents;
}
