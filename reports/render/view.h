/* A report as it is being published, and the formats that it is rendered in. */
#ifndef MIRLS_REPORTS_RENDER_VIEW_H
#define MIRLS_REPORTS_RENDER_VIEW_H

#include "mirls/report.h"
#include "reports/plot/chart.h"

/* Paths are below the report's folder, and NULL for what was not saved. */
typedef struct {
    const char *smallest;
    const char *worst;
} mirls_witness_paths;

typedef struct {
    const mirls_report *report;
    const mirls_publish_options *options;
    mirls_witness_paths *witnesses; /* one for each result */
    mirls_chart_list charts;
} mirls_view;

static inline const mirls_witness_paths *mirls_view_witnesses(const mirls_view *view,
                                                              const mirls_result *result) {
    return &view->witnesses[result - view->report->results];
}

/* Each is false when memory runs out. */
bool mirls_render_console(FILE *stream, const mirls_view *view);
bool mirls_render_json(FILE *stream, const mirls_view *view);
bool mirls_render_junit(FILE *stream, const mirls_view *view);
bool mirls_render_markdown(FILE *stream, const mirls_view *view);
bool mirls_render_html(FILE *stream, const mirls_view *view);

#endif
