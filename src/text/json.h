/* JSON (RFC 8259): reading the members of an object with no tree built, and writing a string. */
#ifndef LLSWEEP_TEXT_JSON_H
#define LLSWEEP_TEXT_JSON_H

#include "base/buffer.h"

#include <stdbool.h>

#define JSON_MAX_DEPTH 32

enum json {
    JSON_GOOD,
    JSON_UNFINISHED, /* more text could complete it */
    JSON_MALFORMED,
    JSON_TOO_DEEP,
};

struct json_reader {
    /* Gets each member that is a string, a number, true or false, as text, and each such element of
     * a member that is an array. What lies deeper is only checked. */
    void (*visit)(void *context, const char *name, const char *value);
    void *context;

    const char *next; /* where reading stopped: after the object, or at the fault */
    struct buffer name;
    struct buffer value;
};

/* Reads the object with which `text` starts. True, false and null may have any letter case. */
enum json json_read_object(struct json_reader *reader, const char *text);

void json_reader_clear(struct json_reader *reader);

/* Appends a string with its quotes. A byte that is not UTF-8 becomes U+FFFD. */
void json_add_text(struct buffer *json, const char *text);

#endif
