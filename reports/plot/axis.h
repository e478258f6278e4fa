/* An axis: from values to pixels, with round numbers for ticks. */
#ifndef MIRLS_REPORTS_PLOT_AXIS_H
#define MIRLS_REPORTS_PLOT_AXIS_H

#include "reports/text.h"

enum { MIRLS_MAX_TICKS = 12 };

typedef struct {
    bool log;
    double low; /* on a log axis, logarithms */
    double high;
    double from; /* the pixels of low and high */
    double to;
    size_t tick_count;
    double ticks[MIRLS_MAX_TICKS];
} mirls_axis;

mirls_axis mirls_axis_between(double from, double to, bool log);

/* False for an absent value, and for one that is not positive on a log axis. */
bool mirls_axis_shows(const mirls_axis *axis, double value);

/* Widens the axis to a value that it shows. */
void mirls_axis_include(mirls_axis *axis, double value);

/* After the last value: adds margins and chooses the ticks. */
void mirls_axis_finish(mirls_axis *axis);

double mirls_axis_pixel(const mirls_axis *axis, double value);

/* As a formula, such as 10^{-3}. */
mirls_phrase mirls_axis_label(const mirls_axis *axis, size_t tick);

#endif
