/* Lists of tables, and the names of the tables of a job array:
 *
 *     t.csv                      the whole table, into which the shards are merged at the end
 *     t.csv.shards/0-of-16.csv   the table of one task, of this array or an earlier one
 *
 * A parameter named `whole` is a path of the first kind. */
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

/* Ignores a file that is missing or empty, as a table is when its sweep has just begun. */
void table_list_add_if_there(struct table_list *list, const char *path);

/* Does that for every shard of the table `whole`. */
void table_list_add_shards(struct table_list *list, const char *whole);

struct path shard_folder(const char *whole);
struct path shard_path(const char *whole, unsigned index, unsigned parts);

/* The inverse of shard_path: returns `whole`, or an empty path if `path` is not this shard's. */
struct path shard_whole(const char *path, unsigned index, unsigned parts);

/* Returns t.csv for any path in t.csv.shards/, and an empty path for any other. */
struct path shard_owner(const char *path);

#endif
