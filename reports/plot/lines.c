#include <math.h>

#include "reports/plot/svg.h"

enum { MAX_DOTTED = 30, MAX_LEGEND = 28, MAX_LEGEND_TEXT = 66 };

static const double top = 10.0;
static const double bottom = 290.0;

typedef struct {
    const mirls_svg *svg;
    mirls_axis x;
    mirls_axis y;
    size_t hidden; /* points that the axes cannot show */
    bool has_reference;
} plot;

/* Dashes keep the series apart on a grey print. */
static mirls_phrase stroke(size_t series) {
    static const char *const dashes[] = {"none", "7 3", "2 3", "9 3 2 3"};
    return mirls_phrase_of("fill=\"none\" stroke=\"%s\" stroke-width=\"2\" stroke-dasharray=\"%s\"",
                           mirls_svg_color(series), dashes[series % 4]);
}

static bool is_shown(const plot *p, double x, double y) {
    return mirls_axis_shows(&p->x, x) && mirls_axis_shows(&p->y, y);
}

static void print_vertex(const plot *p, bool first, double x, double y) {
    mirls_print(p->svg->stream, "%c%.1f %.1f", first ? 'M' : 'L', mirls_axis_pixel(&p->x, x),
                mirls_axis_pixel(&p->y, y));
}

static void fit_axes(plot *p) {
    const mirls_chart *chart = p->svg->chart;
    p->x = mirls_axis_between(0.0, MIRLS_PLOT_RIGHT, chart->figure->log_x);
    p->y = mirls_axis_between(bottom, top, chart->figure->log_y);
    for (size_t i = 0; i < chart->count; i++) {
        const mirls_point *point = &chart->points[i].sample->point;
        p->hidden += !is_shown(p, point->x, point->y) && !isnan(point->y);
        if (mirls_axis_shows(&p->x, point->x)) {
            p->has_reference = p->has_reference || mirls_axis_shows(&p->y, point->reference);
            mirls_axis_include(&p->x, point->x);
            mirls_axis_include(&p->y, point->y);
            mirls_axis_include(&p->y, point->low);
            mirls_axis_include(&p->y, point->high);
            mirls_axis_include(&p->y, point->reference);
        }
    }
    mirls_axis_finish(&p->x);
    mirls_axis_finish(&p->y);
    double widest = 0.0;
    for (size_t i = 0; i < p->y.tick_count; i++) {
        widest = fmax(widest, (double)mirls_text_width(mirls_axis_label(&p->y, i).text));
    }
    p->x.from = 38.0 + MIRLS_GLYPH * (p->y.log ? fmin(widest, 6.0) : widest);
}

static void draw_axes(const plot *p) {
    const mirls_svg *svg = p->svg;
    for (size_t i = 0; i < p->y.tick_count; i++) {
        const double y = mirls_axis_pixel(&p->y, p->y.ticks[i]);
        mirls_svg_line(svg, p->x.from, y, p->x.to, y,
                       p->y.ticks[i] == 0.0 ? "stroke=\"#aaa\"" : "stroke=\"#e4e4e4\"");
        mirls_svg_text(svg, p->x.from - 6.0, y, "end", mirls_axis_label(&p->y, i).text);
    }
    mirls_svg_x_axis(svg, &p->x, top, bottom, svg->chart->figure->x_label);
    mirls_svg_line(svg, p->x.from, top, p->x.from, bottom, "stroke=\"#666\"");
    mirls_print(svg->stream, "<g transform=\"rotate(-90)\">");
    mirls_svg_text(svg, -0.5 * (top + bottom) - 12.0, 12.0, "middle", svg->chart->figure->y_label);
    mirls_print(svg->stream, "</g>\n");
}

/* Out along `low` and back along `high`. */
static void draw_band(const plot *p, const mirls_chart_point *points, size_t count, size_t series) {
    bool started = false;
    for (size_t k = 0; k < 2 * count; k++) {
        const mirls_point *point = &points[k < count ? k : 2 * count - 1 - k].sample->point;
        if (is_shown(p, point->x, point->low) && is_shown(p, point->x, point->high)) {
            mirls_print(p->svg->stream, "%s", started ? "" : "<path d=\"");
            print_vertex(p, !started, point->x, k < count ? point->low : point->high);
            started = true;
        }
    }
    if (started) {
        mirls_print(p->svg->stream, "z\" fill=\"%s\" stroke=\"%s\" opacity=\"0.18\"/>\n",
                    mirls_svg_color(series), mirls_svg_color(series));
    }
}

static void draw_curve(const plot *p, const mirls_chart_point *points, size_t count,
                       size_t series) {
    bool joined = false;
    mirls_print(p->svg->stream, "<path d=\"");
    for (size_t i = 0; i < count; i++) {
        const mirls_point *point = &points[i].sample->point;
        const bool shown = is_shown(p, point->x, point->y);
        if (shown) {
            print_vertex(p, !joined, point->x, point->y);
        }
        joined = shown;
    }
    mirls_print(p->svg->stream, "\" %s/>\n", stroke(series).text);
}

/* A series with several values at one x is no curve, and is drawn as a cloud. */
static bool is_cloud(const mirls_chart_point *points, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (points[i].sample->point.x == points[i - 1].sample->point.x) {
            return true;
        }
    }
    return false;
}

static void draw_series(const plot *p, const mirls_chart_point *points, size_t count,
                        size_t series) {
    const bool cloud = is_cloud(points, count);
    if (!cloud) {
        draw_band(p, points, count, series);
        draw_curve(p, points, count, series);
    }
    for (size_t i = 0; i < count; i++) {
        const mirls_point *point = &points[i].sample->point;
        const double x = mirls_axis_pixel(&p->x, point->x);
        if ((cloud || count <= MAX_DOTTED) && is_shown(p, point->x, point->y)) {
            mirls_svg_dot(p->svg, x, mirls_axis_pixel(&p->y, point->y), mirls_svg_color(series));
        }
        if (is_shown(p, point->x, point->reference)) {
            mirls_svg_diamond(p->svg, x, mirls_axis_pixel(&p->y, point->reference),
                              mirls_svg_color(series));
        }
    }
}

typedef struct {
    double x;
    double y;
    double next_x;
} legend_place;

static void advance(legend_place *place, const char *text) {
    const double width = 46.0 + MIRLS_GLYPH * (double)mirls_text_width(text);
    const bool wraps = place->next_x + width > MIRLS_PLOT_WIDTH;
    place->x = wraps ? 20.0 : place->next_x;
    place->y += wraps ? MIRLS_LINE : 0.0;
    place->next_x = place->x + width;
}

/* Returns the plot's height, which is needed before anything is drawn. */
static double lay_out_legend(const plot *p, bool draw) {
    const mirls_svg *svg = p->svg;
    const mirls_chart *chart = svg->chart;
    legend_place place = {0.0, bottom + 42.0, MIRLS_PLOT_WIDTH};
    for (size_t first = 0, series = 0; first < chart->count && series < MAX_LEGEND; series++) {
        const mirls_phrase name =
            mirls_svg_shortened(chart->points[first].sample->series, MAX_LEGEND_TEXT);
        advance(&place, name.text);
        const size_t count = mirls_series_end(chart, first) - first;
        if (draw && (count == 1 || is_cloud(&chart->points[first], count))) {
            mirls_svg_dot(svg, place.x + 22.0, place.y, mirls_svg_color(series));
        } else if (draw) {
            mirls_svg_line(svg, place.x, place.y, place.x + 28.0, place.y, stroke(series).text);
        }
        if (draw) {
            mirls_svg_text(svg, place.x + 34.0, place.y, "start", name.text);
        }
        first += count;
    }
    if (p->has_reference) {
        advance(&place, mirls_reference_name(chart->figure));
        if (draw) {
            mirls_svg_diamond(svg, place.x + 20.0, place.y, "#222");
            mirls_svg_text(svg, place.x + 34.0, place.y, "start",
                           mirls_reference_name(chart->figure));
        }
    }
    if (p->hidden > 0) {
        place.y += MIRLS_LINE;
        if (draw) {
            mirls_svg_text(svg, 20.0, place.y, "start",
                           mirls_phrase_of("Not drawn: %zu point%s off the scale, such as 0 on a "
                                           "log axis.",
                                           p->hidden, mirls_plural(p->hidden))
                               .text);
        }
    }
    return place.y + 16.0;
}

void mirls_plot_lines(const mirls_svg *svg) {
    const mirls_chart *chart = svg->chart;
    plot p = {.svg = svg};
    fit_axes(&p);
    mirls_svg_begin(svg, lay_out_legend(&p, false));
    draw_axes(&p);
    for (size_t first = 0, end = 0, series = 0; first < chart->count; first = end, series++) {
        end = mirls_series_end(chart, first);
        draw_series(&p, &chart->points[first], end - first, series);
    }
    lay_out_legend(&p, true);
    mirls_svg_end(svg);
}
