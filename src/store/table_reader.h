/* The one reader of result tables: streaming, and tolerant of how they were saved. */
#ifndef LLSWEEP_STORE_TABLE_READER_H
#define LLSWEEP_STORE_TABLE_READER_H

#include "base/failure.h"
#include "store/row.h"

/* Calls `visit` with each row, in the file's order; a row lasts only as long as the call. A number
 * may come twice in the table of an unfinished sweep. A torn last line is skipped with a note.
 * Each damaged line is named on stderr, and fails the call with STATUS_FAILED once all good rows
 * have been visited. A file that cannot be opened or is no table fails with STATUS_USAGE. */
bool table_read(const char *path, void (*visit)(void *context, const struct row *row),
                void *context, struct failure *failure);

#endif
