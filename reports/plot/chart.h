/* The plots of a report: one for each figure with samples, and one of each section's slack. */
#ifndef MIRLS_REPORTS_PLOT_CHART_H
#define MIRLS_REPORTS_PLOT_CHART_H

#include "mirls/results.h"
#include "reports/text.h"

typedef struct {
    const mirls_sample *sample;
    const mirls_sample *series; /* the first sample of its series */
} mirls_chart_point;

typedef struct {
    mirls_phrase name; /* an id */
    const char *title;
    size_t after; /* the index of the result that it follows */

    /* Either a figure, its points by series in order of appearance and then by x... */
    const mirls_figure_data *figure;
    mirls_chart_point *points;

    /* ...or the slack of some results. */
    const mirls_result *results;
    size_t count; /* of points or results */

    const char *svg_path; /* below the report's folder */
    const char *csv_path;
} mirls_chart;

typedef struct {
    size_t count;
    mirls_chart *items;
} mirls_chart_list;

mirls_status mirls_chart_list_init(mirls_chart_list *list, const mirls_report *report);
void mirls_chart_list_clear(mirls_chart_list *list);

/* The index after the last point in the series of points[first]. */
size_t mirls_series_end(const mirls_chart *chart, size_t first);

/* The trials in a result's slack histogram. */
double mirls_slack_total(const mirls_result *result);

/* Whether a result has a row in its section's slack plot. */
bool mirls_slack_is_drawn(const mirls_result *result);

/* A file of its own carries its title; within a page the caption does. */
void mirls_chart_print_svg(FILE *stream, const mirls_chart *chart, bool standalone);
void mirls_chart_print_csv(FILE *stream, const mirls_chart *chart);

/* A MIRLS_TABLE figure as a table, in XML (for HTML) or Markdown; nothing for other charts. */
void mirls_chart_print_table(FILE *stream, mirls_markup markup, const mirls_chart *chart);

#endif
