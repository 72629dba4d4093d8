/* Lists the nodes of bad ranks by their Slurm names, in the form that `sbatch --exclude` takes. */
#ifndef LLSWEEP_CLUSTER_NODE_HOST_LIST_H
#define LLSWEEP_CLUSTER_NODE_HOST_LIST_H

#include "base/buffer.h"

/* The list has each name once, and commas between them. */
void host_list_add(struct buffer *list, const char *name);

/* Says on stderr how to keep a job off these nodes, however many they are. */
void host_list_advise(const struct buffer *list);

/* What Slurm calls this node, or else its host name without the domain. Since people paste it into
 * a command, a character that no such name has becomes an underscore. */
void host_list_own_name(char *name, size_t size);

#endif
