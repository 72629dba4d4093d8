/* The file of a result table: held by one process, and only ever appended to or replaced whole. */
#ifndef LLSWEEP_TABLE_TABLE_FILE_H
#define LLSWEEP_TABLE_TABLE_FILE_H

#include "base/files.h"
#include "table/collation.h"

#include <sys/types.h>

struct table_file {
    const char *name; /* as the user gave it; borrowed */
    struct path path; /* with links followed, so that replacing the file keeps them */
    int descriptor;
    off_t size;
    bool created; /* by us, and so not to be left behind empty */
};

/* Opens or creates the file, and locks it. The lock ends with the process, however that ends.
 * Call table_file_close after a failure too. */
bool table_file_open(struct table_file *file, const char *name, struct failure *failure);
void table_file_close(struct table_file *file);

/* Whether it is empty, but for the start of a header. */
bool table_file_is_new(const struct table_file *file);

/* After a failure, the file ends with the last line that fitted. */
bool table_file_append(struct table_file *file, const struct buffer *lines,
                       struct failure *failure);

/* Also fails if something else has changed, replaced or removed the file, so that rows are not
 * taken for safe when they are gone. */
bool table_file_sync(struct table_file *file, struct failure *failure);

bool table_file_truncate(struct table_file *file, off_t size, struct failure *failure);

/* Atomic. The old file is first copied to NAME.old if `keep_old`, or if a row was overruled. */
bool table_file_replace(struct table_file *file, struct collation *collation, bool keep_old,
                        struct failure *failure);

/* Whether some process holds the table. Asking never gets in its way. */
bool table_file_is_held(const char *name);

/* The same, or its progress file shows a run that is alive, for where locks do not leave a node. */
bool table_file_is_in_use(const char *name);

#endif
