#include "arith/fft/transform.h"

#include "arith/fft/pages.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Angles are in turns, in long double so that every twiddle is correctly rounded or nearly. */
static struct root root_at(long double turns)
{
    long double radians = 2 * M_PIl * (turns - rintl(turns));
    return (struct root){(double)cosl(radians), (double)sinl(radians)};
}

/* The root of unity at which output k of a real butterfly is taken; see real_butterfly.h. */
static long double real_butterfly_root(unsigned radix, unsigned k)
{
    unsigned odd = odd_part(radix), even = 2 * radix / odd;
    if (k == 0)
        return 0;
    if (k >= even / 2) {
        unsigned place = k - even / 2, odd_step = place / even + 1;
        return (long double)(place % even) / even + (long double)odd_step / odd;
    }
    unsigned group = 1; /* x[group..2 group) split y^group - i */
    while (2 * group <= k)
        group *= 2;
    return (0.25L + (k - group)) / group;
}

static void write_powers(struct root *table, size_t block, unsigned count, long double turns)
{
    for (unsigned k = 0; k < count; k++)
        table[block * count + k] = root_at((k + 1) * turns);
}

/* The coefficients of the polynomials that a leaf multiplies. */
static unsigned leaf_size(struct shape shape)
{
    return shape.split ? shape.lanes : LEAF_RADIX;
}

/* Fills in the twiddles of a block modulo x^size - exp(2 pi i turns), and of all below it. */
static void fill_twiddles(struct transform *transform, unsigned depth, size_t block,
                          long double turns)
{
    const struct level *level = &transform->levels[depth];
    struct shape shape = transform->shape;
    unsigned radix = level->radix;
    if (level->twiddles != NULL)
        write_powers(level->twiddles, block, radix - 1, turns / radix);
    if (depth == transform->leaf_depth) {
        write_powers(transform->leaf_twiddles, block, leaf_twiddle_count(leaf_size(shape)),
                     2 * turns / radix / (shape.split ? shape.lanes : 1));
        return;
    }
    bool real = block == 0 && !shape.negacyclic;
    for (unsigned k = 0; k < radix; k++) {
        fill_twiddles(transform, depth + 1, block * radix + k,
                      real ? real_butterfly_root(radix, k) : (turns + k) / radix);
    }
}

/* Transposing puts output k of a leaf's butterfly in lane k % lanes of a group of elements. */
static void fill_lane_twiddles(double *table, unsigned lanes, bool real)
{
    for (unsigned k = 0; k < LEAF_RADIX; k++) {
        long double turns = real ? real_butterfly_root(LEAF_RADIX, k) : (long double)k / LEAF_RADIX;
        for (size_t i = 0; i < leaf_twiddle_count(lanes); i++) {
            struct root root = root_at(2 * turns * (i + 1) / lanes);
            double *element = table + (k - k % lanes + i) * 2 * lanes;
            element[k % lanes] = root.re;
            element[k % lanes + lanes] = root.im;
        }
    }
}

/* Radix 8 where it divides, and radix 4 first for the rest. */
static unsigned radix_for(size_t size)
{
    if (size == (size_t)2 * LEAF_RADIX)
        return 2;
    return __builtin_ctzl(size) % 3 == 0 ? 8 : 4;
}

/* The last pass and the leaves work within a run. */
static unsigned run_bits_for(size_t columns)
{
    size_t run = columns;
    while (run > LEAF_RADIX && run / radix_for(run) > LEAF_RADIX)
        run /= radix_for(run);
    return (unsigned)__builtin_ctzl(run);
}

/* The room for a block. Padding keeps the elements of a butterfly out of each other's cache sets,
 * which repeat every 4 KiB. */
static size_t padded_size(size_t size, size_t run)
{
    if (size <= run)
        return size < run ? size : run + 1;
    unsigned radix = radix_for(size);
    size_t room = radix * padded_size(size / radix, run);
    return room | 1;
}

static void fill_run_places(struct transform *transform)
{
    size_t runs = transform->levels[0].size / transform->run;
    transform->run_places = memory_allocate(runs, sizeof *transform->run_places);
    for (size_t run = 0; run < runs; run++) {
        size_t element = run * transform->run, place = 0;
        for (const struct level *level = transform->levels; element > 0; level++) {
            place += element / level[1].size * level->stride;
            element %= level[1].size;
        }
        transform->run_places[run] = (uint32_t)place;
    }
}

void transform_init(struct transform *transform, struct shape shape)
{
    size_t columns = shape_columns(shape);
    *transform = (struct transform){.shape = shape, .columns = columns};
    transform->run_bits = run_bits_for(columns);
    transform->run = (size_t)1 << transform->run_bits;

    size_t blocks = 1, size = shape.top_radix * columns;
    for (unsigned depth = 0; size > 1; depth++) {
        unsigned radix = depth == 0 ? shape.top_radix : radix_for(size);
        transform->levels[depth] = (struct level){
            .radix = radix,
            .size = size,
            .stride = padded_size(size / radix, transform->run),
        };
        if (size > LEAF_RADIX || shape.split) {
            transform->levels[depth].twiddles =
                pages_allocate(blocks * (radix - 1) * sizeof(struct root));
        }
        transform->leaf_depth = depth;
        blocks *= radix;
        size /= radix;
    }

    fill_run_places(transform);

    unsigned odd = odd_part(shape.top_radix);
    for (unsigned k = 0; k < odd; k++)
        transform->odd_roots[k] = root_at((long double)k / odd);
    transform->leaf_twiddles = pages_allocate(
        blocks / LEAF_RADIX * leaf_twiddle_count(leaf_size(shape)) * sizeof(struct root));
    if (shape.split) {
        size_t doubles = (size_t)LEAF_RADIX * 2 * shape.lanes;
        transform->lane_twiddles = pages_allocate(2 * doubles * sizeof(double));
        fill_lane_twiddles(transform->lane_twiddles, shape.lanes, false);
        fill_lane_twiddles(transform->lane_twiddles + doubles, shape.lanes, true);
    }
    /* x^N + 1 = (x^(N/2) - i)(x^(N/2) + i), and the first factor is enough. */
    fill_twiddles(transform, 0, 0, shape.negacyclic ? 0.25L : 0);
}

void transform_clear(struct transform *transform)
{
    for (unsigned depth = 0; depth <= transform->leaf_depth; depth++)
        free(transform->levels[depth].twiddles);
    free(transform->run_places);
    free(transform->leaf_twiddles);
    free(transform->lane_twiddles);
}

size_t transform_register_bytes(struct shape shape)
{
    size_t columns = shape_columns(shape);
    size_t elements = shape.top_radix * padded_size(columns, (size_t)1 << run_bits_for(columns));
    return elements * 2 * shape.lanes * sizeof(double);
}

size_t transform_table_bytes(struct shape shape)
{
    return (shape.split ? 2 : 1) * shape_columns(shape) * shape.top_radix * sizeof(struct root);
}
