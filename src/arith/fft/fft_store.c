#include "arith/fft/fft_store.h"

#include "arith/fft/blocks.h"
#include "arith/fft/lengths.h"
#include "arith/fft/pages.h"
#include "arith/fft/shares.h"
#include "arith/fft/team.h"
#include "base/memory.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* Schoolbook wins up to so many multiplications for each element of the transform's length. */
#define MOST_SCHOOLBOOK_TERMS 10

/* Elements that a thread convolves before it looks for an interruption: about 20 ms. */
#define ELEMENTS_AT_A_TIME ((size_t)1 << 19)

struct fft_store {
    struct store store;
    struct multiplier *multiplier;
    double *registers;
    double *one;        /* a frozen register */
    bool carries_twice; /* since the sums are too wide for one carry */
    struct root *leaf_roots;
    double *lane_roots;

    double *slots;
    size_t stride; /* between columns, in elements */

    struct transform *transforms; /* one for each length so far */
    size_t transform_count, transform_capacity;
    double *scratch; /* two registers of the longest for each thread */
    size_t scratch_doubles;
    unsigned scratch_threads;
};

static struct fft_store *own(struct store *store)
{
    return (struct fft_store *)store;
}

/* Sizes */

static size_t count_columns(struct shape shape)
{
    return shape_vectors(shape) / 2 + !shape.negacyclic;
}

/* An odd stride spreads the elements of one slot over all the sets of a cache. */
static size_t stride_for(struct store_size size)
{
    return size.slots | 1;
}

/* Lengths are 8, 9, 10, 12 or 15 times a power of two, in whole leaves. */
static size_t length_after(size_t length)
{
    const size_t leaves = length / LEAF_RADIX;
    for (size_t next = leaves + 1, step = (size_t)1 << (63 - __builtin_clzll(leaves / 8 | 1));;
         next += step) {
        next = (next + step - 1) / step * step;
        const unsigned odd = odd_part((unsigned)next);
        if (45 % odd == 0 && odd < 45)
            return next * LEAF_RADIX;
    }
}

static size_t rounded_length(size_t least)
{
    return length_after(least - 1);
}

size_t fft_store_length_within(size_t most)
{
    size_t length = most;
    for (size_t next = rounded_length(most / 2 + 1); next <= most; next = length_after(next))
        length = next;
    return length;
}

/* It has no top pass, since nothing is carried. */
static struct shape shape_of_length(size_t length, unsigned lanes)
{
    return (struct shape){(uint32_t)(2 * length), 1, lanes, LAYOUT_TABLED_LANES,
                          .negacyclic = true};
}

/* Shorter lengths may have more padding, but never more than an element for each leaf. */
static size_t scratch_bytes(struct shape shape, struct store_size size)
{
    const size_t length = rounded_length(size.longest);
    return (length + length / LEAF_RADIX + MAX_LEVELS) * shape_element_bytes(shape);
}

size_t fft_store_bytes(struct shape shape, struct store_size size)
{
    /* The tables of all lengths together are less than a third register of scratch space. */
    return count_columns(shape) * stride_for(size) * shape_element_bytes(shape) +
           3 * scratch_bytes(shape, size) + transform_register_bytes(shape) +
           count_columns(shape) / LEAF_RADIX * sizeof(struct root);
}

double fft_store_seconds(struct shape shape, size_t length)
{
    const double elements = (double)count_columns(shape) * (double)length;
    return 1e-9 * elements * (0.9 * log2((double)length) + 2 + 1.5 * shape.lanes);
}

/* Putting and taking */

struct conversion {
    const struct multiplier *multiplier;
    struct spectrum spectrum;
    enum direction direction;
};

static void convert_share(void *context, unsigned member)
{
    const struct conversion *task = context;
    const struct multiplier *multiplier = task->multiplier;
    const struct extent runs = {0, multiplier->transform.levels[0].runs};
    multiplier->kernel->spectra->convert[task->direction](
        &task->spectrum, share_of(runs, member, multiplier->members));
}

/* Returns the register's data. */
static double *convert(struct fft_store *self, unsigned index, size_t slot,
                       enum direction direction)
{
    struct multiplier *multiplier = self->multiplier;
    const struct transform *transform = &multiplier->transform;
    double *data = self->registers + index * transform_register_doubles(transform);
    struct conversion task = {
        multiplier,
        {transform, self->leaf_roots, self->lane_roots, data,
         self->slots + slot * 2 * transform->shape.lanes, self->stride},
        direction,
    };
    multiplier_finish(multiplier);
    team_run(multiplier->team, convert_share, &task);
    return data;
}

static void put(struct store *store, size_t slot, unsigned frozen)
{
    convert(own(store), frozen, slot, FORWARD);
}

/* A product with 1 is the way back up, with its carry. */
static void take(struct store *store, unsigned target, size_t slot)
{
    struct fft_store *self = own(store);
    double *data = convert(self, target, slot, INVERSE);
    struct products products = {PRODUCT_MULTIPLY, data, self->one, .frozen_data = data, .times = 1};
    multiplier_run(self->multiplier, &products);
    products.frozen_data = NULL;
    if (self->carries_twice)
        multiplier_run(self->multiplier, &products);
}

/* Multiplying */

static const struct transform *transform_of_length(struct fft_store *self, size_t length)
{
    for (size_t i = 0; i < self->transform_count; i++) {
        if (self->transforms[i].levels[0].size == length)
            return &self->transforms[i];
    }
    self->transforms = memory_grow(self->transforms, self->transform_count,
                                   &self->transform_capacity, sizeof *self->transforms);
    struct transform *transform = &self->transforms[self->transform_count++];
    transform_init(transform, shape_of_length(length, self->multiplier->kernel->lanes));
    return transform;
}

struct multiplication {
    const struct fft_store *self;
    struct column_product product;
    struct extent columns;
};

static void multiply_share(void *context, unsigned member)
{
    const struct multiplication *task = context;
    const struct fft_store *self = task->self;
    const struct kernel *kernel = self->multiplier->kernel;
    const struct extent columns = share_of(task->columns, member, self->multiplier->members);
    struct column_product job = task->product;
    job.scratch[0] = self->scratch + self->scratch_doubles * 2 * member;
    job.scratch[1] = job.scratch[0] + self->scratch_doubles;
    if (job.transform == NULL) {
        kernel->columns->by_schoolbook(&job, columns);
        return;
    }
    struct convolution freezing = {kernel, job.transform, PRODUCT_FREEZE, job.scratch[1],
                                   .factor = job.scratch[1]};
    struct convolution multiplying = {kernel, job.transform, PRODUCT_MULTIPLY, job.scratch[0],
                                      .factor = job.scratch[1]};
    for (size_t column = columns.first; column < columns.end; column++) {
        kernel->columns->load_factors(&job, column);
        blocks_convolve(&freezing, 1, (struct extent){0, 1});
        blocks_convolve(&multiplying, 1, (struct extent){0, 1});
        kernel->columns->deliver_sums(&job, column);
    }
}

static void make_scratch(struct fft_store *self, unsigned threads)
{
    if (threads <= self->scratch_threads)
        return;
    free(self->scratch);
    self->scratch = pages_reserve(self->scratch_doubles * 2 * threads * sizeof(double));
    self->scratch_threads = threads;
}

static bool multiply(struct store *store, const struct polynomial_product *product,
                     struct interruption interruption)
{
    struct fft_store *self = own(store);
    const struct multiplier *multiplier = self->multiplier;
    const struct shape shape = multiplier->transform.shape;
    const size_t length = rounded_length(product_length(product));
    const size_t terms = polynomial_count(&product->a) * polynomial_count(&product->b);
    struct multiplication task = {
        self,
        .product = {product,
                    terms > MOST_SCHOOLBOOK_TERMS * length ? transform_of_length(self, length)
                                                           : NULL,
                    self->slots, self->stride,
                    /* Every word has a factor beside its weight, which a product has twice. */
                    .scale = shape.length / (4 * multiplier->weights.gain)},
    };
    const size_t columns = count_columns(shape);
    do {
        const size_t end =
            task.columns.end + (ELEMENTS_AT_A_TIME / length + 1) * multiplier->members;
        task.columns = (struct extent){task.columns.end, end < columns ? end : columns};
        make_scratch(self, multiplier->members);
        team_run(multiplier->team, multiply_share, &task);
    } while (task.columns.end < columns && interruption.go_on(interruption.context));
    return task.columns.end == columns;
}

/* Opening and closing */

static struct root square_root(double re, double im)
{
    const long double complex root = csqrtl(re + im * (long double complex)I);
    return (struct root){(double)creall(root), (double)cimagl(root)};
}

static void find_roots(struct fft_store *self)
{
    const struct transform *transform = &self->multiplier->transform;
    const size_t lanes = transform->shape.lanes;
    const size_t leaves = transform->levels[transform->leaf_depth].blocks;
    const size_t twiddles =
        leaf_twiddle_count(shape_is_split(transform->shape) ? (unsigned)lanes : LEAF_RADIX);
    self->leaf_roots = memory_allocate(leaves, sizeof *self->leaf_roots);
    for (size_t leaf = 0; leaf < leaves; leaf++) {
        const struct root first = transform->leaf_twiddles[leaf * twiddles];
        self->leaf_roots[leaf] = square_root(first.re, first.im);
    }
    if (transform->lane_twiddles == NULL)
        return;
    const size_t doubles = (size_t)2 * LEAF_RADIX * 2 * lanes;
    self->lane_roots = pages_allocate(doubles * sizeof(double));
    for (size_t element = 0; element < doubles; element += 2 * lanes) {
        for (size_t i = element; i < element + lanes; i++) {
            const struct root root =
                square_root(transform->lane_twiddles[i], transform->lane_twiddles[i + lanes]);
            self->lane_roots[i] = root.re;
            self->lane_roots[i + lanes] = root.im;
        }
    }
}

static void freeze_one(struct fft_store *self)
{
    struct multiplier *multiplier = self->multiplier;
    self->one = pages_allocate(transform_register_bytes(multiplier->transform.shape));
    const struct carry_pass top = multiplier_top(multiplier, self->one);
    const struct shape shape = multiplier->transform.shape;
    for (size_t lane = 0; lane < (shape_is_split(shape) ? 1 : shape.lanes); lane++)
        words_change(multiplier->kernel, &top, &(struct word_change){0, lane, 1});
    multiplier_run(multiplier,
                   &(struct products){PRODUCT_FREEZE, self->one, self->one, .times = 1});
}

/* A sum of products is as wide as the sums of a transform that is so many times as long. */
static bool needs_second_carry(const struct multiplier *multiplier, size_t terms)
{
    const struct shape shape = multiplier->transform.shape;
    const double bits = length_least_bits((double)shape.length * (double)terms, true);
    for (unsigned lane = 0; lane < shape.lanes; lane++) {
        if (multiplier->weights.exponents[lane] < bits * shape.length)
            return true;
    }
    return false;
}

static void close_store(struct store *store)
{
    struct fft_store *self = own(store);
    for (size_t i = 0; i < self->transform_count; i++)
        transform_clear(&self->transforms[i]);
    free(self->transforms);
    free(self->scratch);
    free(self->slots);
    free(self->lane_roots);
    free(self->leaf_roots);
    free(self->one);
    free(self);
}

struct store *fft_store_open(struct multiplier *multiplier, double *registers,
                             struct store_size size)
{
    static const struct store_operations operations = {close_store, put, take, multiply};
    const struct shape shape = multiplier->transform.shape;
    struct fft_store *self = memory_allocate(1, sizeof *self);
    *self = (struct fft_store){
        .store = {&operations},
        .multiplier = multiplier,
        .carries_twice = needs_second_carry(multiplier, size.terms),
        .slots =
            pages_reserve(count_columns(shape) * stride_for(size) * shape_element_bytes(shape)),
        .stride = stride_for(size),
        .scratch_doubles = scratch_bytes(shape, size) / sizeof(double),
    };
    self->registers = registers;
    find_roots(self);
    freeze_one(self);
    return &self->store;
}
