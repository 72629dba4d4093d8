/* The numbers of the parts of a search, which different ranks can run.
 *
 *                 a part is                         its number
 *     trial       one of n equal ranges of k        1 to n
 *     P-1         stage 1, or a share of stage 2    0, and 1 to n
 *     ECM         a curve                           its sigma */
#ifndef LLSWEEP_SEARCH_PARTS_H
#define LLSWEEP_SEARCH_PARTS_H

#include "computation/supervisor.h"
#include "factor/spec.h"

/* Both ends are included. */
struct part_range {
    uint64_t first, last;
};

static inline uint64_t parts_count(struct part_range range)
{
    return range.last - range.first + 1;
}

/* Curves always are. */
static inline bool search_is_in_parts(const struct search_spec *spec)
{
    return spec->search.method == METHOD_ECM || spec->parts > 0;
}

/* All the parts of a search that is in parts. Without checkpoints P-1 has no part 0, since it could
 * not hand its stage 1 on. */
struct part_range parts_of_search(const struct search_spec *spec, bool has_checkpoints);

/* The parts that a rank is asked for. Only curves come several at a time. */
struct part_range parts_of_batch(const struct search_spec *spec);
void parts_select(struct search_spec *spec, struct part_range range);

/* The most that trial factoring or stage 2 of P-1 can be cut into; 1 if it has to stay whole. */
unsigned parts_most(const struct search_spec *spec, struct modulus number);

/* Which part of how many a snapshot's settings name. Both are 0 if they name none. */
struct part_label {
    unsigned part, parts;
};
struct part_label parts_label_of(const struct snapshot *snapshot);

#endif
