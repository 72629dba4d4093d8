/* The residues that a rank keeps for its proofs: in memory until they are many or the tests are
 * saved, and then in a file for each test, beside its checkpoints. What is lost or damaged is
 * computed again. */
#ifndef LLSWEEP_CHECKPOINT_KEPT_RESIDUES_H
#define LLSWEEP_CHECKPOINT_KEPT_RESIDUES_H

#include "checkpoint/checkpoint_folder.h"
#include "computation/proof_spec.h"
#include "computation/supervisor.h"

/* Beyond this many bytes, it is time to write them. */
#define KEPT_RESIDUES_HELD_BYTES (8 << 20)

/* Set the first three fields and leave the rest zero. */
struct kept_residues {
    const struct checkpoint_writer *writer;
    struct proof_spec proof;
    unsigned attempt;

    struct kept_residue *held; /* oldest first */
    size_t count;
    size_t bytes;
};

void kept_residues_clear(struct kept_residues *kept);

void kept_residues_add(struct kept_residues *kept, struct kept_label label, const mpz_t residue);

/* Moves one number's from memory to the disk, and says whose they were. For a `count` above 0. */
bool kept_residues_write(struct kept_residues *kept, struct modulus *number,
                         struct failure *failure);

/* False if there is no good one. `warning->message` then names a damaged one, or is empty. */
bool kept_residues_find(const struct kept_residues *kept, struct kept_label label, mpz_t residue,
                        struct failure *warning);

/* From memory and from the disk. */
void kept_residues_remove(struct kept_residues *kept, struct modulus number);

#endif
