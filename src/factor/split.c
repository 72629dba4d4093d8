#include "factor/split.h"

#include "arith/gmp_ring.h"

static void split(struct factor_list *pieces, const mpz_t divisor, part_finder *find_part,
                  const struct replayed_search *replayed)
{
    mpz_t part;
    mpz_init(part);
    if (mpz_probab_prime_p(divisor, 25) == 0 && find_part(part, divisor, replayed)) {
        split(pieces, part, find_part, replayed);
        mpz_divexact(part, divisor, part);
        split(pieces, part, find_part, replayed);
    } else {
        factor_list_add(pieces, divisor);
    }
    mpz_clear(part);
}

void split_into(struct factoring *search, const mpz_t divisor, part_finder *find_part,
                const struct replayed_search *replayed)
{
    struct factor_list pieces = {0};
    split(&pieces, divisor, find_part, replayed);
    for (size_t i = 0; i < pieces.count; i++) {
        if (mpz_sizeinbase(pieces.items[i], 2) < search->outcome.number.exponent)
            factor_list_add(&search->found, pieces.items[i]);
    }
    factor_list_clear(&pieces);
}

uint64_t split_giants(mpz_t part, const mpz_t whole, uint64_t giants,
                      void (*run)(void *context, struct giant_range range), void *context)
{
    struct giant_range range = {0, giants};
    run(context, range);
    while (mpz_cmp(part, whole) == 0 && range.end - range.first > 1) {
        const uint64_t middle = range.first + (range.end - range.first) / 2;
        run(context, (struct giant_range){range.first, middle});
        if (mpz_cmp_ui(part, 1) > 0) {
            range.end = middle;
        } else {
            range.first = middle;
            mpz_set(part, whole);
        }
    }
    return range.first;
}

static bool always(void *context)
{
    (void)context;
    return true;
}

struct stage_two split_stage_two(const struct stage_two_shape *shape, struct giant_range range,
                                 const mpz_t divisor, unsigned registers)
{
    return (struct stage_two){shape, range, .ring = gmp_ring_open_divisor(divisor, registers),
                              .lanes = 1, .interruption = {always, NULL}};
}

struct engine_plan split_plan(const mpz_t divisor)
{
    return gmp_ring_plan(modulus_mersenne((uint32_t)mpz_sizeinbase(divisor, 2)));
}
