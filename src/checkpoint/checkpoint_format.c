#include "checkpoint/checkpoint_format.h"

#include "base/crc32.h"
#include "computation/number.h"
#include "input/set.h"
#include "text/numeral.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT 1
#define WORD_BYTES 8
#define TRAILER_BYTES (sizeof "\ncrc32 01234567\n" - 1)

static size_t bytes_of(const mpz_t residue)
{
    return mpz_sgn(residue) == 0 ? 0 : (mpz_sizeinbase(residue, 2) + 63) / 64 * WORD_BYTES;
}

static uint64_t most_residue_bytes(struct modulus number)
{
    return ((uint64_t)number.exponent / 64 + 1) * WORD_BYTES;
}

uint64_t checkpoint_most_bytes(struct modulus number)
{
    return CHECKPOINT_MAX_HEADER_BYTES + SNAPSHOT_MAX_RESIDUES * most_residue_bytes(number) +
           TRAILER_BYTES;
}

static const char *settings_of(const struct snapshot *snapshot)
{
    return snapshot->settings != NULL ? snapshot->settings : "";
}

static void format_trailer(char *trailer, const char *bytes, size_t count)
{
    snprintf(trailer, TRAILER_BYTES + 1, "\ncrc32 %08" PRIX32 "\n", crc32_of(bytes, count));
}

void checkpoint_encode(const struct snapshot *snapshot, struct buffer *bytes)
{
    buffer_reset(bytes);
    buffer_print(bytes, "llsweep checkpoint %d\nnumber %s\ntest %s\npass %u\nsettings %s\n", FORMAT,
                 number_name(snapshot->number).text, method_name(snapshot->method),
                 snapshot->attempt, settings_of(snapshot));
    buffer_print(bytes, "iteration %" PRIu64 "\ntotal %" PRIu64 "\nerrors %" PRIu32 "\n",
                 snapshot->done, snapshot->total, snapshot->errors);
    buffer_print(bytes, "max_roundoff %.17g\nseconds %.17g\ncounters ", snapshot->max_roundoff,
                 snapshot->seconds);
    for (unsigned i = 0; i < snapshot->counter_count; i++)
        buffer_print(bytes, "%s%" PRIu64, i > 0 ? " " : "", snapshot->counters[i]);
    buffer_add_text(bytes, "\nresidue_bytes ");
    for (unsigned i = 0; i < snapshot->residue_count; i++)
        buffer_print(bytes, "%s%zu", i > 0 ? " " : "", bytes_of(snapshot->residues[i]));
    buffer_add_text(bytes, "\n\n");

    for (unsigned i = 0; i < snapshot->residue_count; i++) {
        char *words = buffer_extend(bytes, bytes_of(snapshot->residues[i]));
        mpz_export(words, NULL, -1, WORD_BYTES, -1, 0, snapshot->residues[i]);
    }
    char trailer[TRAILER_BYTES + 1];
    format_trailer(trailer, bytes->text, bytes->length);
    buffer_add_text(bytes, trailer);
}

/* The rest of the next line, which must start with `key`. After a miss, every take misses. */
static char *take_text(char **cursor, const char *key)
{
    size_t length = strlen(key);
    char *line = *cursor;
    char *end = line != NULL ? strchr(line, '\n') : NULL;
    *cursor = NULL;
    if (end == NULL || strncmp(line, key, length) != 0 || line[length] != ' ')
        return NULL;
    *end = '\0';
    *cursor = end + 1;
    return line + length + 1;
}

/* Returns how many numbers the line has. */
static unsigned take_numbers(char **cursor, const char *key, uint64_t *numbers, unsigned most)
{
    unsigned count = 0;
    char *rest = take_text(cursor, key);
    while (rest != NULL && rest[0] != '\0') {
        if (count == most || numeral_typed(strsep(&rest, " "), &numbers[count++]) != NUMERAL_GOOD) {
            *cursor = NULL;
            return 0;
        }
    }
    return count;
}

static uint64_t take_number(char **cursor, const char *key, uint64_t most)
{
    uint64_t number = 0;
    if (take_numbers(cursor, key, &number, 1) != 1 || number > most)
        *cursor = NULL;
    return number;
}

static double take_real(char **cursor, const char *key)
{
    const char *text = take_text(cursor, key);
    double real = text != NULL ? strtod(text, NULL) : 0;
    return isfinite(real) && real > 0 ? real : 0;
}

static bool take_work(char **cursor, struct snapshot *snapshot)
{
    const char *name = take_text(cursor, "number");
    const char *method = take_text(cursor, "test");
    snapshot->attempt = (unsigned)take_number(cursor, "pass", UINT32_MAX);
    snapshot->settings = take_text(cursor, "settings");
    return *cursor != NULL && set_parse_name(name, &snapshot->number) &&
           method_parse(method, &snapshot->method);
}

bool checkpoint_decode_header(const char *bytes, size_t count, struct checkpoint_header *header,
                              struct failure *failure)
{
    *header = (struct checkpoint_header){0};
    memcpy(header->text, bytes, count < sizeof header->text ? count : sizeof header->text - 1);
    char *cursor = header->text;
    uint64_t format = take_number(&cursor, "llsweep checkpoint", UINT64_MAX);
    if (cursor != NULL && format > FORMAT) {
        return fail(failure, STATUS_FAILED, "it is of format %" PRIu64 ", from a later llsweep",
                    format);
    }

    struct snapshot *snapshot = &header->snapshot;
    bool named = take_work(&cursor, snapshot);
    snapshot->done = take_number(&cursor, "iteration", UINT64_MAX);
    snapshot->total = take_number(&cursor, "total", UINT64_MAX);
    snapshot->errors = (uint32_t)take_number(&cursor, "errors", UINT32_MAX);
    snapshot->max_roundoff = take_real(&cursor, "max_roundoff");
    snapshot->seconds = take_real(&cursor, "seconds");
    snapshot->counter_count =
        take_numbers(&cursor, "counters", snapshot->counters, SNAPSHOT_MAX_COUNTERS);
    snapshot->residue_count =
        take_numbers(&cursor, "residue_bytes", header->residue_bytes, SNAPSHOT_MAX_RESIDUES);
    if (format != FORMAT || !named || cursor == NULL || *cursor != '\n')
        return fail(failure, STATUS_FAILED, "its header is damaged or truncated");
    header->length = (size_t)(cursor + 1 - header->text);
    return true;
}

size_t checkpoint_length(const char *bytes, size_t count)
{
    struct checkpoint_header header;
    struct failure ignored;
    if (!checkpoint_decode_header(bytes, count, &header, &ignored))
        return count;
    uint64_t length = header.length + TRAILER_BYTES;
    for (unsigned i = 0; i < header.snapshot.residue_count; i++)
        length += header.residue_bytes[i] < count ? header.residue_bytes[i] : count;
    return length < count ? (size_t)length : count;
}

static bool check_whole(const char *bytes, size_t count, const struct checkpoint_header *header,
                        struct failure *failure)
{
    uint64_t expected = header->length + TRAILER_BYTES;
    for (unsigned i = 0; i < header->snapshot.residue_count; i++) {
        uint64_t size = header->residue_bytes[i];
        if (size % WORD_BYTES != 0 || size > most_residue_bytes(header->snapshot.number))
            return fail(failure, STATUS_FAILED, "its header is damaged");
        expected += size;
    }
    if (count != expected) {
        return fail(failure, STATUS_FAILED, "it is %s: %zu bytes and not %" PRIu64,
                    count < expected ? "truncated" : "damaged", count, expected);
    }
    char trailer[TRAILER_BYTES + 1];
    format_trailer(trailer, bytes, count - TRAILER_BYTES);
    return memcmp(trailer, bytes + count - TRAILER_BYTES, TRAILER_BYTES) == 0 ||
           fail(failure, STATUS_FAILED, "it is damaged: its checksum is wrong");
}

static bool same_work(const struct snapshot *a, const struct snapshot *b)
{
    return a->number.family == b->number.family && a->number.exponent == b->number.exponent &&
           a->method == b->method && a->attempt == b->attempt &&
           strcmp(settings_of(a), settings_of(b)) == 0;
}

bool checkpoint_decode(const char *bytes, size_t count, struct snapshot *snapshot,
                       struct failure *failure)
{
    struct checkpoint_header header;
    if (!checkpoint_decode_header(bytes, count, &header, failure) ||
        !check_whole(bytes, count, &header, failure)) {
        return false;
    }
    const struct snapshot *saved = &header.snapshot;
    if (!same_work(saved, snapshot))
        return fail(failure, STATUS_FAILED, "it belongs to other work");

    snapshot->done = saved->done;
    snapshot->total = saved->total;
    snapshot->errors = saved->errors;
    snapshot->max_roundoff = saved->max_roundoff;
    snapshot->seconds = saved->seconds;
    snapshot->counter_count = saved->counter_count;
    snapshot->residue_count = saved->residue_count;
    memcpy(snapshot->counters, saved->counters, sizeof saved->counters);
    bytes += header.length;
    for (unsigned i = 0; i < saved->residue_count; i++) {
        size_t words = header.residue_bytes[i] / WORD_BYTES;
        mpz_import(snapshot->residues[i], words, -1, WORD_BYTES, -1, 0, bytes);
        bytes += header.residue_bytes[i];
    }
    return true;
}
