/* A row and its proof file: whether they belong together. Nothing here checks the proof itself. */
#ifndef LLSWEEP_TABLE_ROW_PROOF_H
#define LLSWEEP_TABLE_ROW_PROOF_H

#include "proof/proof_file.h"
#include "record/record.h"

/* `test` is a result in a record. A failure is the cause alone. */

/* For a file that is open: reads it, and compares its number, power, MD5, factors, residue and
 * verdict with the test's. */
bool row_proof_read(const struct outcome *test, struct proof_file *file, struct failure *cause);

/* The same for the file in TABLE.proofs/. Call proof_file_close after a failure too. */
bool row_proof_load(const char *table, const struct outcome *test, struct proof_file *file,
                    struct failure *cause);

/* Whether that folder has a file for the number, or may have. */
bool row_proof_is_there(const char *table, struct modulus number);

/* Sets the record's `proof_file`. */
void row_proof_inspect(const char *table, struct record *record);

/* Of several proofs, has the record name the best that one of these tables has the file of. */
void row_proof_choose(struct record *record, char *const *tables, size_t count);

/* Gives table `to` the test's proof from table `from`, by a link where that can be. False with
 * `failure->status` STATUS_DONE if `from` does not have it; a file that cannot be read is a
 * failure. */
bool row_proof_copy(const char *from, const char *to, const struct outcome *test,
                    struct failure *failure);

#endif
