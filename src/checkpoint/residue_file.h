/* The one file of a test's kept residues. Each has a place of its own, of whole disk blocks, so
 * writing one cannot harm another. A higher power only adds places at the end:
 *
 *     place    0   1   2   3   4   5   6   7   8   9   10
 *     holds    B   1/2 M0  1/4 3/4 M1  1/8 3/8 5/8 7/8 M2
 *              \_power 1_/
 *              \_______power 2_______/
 *
 * A fraction is the term so far through the test, and M is a middle. */
#ifndef LLSWEEP_CHECKPOINT_RESIDUE_FILE_H
#define LLSWEEP_CHECKPOINT_RESIDUE_FILE_H

#include "checkpoint/checkpoint_folder.h"
#include "computation/supervisor.h"

/* Which test's file it is, and the power of the proof in hand. */
struct residue_file {
    const struct checkpoint_writer *writer;
    struct modulus number;
    unsigned attempt;
    unsigned power;
};

/* Replaces any residue of that label. One that the proof has no use for is not written. */
bool residue_file_write(const struct residue_file *file, struct kept_label label,
                        const mpz_t residue, struct failure *failure);

/* False if there is no good one. `warning->message` then names a damaged one, or is empty. */
bool residue_file_read(const struct residue_file *file, struct kept_label label, mpz_t residue,
                       struct failure *warning);

void residue_file_remove(const struct residue_file *file);

#endif
