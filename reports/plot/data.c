/* A chart's numbers, as CSV and as a table. */
#include <inttypes.h>
#include <math.h>

#include "reports/plot/chart.h"

static void print_figure_csv(FILE *stream, const mirls_chart *chart) {
    mirls_print(stream, "series,trial,x,y,low,high,reference\n");
    for (size_t i = 0; i < chart->count; i++) {
        const mirls_sample *sample = chart->points[i].sample;
        const mirls_point *point = &sample->point;
        const double values[] = {point->x, point->y, point->low, point->high, point->reference};
        mirls_print_text(stream, MIRLS_AS_CSV, sample->series);
        mirls_print(stream, ",%" PRIu64, sample->trial);
        for (size_t k = 0; k < sizeof values / sizeof *values; k++) {
            mirls_print(stream, ",%s", isnan(values[k]) ? "" : mirls_exact_number(values[k]).text);
        }
        mirls_print(stream, "\n");
    }
}

static void print_slack_csv(FILE *stream, const mirls_chart *chart) {
    mirls_print(stream, "claim,slack_above,slack_up_to,trials\n");
    for (size_t i = 0; i < chart->count; i++) {
        const mirls_result *result = &chart->results[i];
        for (int b = 0; b < MIRLS_SLACK_BINS && mirls_slack_total(result) > 0.0; b++) {
            mirls_print_text(stream, MIRLS_AS_CSV, result->id);
            mirls_print(stream, ",%s,1e%d,%" PRIu64 "\n",
                        b + 1 < MIRLS_SLACK_BINS ? mirls_phrase_of("1e%d", -b - 1).text : "", -b,
                        result->slack[b]);
        }
    }
}

void mirls_chart_print_csv(FILE *stream, const mirls_chart *chart) {
    (chart->figure != NULL ? print_figure_csv : print_slack_csv)(stream, chart);
}

enum { SERIES, X, OURS, QUARTILES, PAPER, COLUMNS };

static mirls_phrase rounded(double value) {
    return isnan(value) ? (mirls_phrase){""}
                        : mirls_phrase_of(fabs(value) < 1e4 ? "%.4g" : "%.7g", value);
}

static mirls_phrase cell(const mirls_sample *sample, int column) {
    const mirls_point *point = &sample->point;
    switch (column) {
    case SERIES:
        return mirls_phrase_of("%s", sample->series);
    case QUARTILES:
        return isnan(point->low) || isnan(point->high)
                   ? (mirls_phrase){""}
                   : mirls_phrase_of("%s to %s", rounded(point->low).text,
                                     rounded(point->high).text);
    default:
        return rounded(column == X ? point->x : column == OURS ? point->y : point->reference);
    }
}

/* The header when `sample` is NULL. */
static void print_row(FILE *stream, mirls_markup markup, const mirls_figure_data *figure,
                      const mirls_sample *sample, const bool *used) {
    const bool html = markup == MIRLS_AS_XML;
    const char *const headers[COLUMNS] = {"Case", figure->x_label, figure->y_label, "Quartiles",
                                          "Paper"};
    mirls_print(stream, html ? "<tr>" : "|");
    for (int column = 0; column < COLUMNS; column++) {
        if (used[column]) {
            mirls_print(stream, !html ? " " : sample != NULL ? "<td>" : "<th>");
            mirls_print_prose(stream, markup,
                              sample != NULL ? cell(sample, column).text : headers[column]);
            mirls_print(stream, !html ? " |" : sample != NULL ? "</td>" : "</th>");
        }
    }
    mirls_print(stream, html ? "</tr>\n" : "\n");
}

void mirls_chart_print_table(FILE *stream, mirls_markup markup, const mirls_chart *chart) {
    if (chart->figure == NULL || chart->figure->style != MIRLS_TABLE) {
        return;
    }
    bool used[COLUMNS] = {[SERIES] = true};
    for (size_t i = 0; i < chart->count; i++) {
        for (int column = 0; column < COLUMNS; column++) {
            used[column] = used[column] || cell(chart->points[i].sample, column).text[0] != '\0';
        }
    }
    const bool html = markup == MIRLS_AS_XML;
    mirls_print(stream, "%s", html ? "<div class=\"scroll\"><table class=\"numbers\">\n" : "");
    print_row(stream, markup, chart->figure, NULL, used);
    for (int column = 0; column < COLUMNS && !html; column++) {
        mirls_print(stream, "%s%s",
                    column == SERIES ? "|---|"
                    : used[column]   ? "--:|"
                                     : "",
                    column + 1 == COLUMNS ? "\n" : "");
    }
    for (size_t i = 0; i < chart->count; i++) {
        print_row(stream, markup, chart->figure, chart->points[i].sample, used);
    }
    mirls_print(stream, html ? "</table></div>\n" : "\n");
}
