#include "reports/plot/axis.h"

#include <math.h>
#include <stdlib.h>

/* Past these, differences overflow and steps underflow. */
static const double largest = 1e290;
static const double smallest = 1e-290;

mirls_axis mirls_axis_between(double from, double to, bool log) {
    return (mirls_axis){.log = log, .low = INFINITY, .high = -INFINITY, .from = from, .to = to};
}

bool mirls_axis_shows(const mirls_axis *axis, double value) {
    return fabs(value) < largest && (!axis->log || value > smallest);
}

static double position(const mirls_axis *axis, double value) {
    return axis->log ? log10(value) : value;
}

void mirls_axis_include(mirls_axis *axis, double value) {
    if (mirls_axis_shows(axis, value)) {
        axis->low = fmin(axis->low, position(axis, value));
        axis->high = fmax(axis->high, position(axis, value));
    }
}

static void add_tick(mirls_axis *axis, double value) {
    if (mirls_axis_shows(axis, value) && position(axis, value) >= axis->low &&
        position(axis, value) <= axis->high && axis->tick_count < MIRLS_MAX_TICKS) {
        axis->ticks[axis->tick_count++] = value;
    }
}

/* 1, 2 or 5 times a power of ten, for at most seven intervals. */
static double round_step(double span) {
    const double unit = pow(10.0, floor(log10(span / 7.0)));
    const double steps = span / 7.0 / unit;
    return unit * (steps <= 1.0 ? 1.0 : steps <= 2.0 ? 2.0 : steps <= 5.0 ? 5.0 : 10.0);
}

static void choose_ticks(mirls_axis *axis) {
    const double span = axis->high - axis->low;
    if (axis->log && span > 2.5) {
        const double step = fmax(1.0, round_step(span));
        for (int i = 0; i < MIRLS_MAX_TICKS; i++) {
            add_tick(axis, pow(10.0, (ceil(axis->low / step) + i) * step));
        }
    } else if (axis->log && span > 1.0) {
        for (int i = 0; i < 4; i++) {
            const double decade = pow(10.0, floor(axis->low) + i);
            add_tick(axis, decade);
            add_tick(axis, 2.0 * decade);
            add_tick(axis, 5.0 * decade);
        }
    } else {
        const double low = axis->log ? pow(10.0, axis->low) : axis->low;
        const double step = round_step((axis->log ? pow(10.0, axis->high) : axis->high) - low);
        for (int i = 0; i < MIRLS_MAX_TICKS; i++) {
            add_tick(axis, (ceil(low / step) + i) * step + 0.0);
        }
    }
}

void mirls_axis_finish(mirls_axis *axis) {
    if (axis->low > axis->high) {
        axis->low = 0.0;
        axis->high = 1.0;
    }
    const double size = fmax(fabs(axis->low), fabs(axis->high));
    double margin = 0.04 * (axis->high - axis->low);
    if (margin <= 1e-7 * size || margin < smallest) {
        margin = axis->log || size < smallest ? 0.5 : 0.1 * size;
    }
    axis->low -= margin;
    axis->high += margin;
    choose_ticks(axis);
}

double mirls_axis_pixel(const mirls_axis *axis, double value) {
    const double share = (position(axis, value) - axis->low) / (axis->high - axis->low);
    return axis->from + share * (axis->to - axis->from);
}

mirls_phrase mirls_axis_label(const mirls_axis *axis, size_t tick) {
    const double value = axis->ticks[tick];
    if (axis->log && fabs(axis->high - axis->low) > 2.5 &&
        (fmin(axis->low, axis->high) < -3.0 || axis->high > 4.0)) {
        const long exponent = lround(log10(value));
        return exponent == 0
                   ? mirls_phrase_of("1")
                   : mirls_phrase_of("10^{%s%ld}", exponent < 0 ? "−" : "", labs(exponent));
    }
    return mirls_phrase_of("%s%.7g", value < 0.0 ? "−" : "", fabs(value));
}
