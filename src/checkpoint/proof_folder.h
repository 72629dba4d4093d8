/* Where a table's proofs lie: in TABLE.proofs/ to be kept, or else among the checkpoints. */
#ifndef LLSWEEP_CHECKPOINT_PROOF_FOLDER_H
#define LLSWEEP_CHECKPOINT_PROOF_FOLDER_H

#include "checkpoint/checkpoint_folder.h"

struct path proof_folder(const char *table);
struct path proof_kept_path(const char *table, struct modulus number);

/* To be asked before its proofs are looked for, since it waits until this host can see them all. */
bool proof_folder_exists(const char *table);

/* Where a sweep puts the number's proof. One that an earlier sweep kept stays kept. */
struct path proof_path(const char *table, struct modulus number, bool keep);

/* Puts the file in place, whole or not at all, and syncs it if it is to be kept or is `costly` to
 * make again. `attempt` tells apart the ranks that may rightly do so at one time. */
bool proof_save(const struct checkpoint_writer *writer, struct modulus number, unsigned attempt,
                bool costly, const char *path, const struct buffer *bytes, struct failure *failure);

#endif
