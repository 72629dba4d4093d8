/* The table that a sweep writes. It is locked against other runs, survives a crash, and lets a
 * later run go on from it. One thread of the root calls these functions, in this order:
 *
 *     table_open, table_scan, table_begin, { table_append, table_flush }, table_sort, table_close
 *
 * table_scan, table_begin and table_sort print notes on stderr. After any failure the file holds
 * only whole rows, and the caller must still call table_close. */
#ifndef LLSWEEP_TABLE_TABLE_H
#define LLSWEEP_TABLE_TABLE_H

#include "base/failure.h"
#include "record/record.h"
#include "table/progress_file.h"

struct table;

/* Opens and locks the table, or returns NULL. Without a path, the rows are collected, and
 * table_sort prints them on standard output. */
struct table *table_open(const char *path, struct failure *failure);

/* Whether its file has no header yet. */
bool table_is_new(const struct table *table);

/* Calls `visit` with the record of each row, which it may change. A number may appear more than
 * once. If `visit` fails, the table is refused as an output. This changes no file, and may be
 * called again. */
typedef bool table_visitor(void *context, struct record *record, struct failure *failure);
bool table_scan(struct table *table, table_visitor *visit, void *context, struct failure *failure);

/* Call this just before the work starts. It writes the header of a new table, or repairs what
 * table_scan found wrong. A table from an older release gets the current columns if it
 * `will_grow`. */
bool table_begin(struct table *table, bool will_grow, struct failure *failure);

/* Queues a row in memory; table_flush writes it. */
void table_append(struct table *table, const struct record *record);

/* Writes the queued rows, and syncs the file if any row has been unsynced for two seconds. Call it
 * on every turn of the main loop: it costs nothing when there is nothing to do. */
bool table_flush(struct table *table, struct failure *failure);

/* Writes and syncs now. Only then is it safe to remove the rows' checkpoints. */
bool table_sync(struct table *table, struct failure *failure);

/* Writes the progress file that `llsweep status` reads, or removes it if no work is left. Call it
 * at the start, every few seconds and at the end. A failure is ignored, since it is not worth
 * stopping for. */
void table_publish(struct table *table, const struct sweep_progress *progress);

/* Syncs, then atomically replaces the file with a sorted one that has one row for each number. */
bool table_sort(struct table *table, struct failure *failure);

/* `table` may be NULL. */
void table_close(struct table *table);

#endif
