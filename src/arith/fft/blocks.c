#include "arith/fft/blocks.h"

/* Small blocks go through each pass together, so that one's latency hides behind the next. This
 * much stays in any L1 cache with its twiddles. */
#define BYTES_AT_ONCE 16384

void blocks_pass(const struct convolution *job, unsigned depth, struct extent blocks,
                 const struct strip *strip, enum direction direction)
{
    const struct level *level = &job->transform->levels[depth];
    if (direction == FORWARD ? job->frozen_data == NULL : job->product != PRODUCT_FREEZE)
        job->kernel->passes->of_radix[level->radix][direction](job, level, blocks, strip);
}

static void leaves(const struct convolution *job, struct extent runs)
{
    const struct leaf_kernel *kernel = job->kernel->leaves;
    (shape_is_split(job->transform->shape) ? kernel->split : kernel->lanes)(job, runs);
}

void blocks_convolve(const struct convolution *job, unsigned depth, struct extent blocks)
{
    const struct transform *transform = job->transform;
    if (depth == transform->leaf_depth) {
        leaves(job, blocks);
        return;
    }
    const struct level *level = &transform->levels[depth];
    const bool last = level->runs == 1;
    const struct strip all = {{0, last ? 1 : level[1].runs},
                              {0, last ? LEAF_RADIX : transform->run}};
    const size_t bytes = level->size * shape_element_bytes(transform->shape);
    const size_t at_once = bytes < BYTES_AT_ONCE ? BYTES_AT_ONCE / bytes : 1;

    for (size_t first = blocks.first; first < blocks.end; first += at_once) {
        struct extent some = {first, first + at_once < blocks.end ? first + at_once : blocks.end};
        blocks_pass(job, depth, some, &all, FORWARD);
        if (last) {
            leaves(job, some);
        } else {
            blocks_convolve(job, depth + 1,
                            (struct extent){some.first * level->radix, some.end * level->radix});
        }
        blocks_pass(job, depth, some, &all, INVERSE);
    }
}
