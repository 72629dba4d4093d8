#include "cluster/workload/kin.h"

#include "base/clock.h"
#include "base/note.h"
#include "table/table_file.h"

#include <stdlib.h>
#include <string.h>

/* Each number has one task in an array, so its other tasks have no use for this one's files. */
static bool is_of_same_array(const struct sweep_settings *settings, const char *table)
{
    const char *parts = strstr(strrchr(settings->output, '/'), "-of-");
    size_t length = strlen(table);
    return length > strlen(parts) && strcmp(table + length - strlen(parts), parts) == 0;
}

static void consider(struct kin *kin, const struct sweep_settings *settings, const char *table)
{
    if (file_is_same(table, settings->output))
        return;
    if (settings->in_array)
        table_list_add(&kin->sources, table);
    kin->has_other_rows = settings->in_array;
    if ((settings->in_array && is_of_same_array(settings, table)) || !table_file_is_in_use(table)) {
        table_list_add(&kin->holders, table);
    } else {
        note("warning: another job is writing %s, so some numbers may be computed twice", table);
        kin->has_rival = true;
    }
}

void kin_find(struct kin *kin, const struct sweep_settings *settings, bool is_new)
{
    struct shard shard = settings->shard;
    *kin = (struct kin){
        settings->in_array ? shard_whole(settings->output, shard.index, shard.parts)
                           : path_print("%s", settings->output),
        shard,
        .array = {clock_date(), .parts = shard.parts},
    };
    struct table_list tables = {0};
    table_list_add_if_there(&tables, kin->whole.text);
    if (tables.count > 0)
        consider(kin, settings, kin->whole.text);
    if (!is_new)
        table_list_add(&kin->sources, settings->output);
    kin->needed = kin->sources.count;
    table_list_clear(&tables);

    table_list_add_shards(&tables, kin->whole.text);
    for (size_t i = 0; i < tables.count; i++)
        consider(kin, settings, tables.paths[i]);
    table_list_clear(&tables);
}

void kin_clear(struct kin *kin)
{
    table_list_clear(&kin->sources);
    table_list_clear(&kin->holders);
    free(kin->array.tasks);
}

static void announce_plain_job(const struct kin *kin)
{
    struct array_file unmerged;
    if (kin->has_rival || !array_file_read(kin->whole.text, &unmerged))
        return;
    free(unmerged.tasks);
    note("warning: a job array has left rows in %s/ that this run may compute again; to spare "
         "that, stop it and merge those tables into %s",
         shard_folder(kin->whole.text).text, kin->whole.text);
    array_file_remove(kin->whole.text);
}

void kin_announce(const struct kin *kin, bool has_work)
{
    if (kin->array.tasks == NULL) {
        if (has_work)
            announce_plain_job(kin);
        return;
    }
    uint64_t left = 0;
    for (unsigned i = 0; i < kin->array.parts; i++)
        left += kin->array.tasks[i].left;
    if (left > 0)
        array_file_write(kin->whole.text, kin->shard.index, &kin->array);
}
