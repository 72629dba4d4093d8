#include "arith/fft/transform.h"

#include "arith/fft/pages.h"
#include "base/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* Angles are in turns, and roots in long double so that every twiddle, and each of its first few
 * powers, is correctly rounded or nearly. */
struct precise_root {
    long double re, im;
};

static struct precise_root root_at(long double turns)
{
    /* Within an eighth of a turn, the library has no slow reduction to make. */
    const long quarters = lrintl(4 * turns);
    const long double radians = 2 * M_PIl * (turns - (long double)quarters / 4);
    struct precise_root root = {cosl(radians), sinl(radians)};
    if (quarters & 1)
        root = (struct precise_root){-root.im, root.re};
    return quarters & 2 ? (struct precise_root){-root.re, -root.im} : root;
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
    const struct precise_root first = root_at(turns);
    struct precise_root power = first;
    for (unsigned k = 0; k < count; k++) {
        table[block * count + k] = (struct root){(double)power.re, (double)power.im};
        power = (struct precise_root){power.re * first.re - power.im * first.im,
                                      power.re * first.im + power.im * first.re};
    }
}

/* The coefficients of the polynomials that a leaf multiplies. */
static unsigned leaf_size(struct shape shape)
{
    return shape_is_split(shape) ? shape.lanes : LEAF_RADIX;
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
                     2 * turns / radix / (shape_is_split(shape) ? shape.lanes : 1));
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
            struct precise_root root = root_at(2 * turns * (i + 1) / lanes);
            double *element = table + (k - k % lanes + i) * 2 * lanes;
            element[k % lanes] = (double)root.re;
            element[k % lanes + lanes] = (double)root.im;
        }
    }
}

/* Sizes the levels, from the leaves up. Padding keeps the elements of a butterfly out of each
 * other's cache sets, which repeat every 4 KiB. */
static void lay_out(struct transform *transform, struct shape shape)
{
    const struct radices radices = shape_radices(shape);
    assert(radices.count >= 2);
    *transform = (struct transform){
        .shape = shape,
        .columns = shape_columns(shape),
        .run = (size_t)LEAF_RADIX * (radices.count > 2 ? radices.at[radices.count - 2] : 1),
        .leaf_depth = radices.count - 1,
    };
    size_t size = 1, room = 1, elements = shape.top_radix * transform->columns;
    for (unsigned depth = radices.count; depth-- > 0;) {
        unsigned radix = radices.at[depth];
        size *= radix;
        transform->levels[depth] = (struct level){
            .radix = radix,
            .blocks = elements / size,
            .size = size,
            .runs = size / transform->run,
            .stride = room,
        };
        room = radix * room | (size >= transform->run);
    }
}

static void fill_run_places(struct transform *transform, unsigned depth, size_t block, size_t place)
{
    const struct level *level = &transform->levels[depth];
    if (level->runs == 1) {
        transform->run_places[block] = (uint32_t)place;
        return;
    }
    for (size_t k = 0; k < level->radix; k++)
        fill_run_places(transform, depth + 1, block * level->radix + k, place + k * level->stride);
}

static struct root *allocate_roots(size_t count)
{
    return pages_allocate(count * sizeof(struct root));
}

void transform_init(struct transform *transform, struct shape shape)
{
    lay_out(transform, shape);
    transform->run_places = memory_allocate(transform->levels[0].runs, sizeof(uint32_t));
    fill_run_places(transform, 0, 0, 0);

    for (unsigned depth = 0; depth < transform->leaf_depth + shape_is_split(shape); depth++) {
        struct level *level = &transform->levels[depth];
        level->twiddles = allocate_roots(level->blocks * (level->radix - 1));
    }
    size_t leaves = transform->levels[transform->leaf_depth].blocks;
    transform->leaf_twiddles = allocate_roots(leaves * leaf_twiddle_count(leaf_size(shape)));
    if (shape_is_split(shape)) {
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
    struct transform transform;
    lay_out(&transform, shape);
    return transform_register_doubles(&transform) * sizeof(double);
}

size_t transform_table_bytes(struct shape shape)
{
    size_t elements = shape_vectors(shape) / 2;
    return (shape_is_split(shape) ? 3 * elements / 2 : elements / 2) * sizeof(struct root);
}
