/* A rank's work on proofs: keeping residues, building and saving a proof, and checking one. */
#ifndef LLSWEEP_CLUSTER_RANK_PROVING_H
#define LLSWEEP_CLUSTER_RANK_PROVING_H

#include "checkpoint/kept_residues.h"
#include "cluster/rank/mailbox.h"

/* Set the first six fields, and call proving_init. */
struct proving {
    const struct engine_request *request;
    struct mailbox *mailbox;
    const struct batch *batch;
    /* Its `keep` and `recall` must call proving_keep and proving_recall. */
    const struct supervisor *supervisor;
    bool costly; /* the tests take longer than it does to sync a file */
    double rank_timeout;

    struct checkpoint_writer writer;
    struct kept_residues kept;
    /* When to stop waiting for proofs that it cannot see; 0 until it has missed one. */
    double waits_until;
};

void proving_init(struct proving *proving, const struct checkpoint_writer *writer,
                  const char *workspace);
void proving_clear(struct proving *proving);

void proving_keep(struct proving *proving, struct kept_label label, const mpz_t residue);
bool proving_recall(struct proving *proving, struct kept_label label, mpz_t residue);

/* Writes the residues that are in memory, to go with a checkpoint. */
void proving_save(struct proving *proving);

/* Each of these posts one event that ends the number, or returns false because the work was
 * stopped.
 *
 * proving_prove builds the proof of a finished test, and checks it unless another rank is going to.
 * proving_certify checks a proof's file. If the cofactor is wanted, it also writes the factors that
 * are known by now into the file.
 *
 * A number whose proof cannot be seen or read is abandoned, and its files are left as they are. */
bool proving_prove(struct proving *proving, const struct outcome *tested);
bool proving_certify(struct proving *proving, struct modulus number);

#endif
