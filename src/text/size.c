#include "text/size.h"

#include "text/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char units[] = "KMGT";

/* Digits, and perhaps a point and more of them. strtod alone would take 0x10, 1e3 and inf too. */
static size_t length_of_number(const char *text)
{
    size_t whole = strspn(text, DIGITS);
    size_t fraction = text[whole] == '.' ? strspn(text + whole + 1, DIGITS) : 0;
    return fraction > 0 ? whole + 1 + fraction : whole;
}

/* The power of two that the whole of `text` stands for, or 0. */
static int shift_of_unit(const char *text)
{
    const char *unit = text[0] != '\0' ? strchr(units, toupper((unsigned char)text[0])) : NULL;
    bool is_unit = unit != NULL && (text[1] == '\0' || strcasecmp(text + 1, "B") == 0 ||
                                    strcasecmp(text + 1, "iB") == 0);
    return is_unit ? 10 * (int)(unit - units + 1) : 0;
}

bool size_parse(const char *option, const char *text, size_t *bytes, struct failure *failure)
{
    if (text == NULL)
        return true;
    size_t length = length_of_number(text);
    double number = length > 0 ? strtod(text, NULL) : 0;
    if (number > 0 && text[length] == '\0') {
        return fail(failure, STATUS_USAGE, "%s %.40s needs a unit, as in %.40sM or %.40sG", option,
                    text, text, text);
    }
    int shift = shift_of_unit(text + length + (text[length] == ' '));
    double size = floor(ldexp(number, shift));
    if (shift == 0 || size < 1) {
        return fail(failure, STATUS_USAGE,
                    "%s takes a size above 0, such as 64M, 1.5G or 8G, not '%s'", option,
                    text_shown(text).text);
    }
    if (size > (double)(SIZE_MAX / 4))
        return fail(failure, STATUS_USAGE, "%s %s is too large", option, text_shown(text).text);
    *bytes = (size_t)size;
    return true;
}

struct size_text size_format(size_t bytes)
{
    const char *unit = bytes < MEBIBYTE ? units : units + 1;
    size_t step = bytes < MEBIBYTE ? 1024 : MEBIBYTE, count = bytes / step + (bytes % step > 0);
    for (; count > 0 && count % 1024 == 0 && unit[1] != '\0'; unit++)
        count /= 1024;
    struct size_text size;
    snprintf(size.text, sizeof size.text, "%zu%c", count, *unit);
    return size;
}
