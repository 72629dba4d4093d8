/* The table of the kinds of worktodo line, with a parser for the fields of each. Only worktodo.c
 * uses it. */
#ifndef LLSWEEP_INPUT_WORKTODO_KINDS_H
#define LLSWEEP_INPUT_WORKTODO_KINDS_H

#include "base/failure.h"
#include "record/request.h"

#define MOST_FIELDS 12
#define MOST_FACTORED_BITS 99

/* The fields of a line, without its keyword, its assignment id and any transform length. */
struct fields {
    char *text[MOST_FIELDS];
    size_t count;
    size_t after_number; /* the index of the first field after those that give the number */
    const char *id;      /* NULL for none */
    char *factors;       /* what stood in quotes at the end, or NULL */
    enum family family;
    bool unsupported; /* the line failed, but only because llsweep cannot do its work */
    struct failure *failure;
};

/* One layout of a keyword's fields. Its first letter shows how it gives the number: k for k*b^n+c,
 * p for an exponent, or m for a Fermat index. If a keyword has several layouts, the usual one comes
 * first. */
struct worktodo_kind {
    const char *keyword;
    const char *layout;
    size_t least_fields, most_fields;
    bool (*parse)(struct fields *fields, struct assignment *assignment);
};

/* Ends with an entry whose keyword is NULL. */
extern const struct worktodo_kind worktodo_kinds[];

/* Parses a whole number from `least` to `most`. `what` is the field's name in an error message. */
bool fields_parse_number(struct fields *fields, const char *text, const char *what, uint64_t least,
                         uint64_t most, uint64_t *value);

#endif
