#include "cluster/mpi/world.h"

#include "base/clock.h"
#include "base/duration.h"
#include "base/memory.h"
#include "base/note.h"
#include "cluster/mpi/launch.h"
#include "cluster/mpi/output.h"
#include "cluster/mpi/signals.h"
#include "cluster/mpi/watchdog.h"

#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SHORT_SLEEP 0.001

/* A message that has been under way for longer has a frozen rank at its other end. */
#define TRANSFER_SECONDS 1.0

/* What MPI may need to start and to end when all is well. */
#define MEETING_SECONDS 10.0
#define MEETING_SECONDS_PER_RANK 0.03

struct transfer {
    struct transfer *next;
    MPI_Request request; /* null for a message to oneself */
    unsigned peer;
    double began;
    struct buffer message;
};

static bool is_complete(MPI_Request *request)
{
    int complete = *request == MPI_REQUEST_NULL;
    if (!complete)
        MPI_Test(request, &complete, MPI_STATUS_IGNORE);
    return complete;
}

static void await(MPI_Request *request)
{
    while (!is_complete(request))
        clock_sleep(SHORT_SLEEP);
}

/* Beginning and end */

static enum status refuse_separate_worlds(struct world *world, unsigned size)
{
    world_close(world, STATUS_USAGE);
    struct failure failure;
    char count[16] = "";
    if (size != LAUNCH_SIZE_UNKNOWN)
        snprintf(count, sizeof count, "%u ", size);
    fail(&failure, STATUS_USAGE,
         "the launcher started %sseparate processes, not %sMPI ranks, and each would do "
         "all the work; use 'srun --mpi=pmix llsweep ...' or 'mpirun llsweep ...', with "
         "the mpirun of the MPI that llsweep was built with",
         count, count);
    return launch_report(&failure);
}

static double meeting_seconds(unsigned ranks)
{
    return MEETING_SECONDS + MEETING_SECONDS_PER_RANK * ranks;
}

/* The root's watchdog fires first, so that the user usually sees the message only once. */
static void watch_start(const struct world *world, unsigned rank, double extra)
{
    struct failure last_words;
    fail(&last_words, STATUS_STOPPED,
         "some rank has not started within %s, so nothing was done (%s)",
         duration_format(world->start_timeout).text, note_place().text);
    if (world->uses_mpi) {
        watchdog_arm(world->start_timeout + extra + (rank != WORLD_ROOT ? MEETING_SECONDS : 0),
                     &last_words);
    }
}

void world_begin(void)
{
    watchdog_disarm();
}

void world_allow(const struct world *world, double seconds)
{
    watch_start(world, world->rank, seconds);
}

static void start_mpi(struct world *world)
{
    int provided, rank, size;
    signals_save();
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    signals_restore();
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    world->rank = (unsigned)rank;
    world->size = (unsigned)size;
}

enum status world_open(struct world *world, double timeout, const struct failure *failure)
{
    struct launch launch = launch_detect();
    *world = (struct world){.size = 1, .uses_mpi = launch.needs_mpi};
    world->start_timeout = fmax(timeout, meeting_seconds(launch.size));
    watch_start(world, launch.rank, 0);
    if (world->uses_mpi || launch_tears_lines()) {
        output_set_aside();
        if (world->uses_mpi)
            start_mpi(world);
        output_reopen(world->rank == WORLD_ROOT);
    }
    if (world->size == 1 && launch.size != 1)
        return refuse_separate_worlds(world, launch.size);
    return world_agree(world, failure);
}

static struct transfer *enqueue(struct transfers *queue, unsigned peer, struct buffer message)
{
    struct transfer *transfer = memory_allocate(1, sizeof *transfer);
    *transfer = (struct transfer){
        .request = MPI_REQUEST_NULL, .peer = peer, .began = clock_seconds(), .message = message};
    *(queue->first != NULL ? &queue->last->next : &queue->first) = transfer;
    queue->last = transfer;
    return transfer;
}

/* `before` is NULL for the first. */
static void drop_after(struct transfers *queue, struct transfer *before)
{
    struct transfer **link = before != NULL ? &before->next : &queue->first;
    struct transfer *transfer = *link;
    *link = transfer->next;
    if (queue->last == transfer)
        queue->last = before;
    buffer_clear(&transfer->message);
    free(transfer);
}

static void drop_complete(struct transfers *queue)
{
    struct transfer *before = NULL;
    for (struct transfer *next = queue->first; next != NULL;) {
        struct transfer *transfer = next;
        next = transfer->next;
        if (is_complete(&transfer->request)) {
            drop_after(queue, before);
        } else {
            before = transfer;
        }
    }
}

static bool all_have_arrived(struct world *world)
{
    drop_complete(&world->outbox);
    bool arrived = world->outbox.first == NULL;
    for (size_t channel = 0; channel < CHANNEL_COUNT; channel++) {
        drop_complete(&world->inboxes[channel]);
        arrived = arrived && world->inboxes[channel].first == NULL;
    }
    return arrived;
}

enum status world_deliver(enum status status)
{
    struct failure failure;
    return output_deliver(&failure) || status != STATUS_DONE ? status : failure_report(&failure);
}

void world_abort(const struct world *world, enum status status)
{
    fflush(NULL);
    if (world->uses_mpi) {
        output_drain();
        MPI_Abort(MPI_COMM_WORLD, (int)status);
    }
    _exit((int)status);
}

/* A launcher that is held up by the reader of the results lets no rank finish. */
static double finalize_seconds(const struct world *world)
{
    return world->prints_nothing ? meeting_seconds(world->size) : world->start_timeout;
}

/* The analyser knows of no way to complete a request but MPI_Wait, which spins. */
// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker)

/* MPI_Finalize would wait for a frozen rank for ever, and MPI_Abort cannot be called from within
 * it. So the ranks first meet at a barrier, which can time out. */
enum status world_close(struct world *world, enum status status)
{
    watchdog_disarm();
    MPI_Request meeting = MPI_REQUEST_NULL;
    if (world->size > 1)
        MPI_Ibarrier(MPI_COMM_WORLD, &meeting);
    /* The others may be here long before the root, which could be printing a table. */
    double patience = world->rank == WORLD_ROOT ? meeting_seconds(world->size)
                                                : world->start_timeout + MEETING_SECONDS;
    struct failure last_words;
    fail(&last_words, status, "warning: some rank froze as the run ended (seen %s)",
         note_place().text);
    for (double until = clock_seconds() + patience;
         !is_complete(&meeting) || !all_have_arrived(world);) {
        if (clock_seconds() > until)
            world_abort(world, failure_report(&last_words));
        clock_sleep(SHORT_SLEEP);
    }
    if (world->uses_mpi) {
        fflush(NULL);
        watchdog_arm(finalize_seconds(world), &last_words);
        MPI_Finalize();
        watchdog_disarm();
        world->uses_mpi = false;
    }
    return status;
}

/* All together */

/* A failure that the root did not have is a problem of one node, such as a missing instruction set.
 * So the message names the place. */
static void report_from(const struct world *world, const struct failure *failure)
{
    if (world->rank == WORLD_ROOT) {
        failure_report(failure);
    } else {
        note("%s (%s)", failure->message, note_place().text);
    }
}

enum status world_agree(const struct world *world, const struct failure *failure)
{
    struct {
        int rank, status;
    } first = {failure != NULL ? (int)world->rank : INT_MAX,
               failure != NULL ? (int)failure->status : STATUS_DONE};
    if (world->size > 1) {
        MPI_Request request;
        MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_2INT, MPI_MINLOC, MPI_COMM_WORLD, &request);
        await(&request);
    }
    if (failure != NULL && first.rank == (int)world->rank)
        report_from(world, failure);
    return (enum status)first.status;
}

static void *copy_of(const void *item, size_t size)
{
    return memcpy(memory_allocate(1, size), item, size);
}

void *world_gather(const struct world *world, const void *item, size_t size)
{
    if (world->size == 1)
        return copy_of(item, size);
    void *items = world->rank == WORLD_ROOT ? memory_allocate(world->size, size) : NULL;
    MPI_Request request;
    MPI_Igather(item, (int)size, MPI_BYTE, items, (int)size, MPI_BYTE, WORLD_ROOT, MPI_COMM_WORLD,
                &request);
    await(&request);
    return items;
}

void world_broadcast(const struct world *world, void *item, size_t size)
{
    MPI_Request request = MPI_REQUEST_NULL;
    if (world->size > 1)
        MPI_Ibcast(item, (int)size, MPI_BYTE, WORLD_ROOT, MPI_COMM_WORLD, &request);
    await(&request);
}

void *world_share_on_node(const struct world *world, const void *item, size_t size, unsigned *count,
                          unsigned *index)
{
    *count = 1;
    *index = 0;
    if (world->size == 1)
        return copy_of(item, size);

    MPI_Comm node;
    int node_size, node_rank;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &node_size);
    MPI_Comm_rank(node, &node_rank);
    *count = (unsigned)node_size;
    *index = (unsigned)node_rank;

    void *items = memory_allocate(*count, size);
    MPI_Request request;
    MPI_Iallgather(item, (int)size, MPI_BYTE, items, (int)size, MPI_BYTE, node, &request);
    await(&request);
    MPI_Comm_free(&node);
    return items;
}

/* One to one */

void world_send(struct world *world, unsigned rank, enum channel channel, struct buffer *message)
{
    if (rank == world->rank) {
        enqueue(&world->inboxes[channel], rank, *message);
    } else {
        struct transfer *transfer = enqueue(&world->outbox, rank, *message);
        MPI_Isend(message->text, (int)message->length, MPI_BYTE, (int)rank, (int)channel,
                  MPI_COMM_WORLD, &transfer->request);
    }
    *message = (struct buffer){0};
}

// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

/* Starts to receive all that has been announced, so that a long message holds up no other. */
static void collect(struct world *world, enum channel channel)
{
    /* Open MPI polls the network only after a probe has found nothing, so it takes two such probes
     * to show that nothing is waiting. */
    for (int failures = 0; failures < 2;) {
        int found, length;
        MPI_Message handle;
        MPI_Status status;
        MPI_Improbe(MPI_ANY_SOURCE, (int)channel, MPI_COMM_WORLD, &found, &handle, &status);
        failures = found ? 0 : failures + 1;
        if (!found)
            continue;
        MPI_Get_count(&status, MPI_BYTE, &length);
        struct buffer message = {.length = (size_t)length, .capacity = (size_t)length + 1};
        message.text = memory_allocate(message.capacity, 1);
        struct transfer *transfer =
            enqueue(&world->inboxes[channel], (unsigned)status.MPI_SOURCE, message);
        MPI_Imrecv(message.text, length, MPI_BYTE, &handle, &transfer->request);
    }
}

static bool is_first_of_its_peer(const struct transfers *queue, const struct transfer *transfer)
{
    const struct transfer *first = queue->first;
    while (first->peer != transfer->peer)
        first = first->next;
    return first == transfer;
}

/* The oldest message that is whole and has none before it from the same rank. */
static struct transfer *find_ready(struct transfers *inbox, struct transfer **before)
{
    *before = NULL;
    for (struct transfer *transfer = inbox->first; transfer != NULL; transfer = transfer->next) {
        if (is_complete(&transfer->request) && is_first_of_its_peer(inbox, transfer))
            return transfer;
        *before = transfer;
    }
    return NULL;
}

bool world_receive(struct world *world, enum channel channel, struct buffer *message,
                   unsigned *sender)
{
    struct transfers *inbox = &world->inboxes[channel];
    struct transfer *before;
    struct transfer *ready = find_ready(inbox, &before);
    if (ready == NULL && world->size > 1) {
        collect(world, channel);
        ready = find_ready(inbox, &before);
    }
    if (ready == NULL)
        return false;
    buffer_clear(message);
    *message = ready->message;
    *sender = ready->peer;
    ready->message = (struct buffer){0};
    drop_after(inbox, before);
    return true;
}

static bool is_moving(const struct transfers *queue)
{
    return queue->last != NULL && clock_seconds() - queue->last->began < TRANSFER_SECONDS;
}

double world_patience(struct world *world, double seconds)
{
    drop_complete(&world->outbox);
    if (is_moving(&world->outbox))
        seconds = fmin(seconds, SHORT_SLEEP);
    for (size_t channel = 0; channel < CHANNEL_COUNT; channel++) {
        struct transfer *before;
        if (find_ready(&world->inboxes[channel], &before) != NULL)
            return 0;
        if (is_moving(&world->inboxes[channel]))
            seconds = fmin(seconds, SHORT_SLEEP);
    }
    return seconds;
}
