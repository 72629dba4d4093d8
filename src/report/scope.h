/* The part of a report that says what a table covers, and by which checksums to know it. */
#ifndef LLSWEEP_REPORT_SCOPE_H
#define LLSWEEP_REPORT_SCOPE_H

#include "provenance/run_log.h"
#include "report/digest.h"
#include "table/overview.h"

void scope_describe(struct buffer *page, const struct digest *digest,
                    const struct overview *overview, const struct run_log *runs);

#endif
