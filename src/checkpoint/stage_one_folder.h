/* TABLE.stage1/, which has the result of P-1's stage 1 for each number, so that a deeper search can
 * go on from it. docs/checkpoints.md describes the files. */
#ifndef LLSWEEP_CHECKPOINT_STAGE_ONE_FOLDER_H
#define LLSWEEP_CHECKPOINT_STAGE_ONE_FOLDER_H

#include "checkpoint/checkpoint_folder.h"

struct path stage_one_folder(const char *table);

/* Makes the power durable in the folder of `table`, unless that has one of a higher B1. The draft
 * lies among the writer's checkpoints, and so is removed with them if a kill leaves it. */
bool stage_one_save(const struct checkpoint_writer *writer, const char *table,
                    struct modulus number, uint64_t b1, const mpz_t power, struct failure *failure);

/* The supervisor's `recall_stage_one`. `warning->message` names a file that cannot be used, and is
 * empty otherwise. */
uint64_t stage_one_load(const char *table, struct modulus number, uint64_t most_b1, mpz_t power,
                        struct failure *warning);

/* Links or copies the files of one table to another, unless `to` has a higher B1, or the same B1
 * and residue. It warns of those that cannot be used, and adds the number of files that it carried
 * to `count`. */
bool stage_one_gather(const char *from, const char *to, uint64_t *count, struct failure *failure);

#endif
