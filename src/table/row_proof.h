/* Checks that a proof file belongs to a row of a table, and copies proofs between tables. Whether
 * the proof itself is valid is checked in proof/. */
#ifndef LLSWEEP_TABLE_ROW_PROOF_H
#define LLSWEEP_TABLE_ROW_PROOF_H

#include "proof/proof_file.h"
#include "record/record.h"

/* In these functions, `test` is one of a record's test results. A message in `cause` does not name
 * the file or the row, so the caller must add that. */

/* Reads an open proof file, and checks that its number, power, MD5, factors, residue and verdict
 * match the test. */
bool row_proof_read(const struct outcome *test, struct proof_file *file, struct failure *cause);

/* Opens the number's file in TABLE.proofs/ and does the same. Call proof_file_close even after a
 * failure. */
bool row_proof_load(const char *table, const struct outcome *test, struct proof_file *file,
                    struct failure *cause);

/* Returns false only if TABLE.proofs/ certainly has no file for the number. */
bool row_proof_is_there(const char *table, struct modulus number);

/* Sets the record's `proof_file` to say whether its proof file is absent, matches the row, or is
 * some other file. */
void row_proof_inspect(const char *table, struct record *record);

/* A record may have several tests with proofs, but its row names only one. This chooses the best
 * proof whose file lies beside one of these tables. */
void row_proof_choose(struct record *record, char *const *tables, size_t count);

/* Copies the test's proof from table `from` to table `to`, as a hard link if possible. If `from`
 * does not have that proof, it returns false and leaves `failure->status` at STATUS_DONE. A file
 * that cannot be read is a real failure. */
bool row_proof_copy(const char *from, const char *to, const struct outcome *test,
                    struct failure *failure);

#endif
