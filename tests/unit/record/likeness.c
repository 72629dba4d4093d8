#include "record/likeness.h"

#include "base/memory.h"
#include "row/row.h"

#include <string.h>

struct field {
    const char *name;
    bool is_alike;
};

#define VALUE(member)                                                                              \
    {                                                                                              \
#member, a->member == b->member                                                            \
    }
#define TEXT(member)                                                                               \
    {                                                                                              \
#member, texts_are_alike(a->member, b->member)                                             \
    }

bool texts_are_alike(const char *a, const char *b)
{
    return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

static const char *first_unlike(const struct field *fields, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!fields[i].is_alike)
            return fields[i].name;
    }
    return NULL;
}

static const char *searches_differ(const struct search_result *a, const struct search_result *b)
{
    const struct field fields[] = {
        VALUE(search.method),
        VALUE(search.b1),
        VALUE(search.b2),
        VALUE(search.first),
        VALUE(search.last),
        TEXT(known),
        TEXT(found),
        TEXT(id),
        VALUE(stopped),
        VALUE(stage),
        VALUE(finds_unrecorded),
        VALUE(made),
    };
    return first_unlike(fields, COUNT_OF(fields));
}

static const char *tests_differ(const struct test_result *a, const struct test_result *b)
{
    const struct field fields[] = {
        VALUE(outcome.number.exponent),
        VALUE(outcome.verdict),
        VALUE(outcome.method),
        VALUE(outcome.has_residue),
        VALUE(outcome.res64),
        VALUE(outcome.iterations),
        TEXT(outcome.start),
        TEXT(outcome.factor),
        TEXT(outcome.factors),
        VALUE(outcome.cofactor),
        VALUE(outcome.lehmer),
        VALUE(outcome.proof.power),
        VALUE(outcome.proof.certified),
        TEXT(outcome.proof.md5),
        VALUE(outcome.shift),
        VALUE(double_checked),
        VALUE(made),
        TEXT(id),
    };
    return first_unlike(fields, COUNT_OF(fields));
}

const char *records_differ_in_results(const struct record *a, const struct record *b)
{
    const struct field fields[] = {VALUE(number.family), VALUE(number.exponent), TEXT(factors),
                                   VALUE(search_count), VALUE(test_count)};
    const char *name = first_unlike(fields, COUNT_OF(fields));
    for (size_t i = 0; name == NULL && i < a->search_count; i++)
        name = searches_differ(&a->searches[i], &b->searches[i]);
    for (size_t i = 0; name == NULL && i < a->test_count; i++)
        name = tests_differ(&a->tests[i], &b->tests[i]);
    return name;
}

const char *records_differ(const struct record *a, const struct record *b)
{
    const struct field fields[] = {
        TEXT(named_proof),     VALUE(effort.engine),   VALUE(effort.fft_length),
        VALUE(effort.errors),  VALUE(effort.threads),  VALUE(effort.max_roundoff),
        VALUE(effort.seconds), TEXT(effort.host),      VALUE(effort.rank),
        VALUE(effort.cpu),     VALUE(effort.finished), TEXT(effort.run),
    };
    const char *name = records_differ_in_results(a, b);
    return name != NULL ? name : first_unlike(fields, COUNT_OF(fields));
}

const char *record_shown(const struct record *record)
{
    static struct buffer lines[2];
    static unsigned turn;
    struct buffer *line = &lines[turn++ % 2];
    buffer_reset(line);
    row_format(record, NULL, line);
    return line->text;
}

void assert_alike(const struct record *a, const struct record *b)
{
    const char *field = records_differ(a, b);
    if (field != NULL)
        cr_assert_fail("they differ in %s:\n%s\n%s", field, record_shown(a), record_shown(b));
}
