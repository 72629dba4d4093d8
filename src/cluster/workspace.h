/* Where the ranks of a sweep put proofs and their residues: beside the table, or without one in a
 * temporary folder. */
#ifndef LLSWEEP_CLUSTER_WORKSPACE_H
#define LLSWEEP_CLUSTER_WORKSPACE_H

#include "base/files.h"
#include "cluster/node/binding.h"
#include "cluster/protocol/sweep_settings.h"

struct workspace {
    struct path table; /* the path that a table in the temporary folder would have */
    bool temporary;
};

/* Every rank calls these two together. `rank_infos` are the root's. */
enum status workspace_open(struct workspace *workspace, const struct world *world,
                           const struct sweep_settings *settings,
                           const struct rank_info *rank_infos);

/* Call this once the table exists. It fails if some rank cannot see the table, and so would leave
 * its proofs where others cannot find them. */
enum status workspace_check_shared(const struct world *world,
                                   const struct sweep_settings *settings);

/* Removes a temporary folder. The root calls it when no rank writes any more. */
void workspace_close(const struct workspace *workspace, enum family family);

#endif
