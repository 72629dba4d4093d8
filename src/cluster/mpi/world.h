/* The ranks of a run, and all messages between them. Only a rank's main thread may call these.
 *
 * A single process never starts MPI, and a rank's messages to itself do not go through it. MPI's
 * blocking calls spin, which would take the core from the computing thread, so this module polls
 * and sleeps instead. All ranks run the same program, so structures travel as bytes. */
#ifndef LLSWEEP_CLUSTER_MPI_WORLD_H
#define LLSWEEP_CLUSTER_MPI_WORLD_H

#include "base/buffer.h"
#include "base/failure.h"

#define WORLD_ROOT 0

/* Seconds after which a rank that shows no progress is taken for frozen. */
#define WORLD_USUAL_TIMEOUT 600.0

enum channel {
    CHANNEL_ORDERS,  /* from the root */
    CHANNEL_REPORTS, /* to the root */
    CHANNEL_COUNT,
};

/* Messages under way, oldest first. */
struct transfers {
    struct transfer *first;
    struct transfer *last;
};

struct world {
    unsigned rank;
    unsigned size;
    bool uses_mpi;
    bool prints_nothing; /* on stdout; set by a command whose results go to a file */
    double start_timeout;
    struct transfers outbox;
    struct transfers inboxes[CHANNEL_COUNT];
};

/* Joins the ranks. `failure` is this rank's failure to read the command line, or NULL, and is
 * treated as in world_agree. A launch of several processes that cannot reach each other is refused.
 * Call world_close whatever this returns.
 *
 * It also starts a watchdog. If the ranks have not reached world_begin after `timeout` seconds, or
 * longer for many ranks, one of them is frozen and the process exits with STATUS_STOPPED. */
enum status world_open(struct world *world, double timeout, const struct failure *failure);

/* Stops that watchdog. From here on, every wait for another rank needs a time limit of its own. */
void world_begin(void);

/* Restarts the watchdog, with its usual time plus `seconds`, which may be infinite. */
void world_allow(const struct world *world, double seconds);

/* Delivers what the root has printed. Call it after the last result and the last message, while the
 * other ranks still wait for the root, because the reader may take any time. Returns `status`, or a
 * failure if the results could not be written. */
enum status world_deliver(enum status status);

/* Leaves together with the others, or by world_abort if one does not come. Returns `status`. */
enum status world_close(struct world *world, enum status status);

/* Ends every rank at once. The launcher is asked to exit with `status`, even if that is 0. */
_Noreturn void world_abort(const struct world *world, enum status status);

/* Every rank calls the next four together. */

/* `failure` is NULL on ranks that had none. The first rank that had one prints it, and all ranks
 * return its status. */
enum status world_agree(const struct world *world, const struct failure *failure);

/* On the root, returns every rank's item in an array that the caller frees. Elsewhere it returns
 * NULL. */
void *world_gather(const struct world *world, const void *item, size_t size);

/* Overwrites every rank's item with the root's. */
void world_broadcast(const struct world *world, void *item, size_t size);

/* Returns the items of the ranks on this node. It sets `count` to their number, and `index` to this
 * rank's place among them. */
void *world_share_on_node(const struct world *world, const void *item, size_t size, unsigned *count,
                          unsigned *index);

/* Takes the message's bytes and leaves it empty. Messages from one rank arrive in order. */
void world_send(struct world *world, unsigned rank, enum channel channel, struct buffer *message);

/* Replaces `message` with the next one that has arrived, or returns false. A rank that freezes
 * while sending holds up only its own messages. */
bool world_receive(struct world *world, enum channel channel, struct buffer *message,
                   unsigned *sender);

/* Shortens a sleep of `seconds` if messages are under way and need this rank's attention. */
double world_patience(struct world *world, double seconds);

#endif
