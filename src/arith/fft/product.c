#include "arith/fft/product.h"

#include "arith/fft/blocks.h"
#include "arith/fft/pages.h"
#include "arith/fft/shares.h"
#include "arith/fft/speed_model.h"
#include "arith/fft/team.h"
#include "base/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

struct task {
    const struct multiplier *self;
    struct convolution convolution;
    struct carry_pass top;
    uint64_t times;
    struct pending_carry carry; /* of each product */
    bool has_outer_passes;      /* the first product has been through them already */
    bool stops_short;           /* of the last product's carry */
};

static size_t carry_count(const struct multiplier *self)
{
    return self->tiling.segments * self->members * (self->members > 1 ? SHARES_MOST_STRETCHES : 1);
}

/* The stretches of all members are numbered together. */
static struct carries *carries_of(const struct multiplier *self, unsigned stretch, size_t segment)
{
    return &self->carries[stretch * self->tiling.segments + segment];
}

static size_t segment_runs(const struct multiplier *self)
{
    return self->transform.levels[self->tiling.inner_depth].runs;
}

static struct strip whole_runs(const struct multiplier *self, struct extent runs)
{
    return (struct strip){runs, {0, self->transform.run}};
}

static struct strip moved(struct strip strip, size_t runs)
{
    return (struct strip){{strip.runs.first + runs, strip.runs.end + runs}, strip.within};
}

static void pass_together(const struct task *task, unsigned member, unsigned depth,
                          struct extent blocks, enum direction direction)
{
    const struct multiplier *self = task->self;
    struct extent all = {0, self->transform.levels[depth + 1].runs};
    struct strip own = whole_runs(self, share_of(all, member, self->members));
    blocks_pass(&task->convolution, depth, blocks, &own, direction);
}

/* Members take whole blocks while those go round evenly, and split the rest up together. */
static void convolve_together(const struct task *task, unsigned member, unsigned depth,
                              struct extent blocks)
{
    const struct multiplier *self = task->self;
    const struct level *level = &self->transform.levels[depth];
    const unsigned members = self->members;
    if (members == 1) {
        blocks_convolve(&task->convolution, depth, blocks);
        return;
    }
    bool divisible = level->runs >= (size_t)members * level->radix;
    size_t left_over = divisible ? (blocks.end - blocks.first) % members : 0;
    struct extent whole = {blocks.first, blocks.end - left_over}, shared = {whole.end, blocks.end};

    if (left_over > 0) {
        pass_together(task, member, depth, shared, FORWARD);
        team_barrier(self->team, member);
        convolve_together(task, member, depth + 1,
                          (struct extent){shared.first * level->radix, shared.end * level->radix});
        team_barrier(self->team, member);
        pass_together(task, member, depth, shared, INVERSE);
    }
    for (struct portion own = shares_begin(self->shares, member, whole); shares_next(&own);)
        blocks_convolve(&task->convolution, depth, own.items);
}

static void outer_passes(const struct task *task, const struct strip *tile,
                         enum direction direction)
{
    const struct multiplier *self = task->self;
    for (unsigned step = 1; step < self->tiling.inner_depth; step++) {
        unsigned depth = direction == FORWARD ? step : self->tiling.inner_depth - step;
        const struct level *level = &self->transform.levels[depth];
        for (size_t start = 0; start < level[1].runs; start += segment_runs(self)) {
            struct strip strip = moved(*tile, start);
            blocks_pass(&task->convolution, depth, (struct extent){0, level->blocks}, &strip,
                        direction);
        }
    }
}

/* Without outer passes, all of a member's columns are one tile. */
static struct strip first_tile(const struct multiplier *self, struct extent runs)
{
    if (self->tiling.segments == 1)
        return whole_runs(self, runs);
    return (struct strip){{runs.first, runs.first + 1}, {0, self->tiling.width}};
}

static struct strip next_tile(const struct multiplier *self, struct strip tile)
{
    if (tile.within.end == self->transform.run)
        return first_tile(self, (struct extent){tile.runs.end, tile.runs.end});
    return (struct strip){tile.runs, {tile.within.end, tile.within.end + self->tiling.width}};
}

static void change_words(const struct task *task, const struct strip *strip)
{
    const size_t width = task->self->transform.run;
    for (unsigned i = 0; i < task->carry.change_count; i++) {
        const struct word_change *change = &task->carry.changes[i];
        const size_t run = change->column / width, within = change->column % width;
        if (run >= strip->runs.first && run < strip->runs.end && within >= strip->within.first &&
            within < strip->within.end)
            words_change(task->self->kernel, &task->top, change);
    }
}

/* Takes some runs of every segment from one product's inner passes to the next's, or, if there is
 * no next, to rest. The first tile of a stretch waits for the carries of the one before. */
static void carry_portion(const struct task *task, const struct portion *portion, unsigned stretch,
                          bool onward)
{
    const struct multiplier *self = task->self;
    struct carry_pass top = task->top;
    top.triples = task->carry.triples;
    bool is_first = portion->begins_stretch;
    for (struct strip tile = first_tile(self, portion->items); tile.runs.first < portion->items.end;
         tile = next_tile(self, tile), is_first = false) {
        bool padding_follows = tile.within.end == self->transform.run;
        top.ahead = self->tiling.inner_stride > 0 ? self->tiling.width + padding_follows : 0;
        outer_passes(task, &tile, INVERSE);
        for (size_t segment = 0; segment < self->tiling.segments; segment++) {
            struct strip strip = moved(tile, segment * segment_runs(self));
            self->kernel->top->carry(&top, &strip, carries_of(self, stretch, segment), is_first);
            change_words(task, &strip);
        }
        if (onward && !is_first)
            outer_passes(task, &tile, FORWARD);
    }
}

/* Run 0 of a segment follows the last run of the segment before. */
static void finish_first_tile(const struct task *task, size_t run, bool onward)
{
    const struct multiplier *self = task->self;
    const size_t segments = self->tiling.segments;
    struct carry_pass top = task->top;
    top.triples = task->carry.triples;
    const unsigned before = self->stretch_before[run > 0 ? run : segment_runs(self)];
    for (size_t segment = 0; segment < segments; segment++) {
        size_t source = run > 0 ? segment : (segment > 0 ? segment : segments) - 1;
        self->kernel->top->absorb(&top, segment * segment_runs(self) + run,
                                  carries_of(self, before, source), task->carry.addend);
    }
    const struct strip tile = first_tile(self, (struct extent){run, run + 1});
    if (onward)
        outer_passes(task, &tile, FORWARD);
}

static void carry_together(const struct task *task, unsigned member, bool onward)
{
    const struct multiplier *self = task->self;
    const struct extent runs = {0, segment_runs(self)};
    if (self->members == 1) {
        carry_portion(task, &(struct portion){runs, .begins_stretch = true}, 0, onward);
        finish_first_tile(task, 0, onward);
        return;
    }
    size_t first_runs[SHARES_MOST_STRETCHES];
    unsigned stretches = 0;
    struct portion own = shares_begin(self->shares, member, runs);
    while (shares_next(&own)) {
        if (own.begins_stretch)
            first_runs[stretches++] = own.items.first;
        const unsigned stretch = own.stretch * self->members + member;
        carry_portion(task, &own, stretch, onward);
        self->stretch_before[own.items.end] = stretch;
    }
    team_barrier(self->team, member);
    for (unsigned i = 0; i < stretches; i++)
        finish_first_tile(task, first_runs[i], onward);
}

static void work(void *context, unsigned member)
{
    const struct task *task = context;
    const struct multiplier *self = task->self;
    const unsigned depth = self->tiling.inner_depth;
    const struct extent blocks = {0, self->transform.levels[depth].blocks};
    const struct strip own =
        whole_runs(self, share_of((struct extent){0, segment_runs(self)}, member, self->members));
    if (!task->has_outer_passes)
        outer_passes(task, &own, FORWARD);
    for (uint64_t left = task->times; left > 0; left--) {
        team_barrier(self->team, member);
        convolve_together(task, member, depth, blocks);
        if (task->convolution.product == PRODUCT_FREEZE || (left == 1 && task->stops_short))
            return;
        team_barrier(self->team, member);
        carry_together(task, member, left > 1);
    }
}

static void carry_pending(void *context, unsigned member)
{
    const struct task *task = context;
    carry_together(task, member, task->times > 0);
}

/* With `onward` it goes on through the outer passes of the next product. */
static void take_up_pending(struct multiplier *self, bool onward)
{
    double *data = self->pending.data;
    if (data == NULL)
        return;
    struct task task = {self,
                        {self->kernel, &self->transform, PRODUCT_SQUARE, .data = data},
                        multiplier_top(self, data),
                        .times = onward,
                        .carry = self->pending};
    team_run(self->team, carry_pending, &task);
    self->pending.data = NULL;
}

void multiplier_finish(struct multiplier *self)
{
    take_up_pending(self, false);
}

/* Teams */

static void gather_roundoff(struct multiplier *self, unsigned lane)
{
    for (size_t part = 0; part < carry_count(self); part++) {
        struct carries *carries = &self->carries[part];
        /* A vector maximum may drop a NaN, but every carry of its lane has become one. */
        bool lost = isnan(carries->roundoff[lane]) || isnan(carries->rows.words[lane]);
        self->roundoff[lane] =
            lost ? INFINITY : fmax(self->roundoff[lane], carries->roundoff[lane]);
        carries->roundoff[lane] = carries->rows.words[lane] = 0;
    }
}

static void form_team(struct multiplier *self)
{
    assert(self->request.threads <= self->transform.levels[1].runs);
    self->team = team_start(&self->request);
    self->members = team_size(self->team);
    self->tiling = tiling_for(&self->transform, &self->request);
    self->carries = pages_allocate(carry_count(self) * sizeof(struct carries));
    self->shares = shares_open(self->members);
    self->stretch_before = memory_allocate(segment_runs(self) + 1, sizeof *self->stretch_before);
}

static void dissolve_team(struct multiplier *self)
{
    for (unsigned lane = 0; lane < self->transform.shape.lanes; lane++)
        gather_roundoff(self, lane);
    team_stop(self->team);
    free(self->carries);
    free(self->shares);
    free(self->stretch_before);
}

/* Between two operations a register is the same whoever has worked on it. */
static void follow_offer(struct multiplier *self)
{
    struct engine_request *request = &self->request;
    if (request->offer_threads == NULL)
        return;
    struct thread_offer offer = request->offer_threads(request->thread_context);
    if (offer.edition == self->edition)
        return;
    self->edition = offer.edition;
    request->threads = speed_model_useful_threads(self->transform.shape, offer.threads);
    multiplier_finish(self);
    dissolve_team(self);
    form_team(self);
}

/* The whole */

void multiplier_run(struct multiplier *self, const struct products *products)
{
    follow_offer(self);
    if (products->times == 0)
        return;
    const bool goes_on = self->pending.data == products->data && products->frozen_data == NULL;
    take_up_pending(self, goes_on);
    struct task task = {
        .self = self,
        .convolution = {self->kernel, &self->transform, products->product, products->data,
                        products->factor, products->subtrahend, products->frozen_data,
                        self->tiling.inner_stride},
        .top = multiplier_top(self, products->data),
        .times = products->times,
        .carry = {products->data, .addend = products->addend, .triples = products->triples},
        .has_outer_passes = goes_on,
        .stops_short = self->tiling.segments > 1 && products->product != PRODUCT_FREEZE,
    };
    team_run(self->team, work, &task);
    if (task.stops_short)
        self->pending = task.carry;
}

void multiplier_subtract_bit(struct multiplier *self, double *data, unsigned lane, uint64_t bit)
{
    const struct carry_pass top = multiplier_top(self, data);
    const struct word_change change = words_without_bit(&top, lane, bit);
    struct pending_carry *pending = &self->pending;
    if (pending->data == data && pending->change_count < COUNT_OF(pending->changes)) {
        pending->changes[pending->change_count++] = change;
        return;
    }
    multiplier_finish(self);
    words_change(self->kernel, &top, &change);
}

double multiplier_take_roundoff(struct multiplier *self, unsigned lane)
{
    unsigned end = shape_is_split(self->transform.shape) ? self->transform.shape.lanes : lane + 1;
    double worst = 0;
    multiplier_finish(self);
    for (; lane < end; lane++) {
        gather_roundoff(self, lane);
        worst = fmax(worst, self->roundoff[lane]);
        self->roundoff[lane] = 0;
    }
    return worst;
}

void multiplier_init(struct multiplier *self, const struct engine_request *request,
                     struct shape shape, const uint32_t *exponents)
{
    *self = (struct multiplier){.request = *request, .kernel = kernel_for(request->isa)};
    transform_init(&self->transform, shape);
    weights_init(&self->weights, shape, exponents);
    form_team(self);
}

void multiplier_clear(struct multiplier *self)
{
    dissolve_team(self);
    transform_clear(&self->transform);
    weights_clear(&self->weights);
}
