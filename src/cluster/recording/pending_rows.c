#include "cluster/recording/pending_rows.h"

#include "cluster/mpi/world.h"

#include <stdlib.h>

void pending_row_free(void *entry)
{
    if (entry != NULL)
        campaign_clear(&((struct pending_row *)entry)->campaign);
    free(entry);
}

void pending_row_note_checkpoint(struct pending_row *entry, unsigned rank)
{
    for (unsigned i = 0; i < entry->checkpoint_rank_count; i++) {
        if (entry->checkpoint_ranks[i] == rank)
            return;
    }
    if (entry->checkpoint_rank_count < PENDING_MOST_CHECKPOINT_RANKS) {
        entry->checkpoint_ranks[entry->checkpoint_rank_count++] = rank;
    } else {
        entry->checkpoint_ranks[0] = WORLD_ROOT;
    }
}
