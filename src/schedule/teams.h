/* Which idle ranks lend their cores to which busy ones. No MPI, no clock.
 *
 * A team is a busy rank, its leader, and idle ranks of its node. Where a trial has shown that teams
 * get more done than single ranks, the node is also cut into blocks of that many neighbours, and
 * only one rank of a block is given work. */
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

/* The block size that a node has measured, for exponents from so large up. */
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
    struct modulus
        number; /* what a busy one squares, and how many at once; 0 if teams are no use */
    size_t count;
    struct shape shape; /* for those; its length is 0 until it is needed */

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
    double (*seconds_left)(void *context, unsigned rank); /* of a busy rank's work, for one core */
    void *context;

    unsigned rank_count, node_count;
    struct team_rank *ranks;
    struct team_node *nodes;
    unsigned *by_node;
    bool has_blocks;
    double speed; /* of all busy ranks together */

    unsigned *changed; /* nodes */
    unsigned changed_count;
    unsigned *unannounced; /* leaders */
    unsigned unannounced_count;
};

/* All ranks begin idle. */
void teams_init(struct teams *teams, const struct team_site *sites, unsigned count);
void teams_clear(struct teams *teams);

/* For the node of `rank`. Give the rules in order, from the largest exponents down. */
void teams_set_rule(struct teams *teams, unsigned rank, unsigned index, struct team_rule rule);

/* Lists the ranks so that any first few are spread evenly over the nodes and their caches. */
void teams_spread(const struct teams *teams, unsigned *ranks);

/* `batch` is the rank's work in hand, or NULL. */
void teams_update(struct teams *teams, unsigned rank, const struct batch *batch, bool absent);

/* The size of the blocks in which the rank's node does such numbers. */
unsigned teams_block_size(const struct teams *teams, unsigned rank, uint32_t exponent);

/* Whether no other rank of that block is busy. */
bool teams_may_lead(const struct teams *teams, unsigned rank, uint32_t exponent);

/* A team whose checks keep failing may owe that to any of its cores. None of them joins another. */
void teams_disband(struct teams *teams, unsigned leader);

/* Forms the teams anew on nodes where something has changed, and gives one leader whose team is not
 * what it was. False when there is none left. */
bool teams_next_change(struct teams *teams, unsigned *leader);

/* Lists a leader's other members, and returns how many they are. */
unsigned teams_members(const struct teams *teams, unsigned leader, unsigned *members);

/* The speed of a team on so many such numbers, if it had `size` ranks or all those of the node. */
double teams_speed_of(const struct teams *teams, unsigned rank, struct modulus number, size_t count,
                      unsigned size);

#endif
