/* The list of proof files that `certify` is to check. A proof that comes from a table has its row
 * with it, since the two must agree. */
#ifndef LLSWEEP_CLUSTER_CERTIFY_PROOF_LIST_H
#define LLSWEEP_CLUSTER_CERTIFY_PROOF_LIST_H

#include "base/failure.h"
#include "computation/outcome.h"

struct listed_proof {
    char *path;
    bool is_there; /* as the root sees it */
    bool has_row;
    struct outcome row; /* its pointers to texts are NULL */
    char *factors;      /* the row's, or NULL */
};

/* All zeros is empty. */
struct proof_list {
    struct listed_proof *items;
    size_t count, capacity;
    bool damaged; /* some lines of a table could not be read */
};

/* Adds a proof file, the proofs in a folder, or those of a table's rows. Fails with STATUS_USAGE if
 * there is none. */
bool proof_list_add(struct proof_list *proofs, const char *path, struct failure *failure);
void proof_list_clear(struct proof_list *proofs);

#endif
