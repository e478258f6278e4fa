#include "reports/plot/svg.h"

#include <math.h>
#include <string.h>

enum { TITLE_BYTES = 62 };

/* The length of the title's next line, which ends at a space if it can. */
static size_t line_length(const char *text) {
    size_t length = strnlen(text, TITLE_BYTES + 1);
    if (length <= TITLE_BYTES) {
        return length;
    }
    while (length > 0 && text[length - 1] != ' ') {
        length--;
    }
    return length > 0 ? length : strcspn(text, " ");
}

void mirls_svg_begin(const mirls_svg *svg, double height) {
    const char *title = svg->standalone ? svg->chart->title : "";
    double top = svg->standalone ? 8.0 : 0.0;
    for (const char *rest = title; *rest != '\0'; rest += line_length(rest)) {
        top += MIRLS_LINE;
    }
    mirls_print(svg->stream,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" viewBox=\"0 0 %.0f %.0f\" "
                "width=\"%.0f\" height=\"%.0f\" font-family=\"Helvetica,Arial,sans-serif\" "
                "font-size=\"14\" fill=\"#222\">\n",
                MIRLS_PLOT_WIDTH, top + height, MIRLS_PLOT_WIDTH, top + height);
    mirls_print_between(svg->stream, MIRLS_AS_SVG, "<title>", svg->chart->title, "</title>\n");
    mirls_print(svg->stream, "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
                             "<g font-weight=\"bold\">\n");
    for (int line = 0; *title != '\0'; title += line_length(title), line++) {
        mirls_svg_text(svg, MIRLS_PLOT_WIDTH / 2.0, 16.0 + line * MIRLS_LINE, "middle",
                       mirls_phrase_of("%.*s", (int)line_length(title), title).text);
    }
    mirls_print(svg->stream, "</g>\n<g transform=\"translate(0 %.0f)\">\n", top);
}

void mirls_svg_end(const mirls_svg *svg) {
    mirls_print(svg->stream, "</g>\n</svg>\n");
}

void mirls_svg_text(const mirls_svg *svg, double x, double y, const char *anchor,
                    const char *text) {
    mirls_print(svg->stream, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y + 5.0, anchor);
    mirls_print_prose(svg->stream, MIRLS_AS_SVG, text);
    mirls_print(svg->stream, "</text>\n");
}

mirls_phrase mirls_svg_shortened(const char *text, size_t limit) {
    mirls_phrase cut = mirls_phrase_of("%s", text);
    if (mirls_text_width(cut.text) <= limit) {
        return cut;
    }
    for (size_t length = strlen(cut.text); mirls_text_width(cut.text) >= limit;) {
        cut.text[--length] = '\0';
    }
    return mirls_phrase_of("%s…", cut.text);
}

void mirls_svg_line(const mirls_svg *svg, double x1, double y1, double x2, double y2,
                    const char *attributes) {
    mirls_print(svg->stream, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x1, y1, x2, y2, attributes);
}

void mirls_svg_x_axis(const mirls_svg *svg, const mirls_axis *axis, double top, double bottom,
                      const char *label) {
    double free_from = 0.0;
    for (size_t i = 0; i < axis->tick_count; i++) {
        const double x = mirls_axis_pixel(axis, axis->ticks[i]);
        const mirls_phrase tick = mirls_axis_label(axis, i);
        const double half = 0.5 * MIRLS_GLYPH * (double)mirls_text_width(tick.text) -
                            (strchr(tick.text, '^') != NULL ? 1.5 * MIRLS_GLYPH : 0.0);
        mirls_svg_line(svg, x, top, x, bottom, "stroke=\"#e4e4e4\"");
        if (x - half >= free_from && x + half <= MIRLS_PLOT_WIDTH) {
            mirls_svg_text(svg, x, bottom + 14.0, "middle", tick.text);
            free_from = x + half + 4.0;
        }
    }
    mirls_svg_line(svg, axis->from, bottom, axis->to, bottom, "stroke=\"#666\"");
    const double half_label = 0.5 * MIRLS_GLYPH * (double)mirls_text_width(label);
    const double middle = fmin(0.5 * (axis->from + axis->to), MIRLS_PLOT_WIDTH - half_label);
    mirls_svg_text(svg, fmax(middle, 0.5 * MIRLS_PLOT_WIDTH), bottom + 36.0, "middle", label);
}

const char *mirls_svg_color(size_t series) {
    static const char *const colors[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                         "#e69f00", "#333333", "#56b4e9"};
    return colors[series % (sizeof colors / sizeof *colors)];
}

void mirls_svg_dot(const mirls_svg *svg, double x, double y, const char *color) {
    mirls_print(svg->stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\"/>\n", x, y,
                color);
}

void mirls_svg_diamond(const mirls_svg *svg, double x, double y, const char *color) {
    mirls_print(svg->stream,
                "<path d=\"M%.1f %.1fm-6 0l6-6 6 6-6 6z\" fill=\"none\" stroke=\"%s\" "
                "stroke-width=\"1.5\"/>\n",
                x, y, color);
}

const char *mirls_reference_name(const mirls_figure_data *figure) {
    return figure->style == MIRLS_TABLE ? "the paper's value" : "reference";
}

/* A table whose series run along x is easier to read as curves. */
static bool has_curves(const mirls_chart *chart) {
    for (size_t first = 0, end = 0; first < chart->count; first = end) {
        end = mirls_series_end(chart, first);
        if (end - first >= 3 &&
            chart->points[first].sample->point.x < chart->points[end - 1].sample->point.x) {
            return true;
        }
    }
    return false;
}

void mirls_chart_print_svg(FILE *stream, const mirls_chart *chart, bool standalone) {
    const mirls_svg svg = {stream, chart, standalone};
    if (chart->figure == NULL) {
        mirls_plot_slack(&svg);
    } else if (chart->figure->style == MIRLS_LINES ||
               (chart->figure->style == MIRLS_TABLE && has_curves(chart))) {
        mirls_plot_lines(&svg);
    } else {
        mirls_plot_intervals(&svg);
    }
}
