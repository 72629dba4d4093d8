#include "selftest/known_factors.h"

#include "factor/candidates/candidates.h"

/* Each search begins further back, so that the factor falls in other lanes. */
#define SEARCHES 64U
#define REACH_STEP 97U

/* Of 50, 50, 58, 60, 61, 64, 73 and 83 bits. */
const struct known_factor known_factors[KNOWN_FACTOR_COUNT] = {
    {{FAMILY_MERSENNE, 800009887}, "956275818227711"},
    {{FAMILY_FERMAT, 1 << 30}, "1095981164658689"},
    {{FAMILY_FERMAT, 1 << 27}, "231292694251438081"},
    {{FAMILY_MERSENNE, 800004577}, "911206890012593393"},
    {{FAMILY_FERMAT, 1 << 25}, "2170072644496392193"},
    {{FAMILY_MERSENNE, 800009843}, "16802977258687805137"},
    {{FAMILY_MERSENNE, 137}, "5439042183600204290159"},
    {{FAMILY_MERSENNE, 149}, "8235109336690846723986161"},
};

bool known_factor_is_found(const struct known_factor *factor, enum isa isa)
{
    const __uint128_t q = wide_from_text(factor->digits);
    const __uint128_t place = q / factor_spacing(factor->number);
    struct candidates *candidates = candidates_open(factor->number, isa);
    bool found = true;
    for (unsigned reach = REACH_STEP; found && reach <= SEARCHES * REACH_STEP;
         reach += REACH_STEP) {
        __uint128_t k = place - reach;
        found = candidates_try(candidates, &k, place + reach) == q;
    }
    candidates_close(candidates);
    return found;
}
