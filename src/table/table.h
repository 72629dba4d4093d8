/* The table that a sweep writes: locked, durable and resumable. For one thread of the root.
 *
 *     table_open, table_scan, table_begin, { table_append, table_flush }, table_sort, table_close
 *
 * table_scan, table_begin and table_sort print notes on stderr. After any failure the file holds
 * whole rows only, and the caller goes on to table_close. */
#ifndef LLSWEEP_TABLE_TABLE_H
#define LLSWEEP_TABLE_TABLE_H

#include "base/failure.h"
#include "record/record.h"
#include "table/progress_file.h"

struct table;

/* Locks the table. Without a path, the rows go to standard output in table_sort. NULL on failure.
 */
struct table *table_open(const char *path, struct failure *failure);

/* Whether its file has no header yet. */
bool table_is_new(const struct table *table);

/* Shows the visitor each row's record, which it may change. A number may come more than once. The
 * visitor's failure refuses the table. It changes no file, and may be called again. */
typedef bool table_visitor(void *context, struct record *record, struct failure *failure);
bool table_scan(struct table *table, table_visitor *visit, void *context, struct failure *failure);

/* The work is about to start: writes the header, or mends what table_scan found. A table of an
 * older release gets today's columns if it `will_grow`. */
bool table_begin(struct table *table, bool will_grow, struct failure *failure);

/* Queues a row, in memory. */
void table_append(struct table *table, const struct record *record);

/* Writes the queued rows, and syncs if some have waited two seconds for that. Call it on every
 * turn of the main loop: with nothing to do, it costs nothing. */
bool table_flush(struct table *table, struct failure *failure);

/* Writes and syncs now. Only then is it safe to remove the rows' checkpoints. */
bool table_sync(struct table *table, struct failure *failure);

/* Tells `llsweep status` how far the run is. Call it at the start, every few seconds and at the
 * end; when nothing is left, it removes its file. A failure here is not worth stopping for. */
void table_publish(struct table *table, const struct sweep_progress *progress);

/* Syncs, then atomically replaces the file by a sorted one with one row a number. */
bool table_sort(struct table *table, struct failure *failure);

/* Takes NULL too. */
void table_close(struct table *table);

#endif
