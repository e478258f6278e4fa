/* What the kinds of plot share: the frame, text, grid lines and marks. */
#ifndef MIRLS_REPORTS_PLOT_SVG_H
#define MIRLS_REPORTS_PLOT_SVG_H

#include "reports/plot/axis.h"
#include "reports/plot/chart.h"

/* In pixels. MIRLS_GLYPH is the room for a character. It suits DejaVu Sans, the widest of the
 * usual fallback fonts. */
#define MIRLS_PLOT_WIDTH 600.0
#define MIRLS_PLOT_RIGHT 584.0
#define MIRLS_GLYPH 8.2
#define MIRLS_LINE 20.0

typedef struct {
    FILE *stream;
    const mirls_chart *chart;
    bool standalone;
} mirls_svg;

/* The drawing starts at y = 0, below the title. */
void mirls_svg_begin(const mirls_svg *svg, double height);
void mirls_svg_end(const mirls_svg *svg);

/* `anchor` is "start", "middle" or "end"; `y` is the middle of the line. */
void mirls_svg_text(const mirls_svg *svg, double x, double y, const char *anchor, const char *text);

/* `text`, cut to a number of characters. */
mirls_phrase mirls_svg_shortened(const char *text, size_t limit);

void mirls_svg_line(const mirls_svg *svg, double x1, double y1, double x2, double y2,
                    const char *attributes);

/* The ticks of a horizontal axis at `bottom`, with grid lines up to `top`, and its label. */
void mirls_svg_x_axis(const mirls_svg *svg, const mirls_axis *axis, double top, double bottom,
                      const char *label);

/* The colour of a series; colour-blind readers can tell them apart. */
const char *mirls_svg_color(size_t series);

void mirls_svg_dot(const mirls_svg *svg, double x, double y, const char *color);

/* The mark of a reference value. */
void mirls_svg_diamond(const mirls_svg *svg, double x, double y, const char *color);

/* What a figure's reference values are called. */
const char *mirls_reference_name(const mirls_figure_data *figure);

void mirls_plot_lines(const mirls_svg *svg);
void mirls_plot_intervals(const mirls_svg *svg);
void mirls_plot_slack(const mirls_svg *svg);

#endif
