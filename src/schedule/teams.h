/* Decides which idle ranks lend their cores to which busy ones. It uses neither MPI nor a clock.
 *
 * A team is one busy rank, its leader, and some idle ranks of the same node. Usually teams form
 * only when work runs short. But a team trial (team_trial.h) may show that teams get more done than
 * single ranks. The node is then divided into blocks of neighbouring ranks, and only one rank of
 * each block is given work, so that the others are free to join it. */
#ifndef LLSWEEP_SCHEDULE_TEAMS_H
#define LLSWEEP_SCHEDULE_TEAMS_H

#include "schedule/batch.h"

#define MOST_TEAM_TRIALS 3

/* Ranks with the same `node` can team up, and those with the same `cache` too are neighbours. */
struct team_site {
    unsigned node;
    unsigned cache;
    bool solitary; /* it neither lends nor borrows */
};

/* The block size that a node has found best, for exponents of `from` and above. */
struct team_rule {
    uint32_t from;
    unsigned size;
};

struct team_rank {
    struct team_site site;
    unsigned node;  /* its place in `nodes` */
    unsigned place; /* and its own among that node's ranks */
    enum {
        RANK_IDLE,
        RANK_BUSY,
        RANK_ABSENT
    } state;
    struct modulus number; /* what it squares, and how many at once; 0 if a team cannot help */
    size_t count;
    struct shape shape; /* the transform for those; its length is 0 until it is needed */

    unsigned leader; /* itself, unless it lends */
    unsigned size;   /* of the team that it leads, itself included */
    double speed;    /* of that team, as a multiple of one core's */
    bool unannounced;
};

struct team_node {
    unsigned *ranks; /* neighbours side by side */
    unsigned count;
    unsigned idle;
    bool changed;
    struct team_rule rules[MOST_TEAM_TRIALS]; /* largest first */
};

/* Set the first three fields, and call teams_init. */
struct teams {
    const struct engine_request *request;
    /* What a busy rank has left to do, in seconds of one core. */
    double (*seconds_left)(void *context, unsigned rank);
    void *context;

    unsigned rank_count, node_count;
    struct team_rank *ranks;
    struct team_node *nodes;
    unsigned *by_node;
    bool has_blocks;
    double speed; /* of all busy ranks together */

    unsigned *changed; /* the nodes whose teams must be formed again */
    unsigned changed_count;
    unsigned *unannounced; /* the leaders that have not been told of a change */
    unsigned unannounced_count;
};

/* All ranks begin idle. */
void teams_init(struct teams *teams, const struct team_site *sites, unsigned count);
void teams_clear(struct teams *teams);

/* Sets a rule for the node of `rank`. Give the rules in order, from the largest exponents down. */
void teams_set_rule(struct teams *teams, unsigned rank, unsigned index, struct team_rule rule);

/* Lists the ranks so that any first few are spread evenly over the nodes and their caches. */
void teams_spread(const struct teams *teams, unsigned *ranks);

/* `batch` is the rank's work in hand, or NULL. */
void teams_update(struct teams *teams, unsigned rank, const struct batch *batch, bool absent);

/* The block size that the rank's node uses for such an exponent. */
unsigned teams_block_size(const struct teams *teams, unsigned rank, uint32_t exponent);

/* Whether the rank may be given such a number, which needs the rest of its block to be idle. */
bool teams_may_lead(const struct teams *teams, unsigned rank, uint32_t exponent);

/* Bars the members of a team from all teams. If its checks keep failing, any of its cores may be at
 * fault. */
void teams_disband(struct teams *teams, unsigned leader);

/* Forms the teams again on nodes where something has changed, and gives one leader whose team has
 * changed. Returns false when there is no such leader left. */
bool teams_next_change(struct teams *teams, unsigned *leader);

/* Lists a leader's other members, and returns how many they are. */
unsigned teams_members(const struct teams *teams, unsigned leader, unsigned *members);

/* The speed of a team of `size` ranks on `count` such numbers, as a multiple of one core's. The
 * size is limited to that of the rank's node. */
double teams_speed_of(const struct teams *teams, unsigned rank, struct modulus number, size_t count,
                      unsigned size);

#endif
