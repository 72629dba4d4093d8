/* GIMPS's proof file, version 2. docs/formats.md describes it. */
#ifndef LLSWEEP_PROOF_PROOF_FILE_H
#define LLSWEEP_PROOF_PROOF_FILE_H

#include "base/buffer.h"
#include "base/failure.h"
#include "proof/proof.h"

#include <stdio.h>

/* Adds the whole file to `bytes`, which is empty, and says how a row would name it. */
struct proof_mark proof_file_encode(const struct proof *proof, struct buffer *bytes);

/* Whether the file begins as a proof does. */
bool proof_file_is_proof(const char *path);

/* Reading takes two steps, so that nothing large is allocated before the caller agrees. A failure
 * is the cause alone, without the path. */
struct proof_file {
    struct proof proof;
    struct proof_mark mark; /* its MD5 is known once the residues are read */
    int error;              /* the errno of a file that could not be read; 0 if it is at fault */
    FILE *stream;
    struct buffer header;
};

/* Reads and checks the header, the known factors and the length of the file. The number's exponent
 * is 0 if it gets no further than that. Call proof_file_close after a failure too. */
bool proof_file_open(struct proof_file *file, const char *path, struct failure *failure);

/* After a failure: whether the file is there, or may be, and could not be read. That says nothing
 * against its proof. */
bool proof_file_is_unreadable(const struct proof_file *file);

/* Whether an open file is of this number, whatever factors it names. */
bool proof_file_is_of(const struct proof_file *file, struct modulus number);

/* Reads the residues, each of which must lie strictly between 0 and the number. */
bool proof_file_read(struct proof_file *file, struct failure *failure);

void proof_file_close(struct proof_file *file);

#endif
