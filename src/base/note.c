#include "base/note.h"

#include <stdarg.h>
#include <stdio.h>

void note(const char *format, ...)
{
    /* In one write, so that the lines of several ranks do not mix. */
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fprintf(stderr, "llsweep: %s\n", message);
}
