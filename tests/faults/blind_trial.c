/* With LLSWEEP_BLIND_TRIAL set, trial factoring in llsweep_faulty sees no divisor with so many
 * bits. Its rounds also count towards a FAULT_STOP. */
#include "factor/candidates/divides.h"
#include "faulty_ring.h"

#include <stdlib.h>

__typeof__(first_divisor) true_first_divisor __asm__("__real_first_divisor");
__typeof__(first_divisor) blind_first_divisor __asm__("__wrap_first_divisor");

size_t blind_first_divisor(enum isa isa, struct modulus number, const struct progression *terms,
                           const uint32_t *offsets, size_t count)
{
    fault_count_step();
    const char *bits = getenv("LLSWEEP_BLIND_TRIAL");
    if (bits != NULL && strtoul(bits, NULL, 10) == progression_bits(terms))
        return count;
    return true_first_divisor(isa, number, terms, offsets, count);
}
