#include "provenance/run_name.h"

#include "base/clock.h"
#include "base/crc32.h"
#include "base/note.h"
#include "text/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* 32 bits of seconds, 16 of their fraction, and 16 that tell apart runs which start together. */
#define HEX_DIGITS 16
#define LONGEST_VERSION 20

struct run_name run_name_make(void)
{
    struct place place = note_place();
    uint32_t salt = crc32_of(place.text, strlen(place.text)) + (uint32_t)getpid();
    struct run_name name;
    snprintf(name.text, sizeof name.text, LLSWEEP_VERSION "-%012" PRIX64 "%04X",
             (uint64_t)(clock_date() * 0x10000), (uint16_t)salt);
    return name;
}

/* How many of the hex digits a name or its beginning has. -1 for any other text. */
static int count_hex_digits(const char *text)
{
    size_t version = strspn(text, DIGITS ".");
    if (version == 0 || version > LONGEST_VERSION)
        return -1;
    if (text[version] != '-')
        return text[version] == '\0' ? 0 : -1;
    size_t digits = strspn(text + version + 1, DIGITS "ABCDEF");
    return digits <= HEX_DIGITS && text[version + 1 + digits] == '\0' ? (int)digits : -1;
}

bool run_name_is_valid(const char *text)
{
    return count_hex_digits(text) == HEX_DIGITS;
}

bool run_name_is_cut_short(const char *text)
{
    return count_hex_digits(text) >= 0 && !run_name_is_valid(text);
}

struct run_name run_name_version(const char *name)
{
    struct run_name version;
    snprintf(version.text, sizeof version.text, "%.*s", (int)strcspn(name, "-"), name);
    return version;
}

int64_t run_name_start(const char *name)
{
    return (int64_t)(strtoull(strchr(name, '-') + 1, NULL, 16) >> 32);
}
