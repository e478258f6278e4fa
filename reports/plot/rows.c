/* Plots with a labelled row for each item: intervals, and slack histograms. */
#include <math.h>

#include "reports/plot/svg.h"

enum { MAX_LABEL = 38 };

static const double row_height = 24.0;

static double row_middle(size_t row) {
    return 4.0 + ((double)row + 0.5) * row_height;
}

/* The left margin that holds `label` and those that needed `margin`. */
static double margin_for(double margin, const char *label) {
    return fmax(margin, 16.0 + MIRLS_GLYPH * (double)mirls_text_width(label));
}

static mirls_phrase row_label(const mirls_chart *chart, size_t row) {
    const mirls_chart_point *points = chart->points;
    mirls_phrase label = mirls_phrase_of("%s", points[row].sample->series);
    const bool several = (row > 0 && points[row - 1].series == points[row].series) ||
                         (row + 1 < chart->count && points[row + 1].series == points[row].series);
    if (several && !isnan(points[row].sample->point.x)) {
        mirls_phrase_add(&label, ", ", "%g", points[row].sample->point.x);
    }
    return mirls_svg_shortened(label.text, MAX_LABEL);
}

/* An interval with one end only runs on to the edge, dashed. */
static void draw_interval(const mirls_svg *svg, const mirls_axis *axis, const mirls_point *point,
                          double y) {
    const bool has_low = mirls_axis_shows(axis, point->low);
    const bool has_high = mirls_axis_shows(axis, point->high);
    if (has_low || has_high) {
        mirls_svg_line(svg, has_low ? mirls_axis_pixel(axis, point->low) : axis->from, y,
                       has_high ? mirls_axis_pixel(axis, point->high) : axis->to, y,
                       has_low && has_high
                           ? "stroke=\"#8fc3e4\" stroke-width=\"10\""
                           : "stroke=\"#8fc3e4\" stroke-width=\"4\" stroke-dasharray=\"5 4\"");
    }
    if (mirls_axis_shows(axis, point->y)) {
        mirls_svg_dot(svg, mirls_axis_pixel(axis, point->y), y, "#00456d");
    }
    if (mirls_axis_shows(axis, point->reference)) {
        mirls_svg_diamond(svg, mirls_axis_pixel(axis, point->reference), y, mirls_svg_color(1));
    }
}

static void draw_key(const mirls_svg *svg, double y, bool has_quartiles, bool has_reference) {
    double x = 20.0;
    if (has_quartiles) {
        const mirls_axis pixels = {.high = 1.0, .from = x, .to = x + 28.0};
        draw_interval(svg, &pixels, &(mirls_point){NAN, 0.5, 0.0, 1.0, NAN}, y);
        mirls_svg_text(svg, x + 34.0, y, "start", "this run, with its quartiles");
        x += 230.0;
    }
    if (has_reference) {
        mirls_svg_diamond(svg, x + 6.0, y, mirls_svg_color(1));
        mirls_svg_text(svg, x + 18.0, y, "start", mirls_reference_name(svg->chart->figure));
    }
}

void mirls_plot_intervals(const mirls_svg *svg) {
    const mirls_chart *chart = svg->chart;
    const mirls_figure_data *figure = chart->figure;
    mirls_axis axis = mirls_axis_between(0.0, MIRLS_PLOT_RIGHT, figure->log_y);
    bool has_reference = false;
    bool has_quartiles = false;
    for (size_t i = 0; i < chart->count; i++) {
        const mirls_point *point = &chart->points[i].sample->point;
        mirls_axis_include(&axis, point->y);
        mirls_axis_include(&axis, point->low);
        mirls_axis_include(&axis, point->high);
        mirls_axis_include(&axis, point->reference);
        has_reference = has_reference || mirls_axis_shows(&axis, point->reference);
        has_quartiles = has_quartiles || (figure->style == MIRLS_TABLE && point->low < point->high);
        axis.from = margin_for(axis.from, row_label(chart, i).text);
    }
    mirls_axis_finish(&axis);
    const double bottom = row_middle(chart->count) - 8.0;
    mirls_svg_begin(svg, bottom + 50.0 + (has_reference || has_quartiles ? MIRLS_LINE : 0.0));
    mirls_svg_x_axis(svg, &axis, 4.0, bottom,
                     figure->y_label[0] != '\0' ? figure->y_label : figure->x_label);
    for (size_t i = 0; i < chart->count; i++) {
        mirls_svg_text(svg, axis.from - 8.0, row_middle(i), "end", row_label(chart, i).text);
        draw_interval(svg, &axis, &chart->points[i].sample->point, row_middle(i));
    }
    draw_key(svg, bottom + 58.0, has_quartiles, has_reference);
    mirls_svg_end(svg);
}

/* Heights go by the square root of the share, so that a few near misses still show. */
static void draw_histogram(const mirls_svg *svg, const mirls_axis *axis, const mirls_result *result,
                           double base) {
    const double width = (axis->to - axis->from) / MIRLS_SLACK_BINS;
    mirls_svg_line(svg, axis->from, base, axis->to, base, "stroke=\"#ccc\"");
    for (size_t b = 0; b < MIRLS_SLACK_BINS; b++) {
        const double share = (double)result->slack[b] / mirls_slack_total(result);
        const double height = 1.0 + (row_height - 5.0) * sqrt(share);
        if (share > 0.0) {
            mirls_print(
                svg->stream,
                "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>\n",
                axis->from + (double)b * width + 1.0, base - height, width - 2.0, height,
                mirls_svg_color(result->verdict == MIRLS_FAILED));
        }
    }
}

void mirls_plot_slack(const mirls_svg *svg) {
    const mirls_chart *chart = svg->chart;
    /* From a slack of 1 on the left down to the last bin. */
    mirls_axis axis = {.log = true, .high = -MIRLS_SLACK_BINS, .to = MIRLS_PLOT_RIGHT};
    size_t rows = 0;
    for (size_t i = 0; i < chart->count; i++) {
        if (mirls_slack_is_drawn(&chart->results[i])) {
            axis.from =
                margin_for(axis.from, mirls_svg_shortened(chart->results[i].id, MAX_LABEL).text);
            rows++;
        }
    }
    for (int exponent = 0; exponent < MIRLS_SLACK_BINS; exponent += 3) {
        axis.ticks[axis.tick_count++] = pow(10.0, -exponent);
    }
    const double bottom = row_middle(rows) - 8.0;
    mirls_svg_begin(svg, bottom + 50.0);
    mirls_svg_x_axis(svg, &axis, 4.0, bottom, "relative slack (bar height: root of the share)");
    for (size_t i = 0, row = 0; i < chart->count; i++) {
        const mirls_result *result = &chart->results[i];
        if (mirls_slack_is_drawn(result)) {
            mirls_svg_text(svg, axis.from - 8.0, row_middle(row) + 2.0, "end",
                           mirls_svg_shortened(result->id, MAX_LABEL).text);
            draw_histogram(svg, &axis, result, row_middle(row++) + 10.0);
        }
    }
    mirls_svg_end(svg);
}
