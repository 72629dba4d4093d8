#include "schedule/teams.h"

#include "arith/fft/speed_model.h"
#include "base/compare.h"
#include "base/memory.h"

#include <stdlib.h>

/* Work of fewer seconds would be over before its leader could use a team. */
#define WORTH_A_TEAM 0.05

/* Beginning and end */

/* A solitary rank is a node by itself. */
static int compare_sites(const void *left, const void *right, void *context)
{
    const struct team_site *sites = context;
    unsigned a = *(const unsigned *)left, b = *(const unsigned *)right;
    return COMPARE_IN_TURN({sites[a].solitary, sites[b].solitary}, {sites[a].node, sites[b].node},
                           {sites[a].cache, sites[b].cache}, {a, b});
}

void teams_init(struct teams *teams, const struct team_site *sites, unsigned count)
{
    teams->rank_count = count;
    teams->ranks = memory_allocate(count, sizeof *teams->ranks);
    teams->nodes = memory_allocate(count, sizeof *teams->nodes);
    teams->by_node = memory_allocate(count, sizeof *teams->by_node);
    teams->changed = memory_allocate(count, sizeof *teams->changed);
    teams->unannounced = memory_allocate(count, sizeof *teams->unannounced);
    for (unsigned rank = 0; rank < count; rank++)
        teams->by_node[rank] = rank;
    qsort_r(teams->by_node, count, sizeof *teams->by_node, compare_sites, (void *)sites);

    for (unsigned i = 0; i < count; i++) {
        unsigned rank = teams->by_node[i];
        if (i == 0 || sites[rank].solitary || sites[rank].node != sites[teams->by_node[i - 1]].node)
            teams->nodes[teams->node_count++].ranks = &teams->by_node[i];
        struct team_node *node = &teams->nodes[teams->node_count - 1];
        teams->ranks[rank] = (struct team_rank){sites[rank],   teams->node_count - 1,
                                                node->count++, .leader = rank,
                                                .size = 1,     .speed = 1};
        node->idle++;
    }
}

void teams_clear(struct teams *teams)
{
    free(teams->ranks);
    free(teams->nodes);
    free(teams->by_node);
    free(teams->changed);
    free(teams->unannounced);
}

static struct team_node *node_of(const struct teams *teams, unsigned rank)
{
    return &teams->nodes[teams->ranks[rank].node];
}

static struct team_rank *rank_at(const struct teams *teams, const struct team_node *node,
                                 unsigned place)
{
    return &teams->ranks[node->ranks[place]];
}

/* Spreading */

static int compare_keys(const void *left, const void *right, void *context)
{
    const double *keys = context;
    unsigned a = *(const unsigned *)left, b = *(const unsigned *)right;
    return keys[a] != keys[b] ? compare_doubles(&keys[a], &keys[b]) : COMPARE_IN_TURN({a, b});
}

/* Ranks are sorted by how far along they stand among their neighbours, as a fraction. That is done
 * first within each cache, and then within each node. */
void teams_spread(const struct teams *teams, unsigned *ranks)
{
    double *keys = memory_allocate(teams->rank_count, sizeof *keys);
    unsigned *own = ranks;
    for (const struct team_node *node = teams->nodes; node < teams->nodes + teams->node_count;
         node++) {
        for (unsigned first = 0, end = 0; first < node->count; first = end) {
            while (end < node->count &&
                   rank_at(teams, node, end)->site.cache == rank_at(teams, node, first)->site.cache)
                end++;
            for (unsigned place = first; place < end; place++) {
                own[place] = node->ranks[place];
                keys[own[place]] = (double)(place - first) / (end - first);
            }
        }
        qsort_r(own, node->count, sizeof *own, compare_keys, keys);
        for (unsigned place = 0; place < node->count; place++)
            keys[own[place]] = (double)place / node->count;
        own += node->count;
    }
    qsort_r(ranks, teams->rank_count, sizeof *ranks, compare_keys, keys);
    free(keys);
}

/* Blocks */

void teams_set_rule(struct teams *teams, unsigned rank, unsigned index, struct team_rule rule)
{
    node_of(teams, rank)->rules[index] = rule;
    teams->has_blocks = teams->has_blocks || rule.size > 1;
}

unsigned teams_block_size(const struct teams *teams, unsigned rank, uint32_t exponent)
{
    const struct team_rule *rules = node_of(teams, rank)->rules;
    for (unsigned i = 0; i < MOST_TEAM_TRIALS && rules[i].size > 0; i++) {
        if (exponent >= rules[i].from)
            return rules[i].size;
    }
    return 1;
}

/* The places of the rank's block. */
struct block {
    unsigned first, end;
};

static struct block block_of(const struct teams *teams, unsigned rank, uint32_t exponent)
{
    unsigned size = teams_block_size(teams, rank, exponent), count = node_of(teams, rank)->count;
    unsigned first = teams->ranks[rank].place / size * size;
    return (struct block){first, first + size < count ? first + size : count};
}

bool teams_may_lead(const struct teams *teams, unsigned rank, uint32_t exponent)
{
    const struct team_node *node = node_of(teams, rank);
    struct block block = block_of(teams, rank, exponent);
    for (unsigned place = block.first; place < block.end; place++) {
        if (node->ranks[place] != rank && rank_at(teams, node, place)->state == RANK_BUSY)
            return false;
    }
    return true;
}

/* Changes */

static void mark_changed(struct teams *teams, unsigned rank)
{
    struct team_node *node = node_of(teams, rank);
    if (!node->changed && node->count > 1) {
        node->changed = true;
        teams->changed[teams->changed_count++] = teams->ranks[rank].node;
    }
}

/* Trial factoring has no use for a team, but P-1 has. */
static size_t numbers_at_once(const struct batch *batch)
{
    const struct step *step = &batch->step;
    size_t count = step->kind == STEP_TRIAL     ? 0
                   : step->kind == STEP_CERTIFY ? 1
                   : step->kind == STEP_CURVES  ? search_count(&step->searching.search)
                                                : batch->count;
    return count < ENGINE_MAX_LANES ? count : ENGINE_MAX_LANES;
}

void teams_update(struct teams *teams, unsigned rank, const struct batch *batch, bool absent)
{
    struct team_rank *own = &teams->ranks[rank];
    struct team_node *node = node_of(teams, rank);
    bool had_idle = node->idle > 0;
    node->idle -= own->state == RANK_IDLE;
    teams->speed -= own->state == RANK_BUSY ? own->speed : 0;
    own->state = absent ? RANK_ABSENT : batch != NULL ? RANK_BUSY : RANK_IDLE;
    node->idle += own->state == RANK_IDLE;
    teams->speed += own->state == RANK_BUSY ? own->speed : 0;

    own->count = own->state == RANK_BUSY ? numbers_at_once(batch) : 0;
    if (own->count > 0)
        own->number = (struct modulus){batch->family, batch->exponents[0]};
    own->shape.length = 0;
    if (had_idle || node->idle > 0)
        mark_changed(teams, rank);
}

void teams_disband(struct teams *teams, unsigned leader)
{
    const struct team_node *node = node_of(teams, leader);
    for (unsigned place = 0; place < node->count; place++) {
        struct team_rank *member = rank_at(teams, node, place);
        member->site.solitary |= member->leader == leader && teams->ranks[leader].size > 1;
    }
    mark_changed(teams, leader);
}

/* Forming the teams of a node */

double teams_speed_of(const struct teams *teams, unsigned rank, struct modulus number, size_t count,
                      unsigned size)
{
    size = size < node_of(teams, rank)->count ? size : node_of(teams, rank)->count;
    return size > 1
               ? speed_model_team(engine_choose_alike(teams->request, number, count).shape, size)
               : 1;
}

/* The team that is being formed for one place of the node. */
struct draft {
    unsigned leader; /* a place */
    unsigned size, wanted;
    double seconds_left;
    double sooner; /* its seconds left with `wanted` cores, or 0 if one more core would not help */
};

struct forming {
    struct teams *teams;
    const struct team_node *node;
    struct draft *drafts;
    unsigned spare; /* ranks that could lend and are not promised yet */
};

static bool can_lend(const struct forming *forming, unsigned place)
{
    const struct team_rank *rank = rank_at(forming->teams, forming->node, place);
    return rank->state == RANK_IDLE && !rank->site.solitary &&
           forming->drafts[place].leader == place;
}

static void want(struct forming *forming, unsigned place, unsigned size)
{
    struct draft *draft = &forming->drafts[place];
    struct shape shape = rank_at(forming->teams, forming->node, place)->shape;
    double speed = speed_model_team(shape, size), seconds = draft->seconds_left / speed;
    draft->wanted = size;
    draft->sooner =
        seconds > WORTH_A_TEAM && speed_model_team(shape, size + 1) > speed ? seconds : 0;
}

static void join(struct forming *forming, unsigned member, unsigned leader)
{
    forming->drafts[member].leader = leader;
    forming->drafts[leader].size++;
}

static void begin_with_own_block(struct forming *forming, unsigned place)
{
    struct teams *teams = forming->teams;
    unsigned id = forming->node->ranks[place];
    struct team_rank *rank = &teams->ranks[id];
    struct draft *draft = &forming->drafts[place];
    if (rank->shape.length == 0)
        rank->shape = engine_choose_alike(teams->request, rank->number, rank->count).shape;
    draft->seconds_left = teams->seconds_left(teams->context, id);
    want(forming, place, 1);
    struct block block = block_of(teams, id, rank->number.exponent);
    for (unsigned other = block.first; other < block.end && draft->sooner > 0; other++) {
        if (can_lend(forming, other)) {
            join(forming, other, place);
            want(forming, place, draft->size);
            forming->spare--;
        }
    }
}

/* Each spare core is promised to the work that would end last without it. */
static void share_out(struct forming *forming)
{
    for (; forming->spare > 0; forming->spare--) {
        unsigned last = 0;
        for (unsigned place = 1; place < forming->node->count; place++)
            last = forming->drafts[place].sooner > forming->drafts[last].sooner ? place : last;
        if (forming->drafts[last].sooner == 0)
            return;
        want(forming, last, forming->drafts[last].wanted + 1);
    }
}

static void recruit(struct forming *forming, unsigned place, bool same_cache_only)
{
    const struct team_node *node = forming->node;
    const struct draft *draft = &forming->drafts[place];
    unsigned cache = rank_at(forming->teams, node, place)->site.cache;
    for (unsigned offset = 2; offset < 2 * node->count && draft->size < draft->wanted; offset++) {
        unsigned other = offset % 2 == 0 ? place + offset / 2 : place - offset / 2;
        if (other < node->count && can_lend(forming, other) &&
            (!same_cache_only || rank_at(forming->teams, node, other)->site.cache == cache)) {
            join(forming, other, place);
        }
    }
}

static void announce(struct teams *teams, unsigned leader)
{
    if (!teams->ranks[leader].unannounced)
        teams->unannounced[teams->unannounced_count++] = leader;
    teams->ranks[leader].unannounced = true;
}

static void adopt(const struct forming *forming, unsigned place)
{
    struct teams *teams = forming->teams;
    const struct draft *draft = &forming->drafts[place];
    unsigned id = forming->node->ranks[place], leader = forming->node->ranks[draft->leader];
    struct team_rank *rank = &teams->ranks[id];
    if (leader != rank->leader && rank->leader != id)
        announce(teams, rank->leader);
    if (leader != rank->leader && leader != id)
        announce(teams, leader);
    double speed = draft->size > 1 ? speed_model_team(rank->shape, draft->size) : 1;
    if (speed != rank->speed)
        announce(teams, id);
    teams->speed += rank->state == RANK_BUSY ? speed - rank->speed : 0;
    rank->leader = leader;
    rank->size = draft->size;
    rank->speed = speed;
}

static void form(struct teams *teams, struct team_node *node)
{
    struct forming forming = {teams, node, memory_allocate(node->count, sizeof(struct draft)), 0};
    for (unsigned place = 0; place < node->count; place++) {
        forming.drafts[place] = (struct draft){.leader = place, .size = 1};
        forming.spare += can_lend(&forming, place);
    }
    for (unsigned place = 0; place < node->count && forming.spare > 0; place++) {
        const struct team_rank *rank = rank_at(teams, node, place);
        if (rank->count > 0 && !rank->site.solitary)
            begin_with_own_block(&forming, place);
    }
    share_out(&forming);
    for (unsigned place = 0; place < node->count; place++)
        recruit(&forming, place, true);
    for (unsigned place = 0; place < node->count; place++)
        recruit(&forming, place, false);
    for (unsigned place = 0; place < node->count; place++)
        adopt(&forming, place);
    free(forming.drafts);
    node->changed = false;
}

bool teams_next_change(struct teams *teams, unsigned *leader)
{
    while (teams->changed_count > 0)
        form(teams, &teams->nodes[teams->changed[--teams->changed_count]]);
    if (teams->unannounced_count == 0)
        return false;
    *leader = teams->unannounced[--teams->unannounced_count];
    teams->ranks[*leader].unannounced = false;
    return true;
}

/* They come in the node's order from the leader on, so that members next to each other share a
 * cache. */
unsigned teams_members(const struct teams *teams, unsigned leader, unsigned *members)
{
    const struct team_node *node = node_of(teams, leader);
    unsigned count = 0;
    for (unsigned offset = 1; offset < node->count; offset++) {
        unsigned rank = node->ranks[(teams->ranks[leader].place + offset) % node->count];
        if (teams->ranks[rank].leader == leader)
            members[count++] = rank;
    }
    return count;
}
