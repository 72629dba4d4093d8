#include "arith/fft/fft_ring.h"

#include "arith/fft/pages.h"
#include "arith/fft/team.h"
#include "arith/fft/words.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct fft_ring {
    struct ring ring;
    const struct kernel *kernel;
    struct transform transform;
    struct weights weights;
    struct team *team;
    struct carries *carries; /* for each member of the team */
    size_t register_doubles;
    double *registers;
};

/* Products of one register, each followed by its carry. */
struct task {
    struct fft_ring *self;
    struct convolution convolution;
    uint64_t times;
    double addend;
};

static struct fft_ring *own(struct ring *ring)
{
    return (struct fft_ring *)ring;
}

static double *data_of(const struct fft_ring *self, unsigned index)
{
    return self->registers + index * self->register_doubles;
}

static struct carry_pass top_of(const struct fft_ring *self, double *data)
{
    return (struct carry_pass){&self->transform, &self->weights, data};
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
    const struct fft_ring *self = task->self;
    struct extent all = {0, self->transform.levels[depth + 1].size};
    struct extent columns = share_of(all, self->transform.run, member, team_size(self->team));
    self->kernel->blocks->pass(&task->convolution, depth, blocks, columns, direction);
}

/* Members take whole blocks while those go round evenly, and split the rest up together. */
static void convolve_together(const struct task *task, unsigned member, unsigned depth,
                              struct extent blocks)
{
    const struct fft_ring *self = task->self;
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

static void work(void *context, unsigned member)
{
    const struct task *task = context;
    struct fft_ring *self = task->self;
    unsigned members = team_size(self->team);
    struct carry_pass top = top_of(self, task->convolution.data);
    struct extent columns =
        share_of((struct extent){0, self->transform.columns}, 2, member, members);

    for (uint64_t i = 0; i < task->times; i++) {
        convolve_together(task, member, 1, (struct extent){0, self->transform.shape.top_radix});
        if (task->convolution.product == PRODUCT_FREEZE)
            return;
        team_barrier(self->team);
        self->kernel->top->carry(&top, columns, &self->carries[member]);
        team_barrier(self->team);
        self->kernel->top->absorb(
            &top, columns.first, &self->carries[(member > 0 ? member : members) - 1], task->addend);
        team_barrier(self->team);
    }
}

static void run(struct fft_ring *self, enum product product, unsigned target, unsigned factor,
                uint64_t times, double addend)
{
    struct task task = {
        .self = self,
        .convolution = {&self->transform, product, data_of(self, target), data_of(self, factor)},
        .times = times,
        .addend = addend,
    };
    team_run(self->team, work, &task);
}

static void square(struct ring *ring, unsigned target, uint64_t times, unsigned subtrahend)
{
    run(own(ring), PRODUCT_SQUARE, target, target, times, -(double)subtrahend);
}

static void freeze(struct ring *ring, unsigned target)
{
    run(own(ring), PRODUCT_FREEZE, target, target, 1, 0);
}

static void multiply(struct ring *ring, unsigned target, unsigned frozen)
{
    run(own(ring), PRODUCT_MULTIPLY, target, frozen, 1, 0);
}

static void load(struct ring *ring, unsigned target, unsigned lane, const mpz_t value)
{
    struct carry_pass top = top_of(own(ring), data_of(own(ring), target));
    words_load(own(ring)->kernel, &top, lane, value);
}

static bool read_value(struct ring *ring, unsigned source, unsigned lane, mpz_t value)
{
    struct carry_pass top = top_of(own(ring), data_of(own(ring), source));
    return words_read(own(ring)->kernel, &top, lane, value);
}

static void subtract_bit(struct ring *ring, unsigned target, unsigned lane, uint64_t bit)
{
    struct carry_pass top = top_of(own(ring), data_of(own(ring), target));
    words_subtract_bit(own(ring)->kernel, &top, lane, bit);
}

static void copy(struct ring *ring, unsigned target, unsigned source)
{
    const struct fft_ring *self = own(ring);
    memmove(data_of(self, target), data_of(self, source), self->register_doubles * sizeof(double));
}

static void subtract(struct ring *ring, unsigned target, unsigned minuend, unsigned subtrahend)
{
    const struct fft_ring *self = own(ring);
    self->kernel->blocks->subtract(data_of(self, target), data_of(self, minuend),
                                   data_of(self, subtrahend), self->register_doubles);
}

static double take_roundoff(struct ring *ring, unsigned lane)
{
    const struct fft_ring *self = own(ring);
    unsigned end = self->transform.shape.split ? self->transform.shape.lanes : lane + 1;
    double worst = 0;
    for (unsigned member = 0; member < team_size(self->team); member++) {
        struct carries *carries = &self->carries[member];
        for (unsigned i = lane; i < end; i++) {
            /* A vector maximum may drop a NaN, but every carry of its lane has become one. */
            bool lost = isnan(carries->roundoff[i]) || isnan(carries->rows.words[i]);
            worst = lost ? INFINITY : fmax(worst, carries->roundoff[i]);
            carries->roundoff[i] = carries->rows.words[i] = 0;
        }
    }
    return worst;
}

static void close_ring(struct ring *ring)
{
    struct fft_ring *self = own(ring);
    team_stop(self->team);
    transform_clear(&self->transform);
    weights_clear(&self->weights);
    free(self->carries);
    free(self->registers);
    free(self);
}

struct ring *fft_ring_open(const struct engine_request *request, struct shape shape,
                           const struct modulus *moduli, unsigned count, unsigned registers)
{
    static const struct ring_operations operations = {
        close_ring,   load,   read_value, copy,     square,
        subtract_bit, freeze, subtract,   multiply, take_roundoff,
    };
    size_t register_bytes = transform_register_bytes(shape);
    struct fft_ring *self = memory_allocate(1, sizeof *self);
    *self = (struct fft_ring){
        .ring = {&operations},
        .kernel = kernel_for(request->isa),
        .team = team_start(request),
        .carries = pages_allocate(request->threads * sizeof(struct carries)),
        .register_doubles = register_bytes / sizeof(double),
        .registers = pages_allocate(registers * register_bytes),
    };

    uint32_t exponents[MAX_VECTOR_LANES];
    for (unsigned lane = 0; lane < shape.lanes; lane++)
        exponents[lane] = moduli[lane < count ? lane : 0].exponent;
    transform_init(&self->transform, shape);
    weights_init(&self->weights, shape, exponents);
    return &self->ring;
}
