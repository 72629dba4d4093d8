#include "published/res64.h"

#include <ctype.h>
#include <string.h>

#define MASKS "_x?*"
#define EARLY_DIGITS 4
#define UNMISTAKABLE_DIGITS 13

bool res64_parse(const char *text, size_t length, struct res64 *res64)
{
    if (length > 2 && text[0] == '0' && tolower((unsigned char)text[1]) == 'x') {
        text += 2;
        length -= 2;
    }
    *res64 = (struct res64){.digits = (unsigned)length};
    if (length == 0 || length > RES64_DIGITS)
        return false;
    for (size_t i = 0; i < length; i++) {
        int digit = tolower((unsigned char)text[i]);
        res64->value <<= 4;
        res64->hidden <<= 4;
        if (isxdigit(digit)) {
            res64->value |= (uint64_t)(isdigit(digit) ? digit - '0' : digit - 'a' + 10);
        } else if (digit != '\0' && strchr(MASKS, digit) != NULL) {
            res64->hidden |= 15;
        } else {
            return false;
        }
    }
    /* If a short residue begins with a mask, its missing digits are unknown, and not zeros. */
    if (length < RES64_DIGITS && !isxdigit((unsigned char)text[0]))
        res64_keep_low_bits(res64, 4 * res64->digits);
    return true;
}

bool res64_is_unmistakable(const char *text, size_t length)
{
    struct res64 res64;
    return res64_parse(text, length, &res64) &&
           (res64.digits >= UNMISTAKABLE_DIGITS || res64.digits < length);
}

void res64_keep_low_bits(struct res64 *res64, unsigned bits)
{
    res64->hidden |= ~(UINT64_MAX >> (64 - bits));
    res64->value &= ~res64->hidden;
}

void res64_allow_for_early_programs(struct res64 *res64, uint32_t exponent)
{
    bool may_be_15 = res64->digits == EARLY_DIGITS && res64->value >> 15 == 0;
    if (res64->digits <= EARLY_DIGITS && res64->value > 1 && exponent > 64)
        res64_keep_low_bits(res64, 4 * res64->digits - may_be_15);
}
