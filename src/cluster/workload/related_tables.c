#include "cluster/workload/related_tables.h"

#include "base/clock.h"
#include "base/note.h"
#include "table/table_file.h"

#include <stdlib.h>
#include <string.h>

/* Within one array each number belongs to one task. So another task of the same array is never
 * working on this one's numbers, even if it is running. */
static bool is_of_same_array(const struct sweep_settings *settings, const char *table)
{
    const char *parts = strstr(strrchr(settings->output, '/'), "-of-");
    size_t length = strlen(table);
    return length > strlen(parts) && strcmp(table + length - strlen(parts), parts) == 0;
}

static void consider(struct related_tables *related, const struct sweep_settings *settings,
                     const char *table)
{
    if (file_is_same(table, settings->output))
        return;
    if (settings->in_array)
        table_list_add(&related->sources, table);
    related->has_other_rows = settings->in_array;
    if ((settings->in_array && is_of_same_array(settings, table)) || !table_file_is_in_use(table)) {
        table_list_add(&related->with_checkpoints, table);
    } else {
        note("warning: another job is writing %s, so some numbers may be computed twice", table);
        related->has_other_job = true;
    }
}

void related_tables_find(struct related_tables *related, const struct sweep_settings *settings,
                         bool is_new)
{
    struct shard shard = settings->shard;
    *related = (struct related_tables){
        settings->in_array ? shard_whole(settings->output, shard.index, shard.parts)
                           : path_print("%s", settings->output),
        shard,
        .array = {clock_date(), .parts = shard.parts},
    };
    struct table_list tables = {0};
    table_list_add_if_there(&tables, related->whole.text);
    if (tables.count > 0)
        consider(related, settings, related->whole.text);
    if (!is_new)
        table_list_add(&related->sources, settings->output);
    related->needed = related->sources.count;
    table_list_clear(&tables);

    table_list_add_shards(&tables, related->whole.text);
    for (size_t i = 0; i < tables.count; i++)
        consider(related, settings, tables.paths[i]);
    table_list_clear(&tables);
}

void related_tables_clear(struct related_tables *related)
{
    table_list_clear(&related->sources);
    table_list_clear(&related->with_checkpoints);
    free(related->array.tasks);
}

static void announce_plain_job(const struct related_tables *related)
{
    struct array_file unmerged;
    if (related->has_other_job || !array_file_read(related->whole.text, &unmerged))
        return;
    free(unmerged.tasks);
    note("warning: a job array has left rows in %s/ that this run may compute again; to spare "
         "that, stop it and merge those tables into %s",
         shard_folder(related->whole.text).text, related->whole.text);
    array_file_remove(related->whole.text);
}

void related_tables_announce(const struct related_tables *related, bool has_work)
{
    if (related->array.tasks == NULL) {
        if (has_work)
            announce_plain_job(related);
        return;
    }
    uint64_t left = 0;
    for (unsigned i = 0; i < related->array.parts; i++)
        left += related->array.tasks[i].left;
    if (left > 0)
        array_file_write(related->whole.text, related->shard.index, &related->array);
}
