/* The report: one HTML page that needs no other file and runs no script. */
#ifndef LLSWEEP_REPORT_PAGE_H
#define LLSWEEP_REPORT_PAGE_H

#include "report/digest.h"
#include "table/overview.h"

#define PAGE_OPENING "<!DOCTYPE html>"

/* `source` is the table's name, for the reader. */
void page_write(struct buffer *page, const struct digest *digest, const struct overview *overview,
                const char *source);

#endif
