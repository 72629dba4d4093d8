#include "arith/fft/shares.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define MOST_MEMBERS 9
#define MOST_ITEMS 400

struct player {
    struct portion portion;
    enum {
        WAITING,
        WORKING,
        ENDED
    } state;
    unsigned stretches;
    size_t items;
};

static void take_turn(struct player *player, unsigned *times_done)
{
    const size_t end_before = player->portion.items.end;
    if (!shares_next(&player->portion)) {
        player->state = ENDED;
        return;
    }
    const struct portion *portion = &player->portion;
    player->stretches += portion->begins_stretch;
    cr_assert(portion->stretch + 1 == player->stretches &&
              portion->stretch < SHARES_MOST_STRETCHES);
    cr_assert(portion->begins_stretch || portion->items.first == end_before);
    cr_assert_lt(portion->items.first, portion->items.end);
    for (size_t item = portion->items.first; item < portion->items.end; item++, player->items++)
        times_done[item]++;
}

/* Member 0 gets a turn only once in `slowness` of its chances. Returns how many items it did. */
static size_t play_trip(struct shares *shares, unsigned members, struct extent whole,
                        unsigned slowness, unsigned *seed)
{
    struct player players[MOST_MEMBERS] = {0};
    unsigned times_done[MOST_ITEMS] = {0};
    for (unsigned ended = 0; ended < members;) {
        unsigned member = (unsigned)rand_r(seed) % members;
        struct player *player = &players[member];
        if (player->state == WAITING) {
            player->portion = shares_begin(shares, member, whole);
            player->state = WORKING;
        } else if (player->state == WORKING &&
                   (member > 0 || (unsigned)rand_r(seed) % slowness == 0)) {
            take_turn(player, times_done);
            ended += player->state == ENDED;
        }
    }
    for (size_t item = 0; item < MOST_ITEMS; item++)
        cr_assert_eq(times_done[item], item >= whole.first && item < whole.end, "item %zu", item);
    return players[0].items;
}

Test(shares, every_item_is_done_once_in_any_order_of_turns)
{
    unsigned seed = 1;
    for (unsigned members = 1; members <= MOST_MEMBERS; members++) {
        struct shares *shares = shares_open(members);
        for (unsigned trip = 0; trip < 100; trip++) {
            size_t first = (size_t)rand_r(&seed) % 20;
            size_t count = (size_t)rand_r(&seed) % (trip % 2 == 0 ? 12 : MOST_ITEMS - 20);
            play_trip(shares, members, (struct extent){first, first + count}, 1 + trip % 7, &seed);
        }
        free(shares);
    }
}

/* At a third of the other's speed, its fair part is a quarter. */
Test(shares, a_slow_member_is_relieved)
{
    unsigned seed = 1;
    size_t done = 0;
    struct shares *shares = shares_open(2);
    for (unsigned trip = 0; trip < 100; trip++)
        done += play_trip(shares, 2, (struct extent){0, MOST_ITEMS}, 3, &seed);
    cr_assert_float_eq((double)done / 100 / MOST_ITEMS, 0.25, 0.03);
    free(shares);
}
