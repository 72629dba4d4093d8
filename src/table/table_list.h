/* The paths of some tables, such as all those of a job array:
 *
 *     t.csv                      the whole, into which the shards are merged at the end
 *     t.csv.shards/0-of-16.csv   a task's own table, of this array or of an earlier one
 */
#ifndef LLSWEEP_TABLE_TABLE_LIST_H
#define LLSWEEP_TABLE_TABLE_LIST_H

#include "base/files.h"

/* All zeros is an empty list. It owns its paths. */
struct table_list {
    char **paths;
    size_t count, capacity;
};

void table_list_clear(struct table_list *list);
void table_list_add(struct table_list *list, const char *path);

/* Passes over a file that is missing or empty, as a table is when its sweep has just begun. */
void table_list_add_if_there(struct table_list *list, const char *path);

/* The same for every shard of the table `whole`. */
void table_list_add_shards(struct table_list *list, const char *whole);

struct path shard_folder(const char *whole);
struct path shard_path(const char *whole, unsigned index, unsigned parts);

/* The inverse of shard_path. Empty if the path is not that of this shard. */
struct path shard_whole(const char *path, unsigned index, unsigned parts);

/* The table in whose folder of shards this one lies. Empty if it lies in none. */
struct path shard_owner(const char *path);

#endif
