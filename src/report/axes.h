/* The frame of an SVG chart: its scales, grid and labels. */
#ifndef LLSWEEP_REPORT_AXES_H
#define LLSWEEP_REPORT_AXES_H

#include "base/buffer.h"

#include <stdbool.h>

/* The plot's size. Its top left corner is the origin, and the labels lie outside it. */
#define PLOT_WIDTH 440
#define PLOT_HEIGHT 260

struct axis {
    const char *title;
    double low;
    double high;
    bool logarithmic;
    bool whole; /* no ticks between whole numbers */
};

/* Covers the values, on a logarithmic scale if they span more than a factor of 20. */
struct axis axis_around(const char *title, double least, double greatest);

double axis_x(const struct axis *axis, double value);
double axis_y(const struct axis *axis, double value);

/* Opens an <svg> element, which the caller closes. */
void axes_draw(struct buffer *page, const char *description, const struct axis *x,
               const struct axis *y);

#endif
