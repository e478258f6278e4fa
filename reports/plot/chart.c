#include "reports/plot/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "reports/render/wording.h"

static int by_address(const mirls_sample *a, const mirls_sample *b) {
    return (a > b) - (a < b);
}

static int by_name(const void *first, const void *second) {
    const mirls_chart_point *a = first;
    const mirls_chart_point *b = second;
    const int order = strcmp(a->sample->series, b->sample->series);
    return order != 0 ? order : by_address(a->sample, b->sample);
}

static int by_series(const void *first, const void *second) {
    const mirls_chart_point *a = first;
    const mirls_chart_point *b = second;
    const double x = isnan(a->sample->point.x) ? INFINITY : a->sample->point.x;
    const double y = isnan(b->sample->point.x) ? INFINITY : b->sample->point.x;
    if (a->series != b->series) {
        return by_address(a->series, b->series);
    }
    return x != y ? (x > y) - (x < y) : by_address(a->sample, b->sample);
}

/* The last result of the figure's statement, or failing that of the report. */
static size_t place_of(const mirls_figure_data *figure, const mirls_report *report) {
    const size_t prefix = strcspn(figure->id, ".") + 1;
    for (size_t i = report->count; i > 0; i--) {
        if (strncmp(report->results[i - 1].id, figure->id, prefix) == 0) {
            return i - 1;
        }
    }
    return report->count - 1;
}

static mirls_status add_figure(mirls_chart_list *list, const mirls_figure_data *figure,
                               const mirls_report *report) {
    mirls_chart_point *points = calloc(figure->count, sizeof *points);
    if (points == NULL) {
        return MIRLS_ERROR_MEMORY;
    }
    for (size_t i = 0; i < figure->count; i++) {
        points[i].sample = &figure->samples[i];
    }
    qsort(points, figure->count, sizeof *points, by_name);
    for (size_t i = 0; i < figure->count; i++) {
        const bool same =
            i > 0 && strcmp(points[i].sample->series, points[i - 1].sample->series) == 0;
        points[i].series = same ? points[i - 1].series : points[i].sample;
    }
    qsort(points, figure->count, sizeof *points, by_series);
    list->items[list->count++] = (mirls_chart){.name = mirls_phrase_of("%s", figure->id),
                                               .title = figure->title,
                                               .after = place_of(figure, report),
                                               .figure = figure,
                                               .points = points,
                                               .count = figure->count};
    return MIRLS_OK;
}

static void add_slack(mirls_chart_list *list, const mirls_report *report) {
    const mirls_result *results = report->results;
    size_t plots = 0;
    for (size_t first = 0, end = 0; first < report->count; first = end) {
        bool any = false;
        end = mirls_section_end(report, first);
        for (size_t i = first; i < end; i++) {
            any = any || mirls_slack_is_drawn(&results[i]);
        }
        if (any) {
            list->items[list->count++] =
                (mirls_chart){.name = mirls_phrase_of("slack-%zu", ++plots),
                              .title = "Slack of the trials: further right is nearer to equality",
                              .after = end - 1,
                              .results = &results[first],
                              .count = end - first};
        }
    }
}

mirls_status mirls_chart_list_init(mirls_chart_list *list, const mirls_report *report) {
    *list = (mirls_chart_list){0};
    list->items = calloc(report->figure_count + report->count + 1, sizeof *list->items);
    mirls_status status = list->items != NULL ? MIRLS_OK : MIRLS_ERROR_MEMORY;
    for (size_t i = 0; i < report->figure_count && status == MIRLS_OK; i++) {
        if (report->figures[i].count > 0) {
            status = add_figure(list, &report->figures[i], report);
        }
    }
    if (status == MIRLS_OK) {
        add_slack(list, report);
    }
    return status;
}

void mirls_chart_list_clear(mirls_chart_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].points);
    }
    free(list->items);
    *list = (mirls_chart_list){0};
}

size_t mirls_series_end(const mirls_chart *chart, size_t first) {
    size_t end = first + 1;
    while (end < chart->count && chart->points[end].series == chart->points[first].series) {
        end++;
    }
    return end;
}

double mirls_slack_total(const mirls_result *result) {
    double total = 0.0;
    for (size_t b = 0; b < MIRLS_SLACK_BINS; b++) {
        total += (double)result->slack[b];
    }
    return total;
}

bool mirls_slack_is_drawn(const mirls_result *result) {
    return mirls_slack_total(result) > 0.0 && !mirls_is_folded(result) && !result->enumerated &&
           result->expect == MIRLS_HOLDS;
}
