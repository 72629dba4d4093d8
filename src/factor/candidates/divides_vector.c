/* Like the transform's kernel, this is compiled for each instruction set. */
#include "factor/candidates/divides_vector.h"

#include "factor/candidates/in_doubles.h"
#include "factor/candidates/in_limbs.h"

size_t FOR_THIS_ISA(first_divisor)(struct modulus number, const struct progression *terms,
                                   const uint32_t *offsets, size_t count)
{
    const unsigned bits = progression_bits(terms), least_bits = wide_bit_length(terms->first);
    const struct ladder ladder =
        ladder_for(number, bits <= ONE_DOUBLE_BITS ? least_bits + 49 : least_bits - 2);
    const struct montgomery_ladder montgomery = montgomery_ladder_for(number, 64);
    uint32_t padded[GROUP];
    for (size_t at = 0; at < count; at += GROUP) {
        const uint32_t *group = offsets + at;
        if (count - at < GROUP) {
            for (size_t i = 0; i < GROUP; i++)
                padded[i] = group[at + i < count ? i : 0];
            group = padded;
        }
        unsigned place = bits <= ONE_DOUBLE_BITS  ? test_in_one_double(&ladder, terms, group)
                         : bits <= TWO_LIMBS_BITS ? test_in_limbs(&montgomery, terms, group)
                                                  : test_in_two_doubles(&ladder, terms, group);
        if (place < GROUP)
            return at + place;
    }
    return count;
}
