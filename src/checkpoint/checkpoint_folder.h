/* TABLE.checkpoints/, which has a folder for each number under way: writing in it, and clearing it.
 * Any rank and thread may call these at any time. */
#ifndef LLSWEEP_CHECKPOINT_CHECKPOINT_FOLDER_H
#define LLSWEEP_CHECKPOINT_CHECKPOINT_FOLDER_H

#include "arith/modulus.h"
#include "base/buffer.h"
#include "base/files.h"

/* The endings of our files. No other is ever removed. */
#define ENDING_NEWEST ".ckpt"
#define ENDING_PREVIOUS ".prev"
#define ENDING_DRAFT ".new"
#define ENDING_REJECTED ".bad"
#define ENDING_KEPT ".kept"
#define ENDING_CURVES ".curves"
#define ENDING_PARTS ".parts"
#define ENDING_PROOF ".proof"

/* `table` is always the path of the result table. */

struct checkpoint_writer {
    const char *table;
    unsigned rank;

    /* Asked all through a save, since the work may have gone to another rank meanwhile. May be
     * NULL. */
    bool (*still_holds)(void *context);
    void *context;

    /* A KILL is near, so saves wait for no disk until checkpoint_sync. */
    bool hurried;
    struct buffer unsynced; /* their paths, each with its NUL */
};

struct path checkpoint_folder(const char *table);
struct path checkpoint_folder_of(const char *table, struct modulus number);

/* Whether this rank still owns the work. Ask before each change on disk, because the work may be
 * given to another rank while this one is stalled. This and the next three set errno when they
 * fail. */
bool checkpoint_still_holds(const struct checkpoint_writer *writer);

/* Opens the file, and makes it and its folders if they are not there. Returns -1 on failure. */
int checkpoint_create_file(const struct checkpoint_writer *writer, const char *path, int flags);

/* Makes the file's folders too, and syncs unless the writer is hurried. */
bool checkpoint_write_file(const struct checkpoint_writer *writer, const char *path,
                           const struct buffer *bytes);

/* Puts a file at any path, whole or not at all. Its draft's path begins with `prefix`, which is in
 * a number's folder. */
bool checkpoint_place_file(const struct checkpoint_writer *writer, const char *prefix,
                           const char *path, const struct buffer *bytes, bool durable);

/* Removes the files whose paths begin and end so. */
void checkpoint_remove_files(const char *prefix, const char *ending);

/* Of the numbers' folders and all that is in them. These look at every file. */
double checkpoint_bytes_used(const char *table);
double checkpoint_files_used(const char *table);

/* Whether a file can be written where the checkpoints will go. */
bool checkpoint_probe(const struct checkpoint_writer *writer, struct failure *failure);

/* Removes all that was saved for a number. One system call, if there is nothing. */
void checkpoint_remove(const char *table, struct modulus number);

/* Removes TABLE.checkpoints/ if it is empty, in one system call. */
void checkpoint_remove_folder(const char *table);

/* The same after removing the empty folders in it, which takes a call for each number. */
void checkpoint_tidy(const char *table);

/* Visits every number that has a folder, even if a kill left nothing usable in it. */
void checkpoint_list_numbers(const char *table, enum family family,
                             void (*visit)(void *context, struct modulus number), void *context);

#endif
