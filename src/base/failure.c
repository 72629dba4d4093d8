#include "base/failure.h"

#include <stdarg.h>
#include <stdio.h>

bool fail(struct failure *failure, enum status status, const char *format, ...)
{
    /* A copy, because callers add context by passing the earlier message as an argument. */
    struct failure filled = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(filled.message, sizeof filled.message, format, arguments);
    va_end(arguments);
    *failure = filled;
    return false;
}

enum status failure_report(const struct failure *failure)
{
    fprintf(stderr, "llsweep: %s\n", failure->message);
    return failure->status;
}
