#include "factor/pm1/sumset.h"

#include "arith/fft_shape.h"
#include "base/primes.h"

/* {0, d, ..., (ab - 1) d} is {0, ..., (a - 1) d} + {0, ad, ..., (b - 1) ad}. */
static void add_progression(struct sumset *set, unsigned length, uint64_t difference)
{
    while (length > 1) {
        const unsigned prime = least_prime_factor(length);
        set->progressions[set->count++] = (struct progression_of_steps){prime, difference};
        difference *= prime;
        length /= prime;
    }
}

static void move_to(struct sumset *set, unsigned place, unsigned length)
{
    unsigned from = place;
    while (set->progressions[from].length != length)
        from++;
    const struct progression_of_steps moved = set->progressions[from];
    set->progressions[from] = set->progressions[place];
    set->progressions[place] = moved;
}

/* With P the product of the primes q of D, the classes modulo P are the sums of one of 1 to q - 1
 * times P / q for each q, by the Chinese remainder theorem. */
struct sumset sumset_for(unsigned stride, unsigned degree)
{
    unsigned primorial = 1;
    for (unsigned q = 2; stride % q == 0 || !is_prime(q); q++)
        primorial *= is_prime(q) ? q : 1;
    struct sumset set = {0};
    for (unsigned rest = primorial, q; rest > 1; rest /= q) {
        q = least_prime_factor(rest);
        set.base += primorial / q;
        add_progression(&set, q - 1, primorial / q);
    }
    add_progression(&set, stride / primorial, primorial);

    /* Odd lengths take several products, so they come while the polynomial is small. */
    move_to(&set, 0, 2);
    for (unsigned place = 1, rest = degree / 2; rest > 1; place++) {
        const unsigned odd = odd_part(rest);
        const unsigned length = odd > 1 ? least_prime_factor(odd) : 2;
        move_to(&set, place, length);
        rest /= length;
    }
    return set;
}

uint64_t sumset_offset(const struct sumset *set, uint64_t index)
{
    uint64_t offset = 0;
    for (unsigned i = 0; i < set->count; i++) {
        offset += index % set->progressions[i].length * set->progressions[i].difference;
        index /= set->progressions[i].length;
    }
    return offset;
}
