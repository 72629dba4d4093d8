/* Snapshots on disk, in TABLE.checkpoints/. docs/checkpoints.md describes the files.
 * Any rank and thread may call these at any time. */
#ifndef LLSWEEP_CHECKPOINT_CHECKPOINT_H
#define LLSWEEP_CHECKPOINT_CHECKPOINT_H

#include "checkpoint/checkpoint_folder.h"
#include "computation/supervisor.h"

/* Makes the snapshot durable, and keeps the one before it. After a failure that one stands. */
bool checkpoint_save(struct checkpoint_writer *writer, const struct snapshot *snapshot,
                     struct failure *failure);

/* Makes the hurried saves durable. */
bool checkpoint_sync(struct checkpoint_writer *writer, struct failure *failure);

/* Removes the unfinished saves of this work, so that a rank which froze in one and wakes cannot put
 * it in place of a later one. */
void checkpoint_take_over(const char *table, const struct snapshot *snapshot);

/* Completes a snapshot from one file. `cause` stays empty if there is no such file. */
bool checkpoint_read_file(const char *path, struct snapshot *snapshot, struct failure *cause);

/* The supervisor's `restore`. Damaged files are passed over and do not count towards `age`;
 * `warning->message` then names them, and is empty otherwise. */
bool checkpoint_load(const char *table, struct snapshot *snapshot, unsigned age,
                     struct failure *warning);

/* Renames the file that checkpoint_load reads at this age, so that it is read no more. Returns the
 * new path, which is empty if there is no such file or it stays. */
struct path checkpoint_set_aside(const char *table, const struct snapshot *snapshot, unsigned age);

/* Removes the files of this one piece of work. */
void checkpoint_discard(const char *table, const struct snapshot *snapshot);

/* Visits the newest snapshot of each saved piece of work, by ascending number. It reads headers
 * alone, so residues are absent and nothing is verified. */
void checkpoint_list(const char *table,
                     void (*visit)(void *context, const struct snapshot *snapshot), void *context);

/* The same for one number. */
void checkpoint_list_of(const char *table, struct modulus number,
                        void (*visit)(void *context, const struct snapshot *snapshot),
                        void *context);

#endif
