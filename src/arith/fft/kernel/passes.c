/* The passes between the top pass and the leaves. */
#include "arith/fft/kernel.h"
#include "arith/fft/kernel/real_butterfly.h"

INLINE void pass_over_block(const struct convolution *job, const struct level *level, size_t block,
                            const struct strip *strip, unsigned radix, bool real,
                            enum direction direction)
{
    const uint32_t *place = job->transform->run_places + block * level->runs + strip->runs.first;
    const uint32_t *end = place + (strip->runs.end - strip->runs.first);
    const size_t stride = level->stride, width = strip->within.end - strip->within.first;
    cvec *const data = (cvec *)job->data + strip->within.first;
    const struct root *roots = level->twiddles + block * (radix - 1);
    const bool kept = 4 * radix <= REGISTERS; /* the twiddles too fit in registers */
    cvec powers[MAX_RADIX];
    if (!real && kept)
        broadcast_roots(powers, roots, radix - 1);
    const struct twiddles twiddles = kept ? vector_twiddles(powers) : scalar_twiddles(roots);

    do {
        cvec *column = data + *place, *last = column + width;
        do {
            if (real) {
                real_butterfly_in_memory(column, stride, radix, direction);
            } else {
                butterfly_in_memory(column, stride, radix, twiddles, direction);
            }
        } while (++column < last);
    } while (++place < end);
}

INLINE void pass(const struct convolution *job, const struct level *level, struct extent blocks,
                 const struct strip *strip, unsigned radix, enum direction direction)
{
    if (blocks.first == 0 && !job->transform->shape.negacyclic)
        pass_over_block(job, level, blocks.first++, strip, radix, true, direction);
    for (size_t block = blocks.first; block < blocks.end; block++)
        pass_over_block(job, level, block, strip, radix, false, direction);
}

#define DEFINE_PASS(radix, direction)                                                              \
    static void pass_##radix##_##direction(const struct convolution *job,                          \
                                           const struct level *level, struct extent blocks,        \
                                           const struct strip *strip)                              \
    {                                                                                              \
        pass(job, level, blocks, strip, radix, direction);                                         \
    }
#define DEFINE_PASSES(radix) DEFINE_PASS(radix, FORWARD) DEFINE_PASS(radix, INVERSE)
#define LIST_PASSES(radix) [radix] = {pass_##radix##_FORWARD, pass_##radix##_INVERSE},

EACH_PASS_RADIX(DEFINE_PASSES)

const struct pass_kernel FOR_THIS_ISA(pass_kernel) = {{EACH_PASS_RADIX(LIST_PASSES)}};
