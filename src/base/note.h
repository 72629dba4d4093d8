#ifndef LLSWEEP_BASE_NOTE_H
#define LLSWEEP_BASE_NOTE_H

/* Prints a line on stderr, after the program's name, about something that is no failure. */
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
