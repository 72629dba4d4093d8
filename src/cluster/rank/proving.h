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
    const struct supervisor *supervisor; /* its `keep` and `recall` lead back here */
    bool costly;                         /* the tests take longer than it does to sync a file */
    double rank_timeout;

    struct checkpoint_writer writer;
    struct kept_residues kept;
    double waits_until; /* for proofs that it cannot see; 0 until it has missed one */
};

void proving_init(struct proving *proving, const struct checkpoint_writer *writer,
                  const char *workspace);
void proving_clear(struct proving *proving);

void proving_keep(struct proving *proving, struct kept_label label, const mpz_t residue);
bool proving_recall(struct proving *proving, struct kept_label label, mpz_t residue);

/* Writes the residues that are in memory, to go with a checkpoint. */
void proving_save(struct proving *proving);

/* These end in one event for the number, or return false because the work was stopped. The first
 * gives a finished test its proof, and checks that too unless another rank is going to. The second
 * checks a proof's file, and has it name the factors that are known now if the cofactor is wanted.
 * A number whose proof cannot be seen or read is abandoned, with all its files left as they are. */
bool proving_prove(struct proving *proving, const struct outcome *tested);
bool proving_certify(struct proving *proving, struct modulus number);

#endif
