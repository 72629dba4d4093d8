#include "base/count.h"
#include "base/memory.h"
#include "base/note.h"
#include "checkpoint/proof_folder.h"
#include "checkpoint/stage_one_folder.h"
#include "cli/command.h"
#include "provenance/run_log.h"
#include "record/facts.h"
#include "table/progress_file.h"
#include "table/row_proof.h"
#include "table/table_file.h"
#include "table/table_list.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char help[] =
    "Usage: llsweep merge CSV... -o CSV\n"
    "Joins tables, such as the shards of a job array, into one sorted table. Rows of\n"
    "the same number become one row with all their results. If two rows disagree, it\n"
    "shows both and writes nothing.\n"
    "\n"
    "The files beside the tables are merged too: proofs are linked or copied into\n"
    "CSV.proofs/, kept results of P-1's stage 1 into CSV.stage1/, and the records of\n"
    "runs go into CSV.runs.\n"
    "\n"
    "Options:\n"
    "  -o, --output CSV        the merged table; if it exists, its rows are merged\n"
    "                          in too\n"
    "\n"
    "Examples:\n"
    "  llsweep merge shard-*.csv -o table.csv\n";

/* `native` tells whether the table was in our own form. */
static bool add_table(struct collation *collation, const char *path, bool *native,
                      struct failure *failure)
{
    struct table_reader reader;
    struct progress_file unfinished;
    if (table_reader_open(&reader, path, 0, failure))
        collation_add_table(collation, &reader);
    bool added = table_reader_conclude(&reader);
    if (added && reader.lines.guessed)
        note("%s is not UTF-8; its text is taken for Windows-1252", path);
    if (added && progress_file_read(path, &unfinished))
        note("the sweep of %s has not finished", path);
    *native = table_reader_is_native(&reader);
    table_reader_close(&reader);
    return added;
}

static bool is_output(const char *path, const struct table_file *output)
{
    struct path resolved;
    return realpath(path, resolved.text) != NULL && strcmp(resolved.text, output->path.text) == 0;
}

/* The proofs of the merged table's rows, from wherever they are. */
struct proof_gathering {
    const char *output;
    const char **sources; /* the tables that have a folder of proofs */
    size_t source_count;
    uint64_t found, missing;
    struct failure failure; /* its status is STATUS_DONE while all is well */
};

static void gather_proof(void *context, const struct record *record)
{
    struct proof_gathering *gathering = context;
    const struct test_result *proved = record_proof(record);
    if (proved == NULL)
        return;
    bool found = false;
    for (size_t i = 0;
         !found && i < gathering->source_count && gathering->failure.status == STATUS_DONE; i++) {
        found = row_proof_copy(gathering->sources[i], gathering->output, &proved->outcome,
                               &gathering->failure);
    }
    gathering->found += found;
    gathering->missing += !found && !proved->outcome.proof.certified;
}

static bool gather_proofs(const char *output, const struct word_list *inputs,
                          struct failure *failure)
{
    struct proof_gathering gathering = {
        output, .sources = memory_allocate(inputs->count + 1, sizeof(char *))};
    for (size_t i = 0; i <= inputs->count; i++) {
        const char *table = i == 0 ? output : inputs->items[i - 1];
        if (proof_folder_exists(table))
            gathering.sources[gathering.source_count++] = table;
    }
    bool good =
        gathering.source_count == 0 || table_read(output, gather_proof, &gathering, failure);
    free(gathering.sources);
    if (good && gathering.failure.status != STATUS_DONE) {
        return fail(failure, STATUS_FAILED, "%s; the same command goes on from here",
                    gathering.failure.message);
    }
    if (gathering.missing > 0) {
        note("warning: the proof of %" PRIu64 " row%s is missing or damaged", gathering.missing,
             count_plural(gathering.missing));
    }
    if (!good || gathering.found == 0)
        return good;
    struct path folder = proof_folder(output);
    note("%s has %" PRIu64 " proof%s", folder.text, gathering.found, count_plural(gathering.found));
    return folder_sync(folder.text) || file_failure(failure, "sync", folder.text);
}

/* Those of an array's shards lie with the array's whole table. */
static bool gather_stage_ones(const char *output, const struct word_list *inputs,
                              struct failure *failure)
{
    uint64_t count = 0;
    struct path last_owner = {""};
    for (size_t i = 0; i < inputs->count; i++) {
        struct path owner = shard_owner(inputs->items[i]);
        bool is_new = owner.text[0] != '\0' && strcmp(owner.text, last_owner.text) != 0;
        if (!stage_one_gather(inputs->items[i], output, &count, failure) ||
            (is_new && !stage_one_gather(owner.text, output, &count, failure))) {
            return fail(failure, STATUS_FAILED, "%s; the same command goes on from here",
                        failure->message);
        }
        last_owner = owner;
    }
    if (count > 0) {
        note("%s has gained %" PRIu64 " file%s", stage_one_folder(output).text, count,
             count_plural(count));
    }
    return true;
}

static void gather_runs(const char *output, const struct word_list *inputs)
{
    struct run_log log = {0};
    struct failure failure;
    run_log_gather(&log, inputs->items, inputs->count);
    if (!run_log_store(&log, output, &failure))
        note("warning: runs are left out: %s", failure.message);
    run_log_clear(&log);
}

static bool merge_into(struct table_file *output, struct collation *collation,
                       const struct word_list *inputs, struct failure *failure)
{
    bool output_native = true, input_native = true;
    bool has_output = !table_file_is_new(output);
    collation->first_is_replaced = has_output;
    if (has_output && !add_table(collation, output->name, &output_native, failure))
        return false;
    for (size_t i = 0; i < inputs->count; i++) {
        if (!(has_output && is_output(inputs->items[i], output)) &&
            !add_table(collation, inputs->items[i], &input_native, failure)) {
            return false;
        }
    }
    if (!table_file_replace(output, collation, !output_native, failure))
        return fail(failure, failure->status, "%s; nothing was written", failure->message);

    note("%s has %" PRIu64 " row%s%s", output->name, collation->rows, count_plural(collation->rows),
         has_output ? ", with those that it had before" : "");
    if (collation->repeats > 0) {
        note("joined %" PRIu64 " row%s to another of the same number", collation->repeats,
             count_plural(collation->repeats));
    }
    return true;
}

static bool run(struct arguments *arguments, struct failure *failure)
{
    const struct word_list *inputs = &arguments->operands;
    const char *name = NULL;
    const struct option_rule rules[] = {{"--output", 'o', .value = &name}};
    if (!arguments_parse(arguments, rules, COUNT_OF(rules), failure))
        return false;
    if (inputs->count == 0 || name == NULL || strcmp(name, "-") == 0) {
        return fail(failure, STATUS_USAGE,
                    "merge takes tables and a file to write: llsweep merge CSV... -o CSV");
    }
    struct table_file output;
    bool merged = table_file_open(&output, name, failure);
    if (merged) {
        struct collation collation;
        collation_init(&collation, path_folder(output.path.text).text);
        collation.is_merge = true;
        merged = merge_into(&output, &collation, inputs, failure);
        collation_clear(&collation);
    }
    if (merged)
        gather_runs(name, inputs);
    table_file_close(&output);
    return merged && gather_proofs(name, inputs, failure) &&
           gather_stage_ones(name, inputs, failure);
}

const struct command merge_command = {"merge", "join tables into one", help, .run = run};
