/* The file that holds a table. One process at a time locks it. Rows are only appended, or else the
 * whole file is replaced atomically, so a crash can damage at most its end. */
#ifndef LLSWEEP_TABLE_TABLE_FILE_H
#define LLSWEEP_TABLE_TABLE_FILE_H

#include "base/files.h"
#include "table/collation.h"

#include <sys/types.h>

struct table_file {
    const char *name; /* as the user gave it; borrowed */
    struct path path; /* with symbolic links resolved, so that replacing the file keeps them */
    int descriptor;
    off_t size;
    bool created; /* this process created it, and so removes it if it stays empty */
};

/* Opens or creates the file, and locks it. The lock is released when the process ends, even by a
 * crash. Call table_file_close even after a failure. */
bool table_file_open(struct table_file *file, const char *name, struct failure *failure);
void table_file_close(struct table_file *file);

/* Whether the file is empty, or holds no more than the beginning of a header. */
bool table_file_is_new(const struct table_file *file);

/* If the write fails, the file is cut back to the last whole line. */
bool table_file_append(struct table_file *file, const struct buffer *lines,
                       struct failure *failure);

/* Also fails if another program has changed, replaced or removed the file. Otherwise the caller
 * would believe that rows are safe when they are gone. */
bool table_file_sync(struct table_file *file, struct failure *failure);

bool table_file_truncate(struct table_file *file, off_t size, struct failure *failure);

/* Atomically replaces the file with the collation's rows. The old file is first copied to NAME.old
 * if `keep_old` is set or a row was overruled. */
bool table_file_replace(struct table_file *file, struct collation *collation, bool keep_old,
                        struct failure *failure);

/* Whether some process has the table locked. Asking does not disturb that process. */
bool table_file_is_held(const char *name);

/* Whether the table is locked, or its progress file shows a live run. The second check is for file
 * systems where a lock is not seen from other nodes. */
bool table_file_is_in_use(const char *name);

#endif
