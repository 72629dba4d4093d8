/* The report's charts, each a <section> whose size does not grow with the table. */
#ifndef LLSWEEP_REPORT_CHARTS_H
#define LLSWEEP_REPORT_CHARTS_H

#include "report/digest.h"

/* Neither adds anything when the table has nothing to show in it. */
void chart_prime_count(struct buffer *page, const struct digest *digest);
void chart_times(struct buffer *page, const struct digest *digest);

#endif
