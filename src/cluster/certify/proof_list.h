/* What `certify` is to check: proof files, each with the row that names it, if any. */
#ifndef LLSWEEP_CLUSTER_CERTIFY_PROOF_LIST_H
#define LLSWEEP_CLUSTER_CERTIFY_PROOF_LIST_H

#include "base/failure.h"
#include "computation/outcome.h"

struct listed_proof {
    char *path;
    bool is_there; /* as the root sees it */
    bool has_row;
    struct outcome row; /* without its texts */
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
