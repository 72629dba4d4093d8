/* The part of a report that lists the commands which made a table. */
#ifndef LLSWEEP_REPORT_COMMANDS_H
#define LLSWEEP_REPORT_COMMANDS_H

#include "provenance/run_log.h"

/* `runs` is settled. `unnamed_rows` is how many rows name no run. */
void commands_describe(struct buffer *page, const struct run_log *runs, uint64_t unnamed_rows);

#endif
