#include "arith/fft/product.h"

#include "arith/fft/pages.h"
#include "arith/fft/team.h"

#include <math.h>
#include <stdlib.h>

struct task {
    const struct multiplier *self;
    struct convolution convolution;
    struct carry_pass top;
    uint64_t times;
    double addend;
};

static size_t carry_count(const struct multiplier *self)
{
    return self->tiling.segments * team_size(self->team);
}

static size_t segment_columns(const struct multiplier *self)
{
    return self->transform.levels[self->tiling.inner_depth].size;
}

static struct extent all_blocks(const struct transform *transform, unsigned depth)
{
    size_t blocks = 1;
    for (unsigned above = 0; above < depth; above++)
        blocks *= transform->levels[above].radix;
    return (struct extent){0, blocks};
}

static struct extent moved(struct extent extent, size_t by)
{
    return (struct extent){extent.first + by, extent.end + by};
}

/* A member's part of `whole`, cut at multiples of `grain`. */
static struct extent share_of(struct extent whole, size_t grain, unsigned member, unsigned members)
{
    size_t grains = (whole.end - whole.first) / grain;
    return (struct extent){whole.first + grains * member / members * grain,
                           whole.first + grains * (member + 1) / members * grain};
}

static void pass_together(const struct task *task, unsigned member, unsigned depth,
                          struct extent blocks, enum direction direction)
{
    const struct multiplier *self = task->self;
    struct extent all = {0, self->transform.levels[depth + 1].size};
    struct extent columns = share_of(all, self->transform.run, member, team_size(self->team));
    self->kernel->blocks->pass(&task->convolution, depth, blocks, columns, direction);
}

/* Members take whole blocks while those go round evenly, and split the rest up together. */
static void convolve_together(const struct task *task, unsigned member, unsigned depth,
                              struct extent blocks)
{
    const struct multiplier *self = task->self;
    const struct level *level = &self->transform.levels[depth];
    unsigned members = team_size(self->team);
    bool divisible = level->size / level->radix >= members * self->transform.run;
    size_t left_over = divisible ? (blocks.end - blocks.first) % members : 0;
    struct extent whole = {blocks.first, blocks.end - left_over}, shared = {whole.end, blocks.end};

    if (left_over > 0) {
        pass_together(task, member, depth, shared, FORWARD);
        team_barrier(self->team);
        convolve_together(task, member, depth + 1,
                          (struct extent){shared.first * level->radix, shared.end * level->radix});
        team_barrier(self->team);
        pass_together(task, member, depth, shared, INVERSE);
    }
    self->kernel->blocks->convolve(&task->convolution, depth, share_of(whole, 1, member, members));
}

static void outer_passes(const struct task *task, struct extent tile, enum direction direction)
{
    const struct multiplier *self = task->self;
    for (unsigned step = 1; step < self->tiling.inner_depth; step++) {
        unsigned depth = direction == FORWARD ? step : self->tiling.inner_depth - step;
        struct extent blocks = all_blocks(&self->transform, depth);
        size_t columns = self->transform.levels[depth + 1].size;
        for (size_t start = 0; start < columns; start += segment_columns(self)) {
            self->kernel->blocks->pass(&task->convolution, depth, blocks, moved(tile, start),
                                       direction);
        }
    }
}

/* Takes a member's columns of every segment from one product's inner passes to the next's, or, if
 * there is no next, to rest. */
static void carry_together(const struct task *task, unsigned member, struct extent columns,
                           bool onward)
{
    const struct multiplier *self = task->self;
    const size_t members = team_size(self->team), segments = self->tiling.segments;
    const size_t own_columns = columns.end - columns.first;
    const size_t width = self->tiling.width < own_columns ? self->tiling.width : own_columns;
    const struct extent first = {columns.first, columns.first + width};

    for (struct extent tile = first; tile.first < columns.end; tile = moved(tile, width)) {
        bool is_first = tile.first == first.first;
        outer_passes(task, tile, INVERSE);
        for (size_t segment = 0; segment < segments; segment++) {
            self->kernel->top->carry(&task->top, moved(tile, segment * segment_columns(self)),
                                     &self->carries[segment * members + member], is_first);
        }
        if (onward && !is_first) /* the first has carries still to come */
            outer_passes(task, tile, FORWARD);
    }
    team_barrier(self->team);
    for (size_t segment = 0; segment < segments; segment++) {
        size_t own = segment * members + member, before = (own > 0 ? own : carry_count(self)) - 1;
        self->kernel->top->absorb(&task->top, segment * segment_columns(self) + first.first,
                                  &self->carries[before], task->addend);
    }
    if (onward)
        outer_passes(task, first, FORWARD);
}

static void work(void *context, unsigned member)
{
    const struct task *task = context;
    const struct multiplier *self = task->self;
    const struct tiling *tiling = &self->tiling;
    const struct extent blocks = all_blocks(&self->transform, tiling->inner_depth);
    const struct extent columns = share_of((struct extent){0, segment_columns(self)}, tiling->grain,
                                           member, team_size(self->team));

    outer_passes(task, columns, FORWARD);
    for (uint64_t left = task->times; left > 0; left--) {
        team_barrier(self->team);
        convolve_together(task, member, tiling->inner_depth, blocks);
        if (task->convolution.product == PRODUCT_FREEZE)
            return;
        team_barrier(self->team);
        carry_together(task, member, columns, left > 1);
    }
}

void multiplier_run(struct multiplier *self, struct products products)
{
    struct task task = {
        .self = self,
        .convolution = {&self->transform, products.product, products.data, products.factor,
                        self->tiling.inner_stride},
        .top = multiplier_top(self, products.data),
        .times = products.times,
        .addend = products.addend,
    };
    if (products.times > 0)
        team_run(self->team, work, &task);
}

double multiplier_take_roundoff(struct multiplier *self, unsigned lane)
{
    unsigned end = self->transform.shape.split ? self->transform.shape.lanes : lane + 1;
    double worst = 0;
    for (size_t stretch = 0; stretch < carry_count(self); stretch++) {
        struct carries *carries = &self->carries[stretch];
        for (unsigned i = lane; i < end; i++) {
            /* A vector maximum may drop a NaN, but every carry of its lane has become one. */
            bool lost = isnan(carries->roundoff[i]) || isnan(carries->rows.words[i]);
            worst = lost ? INFINITY : fmax(worst, carries->roundoff[i]);
            carries->roundoff[i] = carries->rows.words[i] = 0;
        }
    }
    return worst;
}

void multiplier_init(struct multiplier *self, const struct engine_request *request,
                     struct shape shape, const uint32_t *exponents)
{
    self->kernel = kernel_for(request->isa);
    self->team = team_start(request);
    transform_init(&self->transform, shape);
    weights_init(&self->weights, shape, exponents);
    self->tiling = tiling_for(&self->transform, request);
    self->carries = pages_allocate(carry_count(self) * sizeof(struct carries));
}

void multiplier_clear(struct multiplier *self)
{
    team_stop(self->team);
    transform_clear(&self->transform);
    weights_clear(&self->weights);
    free(self->carries);
}
