#include "table/table_list.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define FOLDER_ENDING ".shards"
#define SHARD_NAME "/%u-of-%u.csv"

void table_list_clear(struct table_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->paths[i]);
    free(list->paths);
    *list = (struct table_list){0};
}

void table_list_add(struct table_list *list, const char *path)
{
    list->paths = memory_grow(list->paths, list->count, &list->capacity, sizeof *list->paths);
    list->paths[list->count++] = memory_copy_text(path);
}

void table_list_add_if_there(struct table_list *list, const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0 && status.st_size > 0)
        table_list_add(list, path);
}

static void add_if_table(void *list, const char *path)
{
    if (path_ends_in(path, ".csv"))
        table_list_add_if_there(list, path);
}

void table_list_add_shards(struct table_list *list, const char *whole)
{
    folder_visit(shard_folder(whole).text, add_if_table, list);
}

struct path shard_folder(const char *whole)
{
    return path_beside(whole, FOLDER_ENDING);
}

struct path shard_path(const char *whole, unsigned index, unsigned parts)
{
    return path_print("%s" SHARD_NAME, shard_folder(whole).text, index, parts);
}

struct path shard_whole(const char *path, unsigned index, unsigned parts)
{
    struct path ending = path_print(FOLDER_ENDING SHARD_NAME, index, parts);
    int length = (int)strlen(path) - (int)strlen(ending.text);
    bool is_shard = length > 0 && strcmp(path + length, ending.text) == 0;
    return path_print("%.*s", is_shard ? length : 0, path);
}

struct path shard_owner(const char *path)
{
    struct path folder = path_folder(path);
    bool is_shard = path_ends_in(folder.text, FOLDER_ENDING);
    folder.text[is_shard ? strlen(folder.text) - strlen(FOLDER_ENDING) : 0] = '\0';
    return folder;
}
