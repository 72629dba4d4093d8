#include "arith/fft/shares.h"

#include "arith/fft/pages.h"

#include <stdatomic.h>

/* A member takes its own share in about so many portions, and the last one cannot be taken over. */
#define PORTIONS 32

/* Processors fetch cache lines in pairs. */
#define APART 128

/* The items that nobody has begun, with both ends in one word so that they change together. */
struct share {
    _Alignas(APART) _Atomic uint64_t left;
};

struct shares {
    unsigned members;
    struct share of[];
};

struct shares *shares_open(unsigned members)
{
    struct shares *shares = pages_allocate(sizeof *shares + members * sizeof(struct share));
    shares->members = members;
    return shares;
}

static uint64_t packed(struct extent items)
{
    return (uint64_t)items.end << 32 | items.first;
}

static struct extent unpacked(uint64_t word)
{
    return (struct extent){word & UINT32_MAX, word >> 32};
}

struct portion shares_begin(struct shares *shares, unsigned member, struct extent whole)
{
    const struct extent own = share_of(whole, member, shares->members);
    atomic_store_explicit(&shares->of[member].left, packed(own), memory_order_relaxed);
    return (struct portion){
        .shares = shares, .member = member, .most = (own.end - own.first) / PORTIONS + 1};
}

static bool take_front(struct share *share, size_t most, struct extent *taken)
{
    uint64_t word = share->left;
    for (struct extent left; left = unpacked(word), left.first < left.end;) {
        size_t end = left.end - left.first > most ? left.first + most : left.end;
        *taken = (struct extent){left.first, end};
        if (atomic_compare_exchange_weak(&share->left, &word,
                                         packed((struct extent){end, left.end})))
            return true;
    }
    return false;
}

/* Rounded up, since the owner also has a portion in hand. */
static bool take_back_half(struct share *share, struct extent *taken)
{
    uint64_t word = share->left;
    for (struct extent left; left = unpacked(word), left.first < left.end;) {
        *taken = (struct extent){(left.first + left.end) / 2, left.end};
        if (atomic_compare_exchange_weak(&share->left, &word,
                                         packed((struct extent){left.first, taken->first})))
            return true;
    }
    return false;
}

/* It asks the nearest members first, which are the likeliest to share a cache with it. */
static bool take_over(struct portion *portion)
{
    struct shares *shares = portion->shares;
    struct extent taken;
    for (unsigned turn = 1; turn < shares->members; turn++) {
        unsigned offset = turn % 2 == 1 ? turn / 2 + 1 : shares->members - turn / 2;
        if (take_back_half(&shares->of[(portion->member + offset) % shares->members], &taken)) {
            size_t size = taken.end - taken.first;
            portion->items = (struct extent){
                taken.first, taken.first + (size < portion->most ? size : portion->most)};
            shares->of[portion->member].left =
                packed((struct extent){portion->items.end, taken.end});
            return true;
        }
    }
    return false;
}

bool shares_next(struct portion *portion)
{
    const bool has_begun = portion->items.first < portion->items.end;
    portion->begins_stretch = !has_begun;
    if (take_front(&portion->shares->of[portion->member], portion->most, &portion->items))
        return true;
    portion->stretch += has_begun;
    portion->begins_stretch = true;
    return portion->stretch < SHARES_MOST_STRETCHES && take_over(portion);
}
