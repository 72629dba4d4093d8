/* Remembers which ranks have made errors, and which rows they could have spoilt without notice.
 *
 * The Jacobi check catches only half of all faults. So once it has caught one on a rank, that
 * rank's results are double-checked on another, if nothing else vouches for them. This applies to
 * its earlier results as well as its later ones. */
#ifndef LLSWEEP_CLUSTER_RECORDING_SUSPECTS_H
#define LLSWEEP_CLUSTER_RECORDING_SUSPECTS_H

#include "table/shelf.h"

struct suspect {
    bool has_erred;
    struct shelved *rows;
    size_t count, capacity;
};

struct suspects {
    struct suspect *ranks;
    unsigned rank_count;
    struct shelf shelf;
    size_t remembered;
};

void suspects_init(struct suspects *suspects, unsigned rank_count);
void suspects_clear(struct suspects *suspects);

/* Whether the result of a single attempt could be wrong, and there is another rank to check it. */
bool suspects_may_doubt(const struct suspects *suspects, const struct outcome *outcome);

/* Keeps a row that has such a result of this rank. */
void suspects_remember(struct suspects *suspects, unsigned rank, const struct record *record);

/* Marks the rank, and hands over its rows so far, ascending. The caller frees them. */
struct suspect suspects_accuse(struct suspects *suspects, unsigned rank);

#endif
