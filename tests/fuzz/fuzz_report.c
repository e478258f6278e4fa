/* Whatever parses as a report must render in every format, read back the same, and combine. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "reports/json/schema.h"
#include "reports/render/view.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition) {
    if (!condition) {
        abort();
    }
}

static char *render(const mirls_report *report, bool (*format)(FILE *, const mirls_view *)) {
    const mirls_publish_options options = {.folder = "out", .program = "mirls"};
    mirls_view view = {.report = report, .options = &options};
    view.witnesses = calloc(report->count + 1, sizeof *view.witnesses);
    require(view.witnesses != NULL && mirls_chart_list_init(&view.charts, report) == MIRLS_OK);
    for (size_t i = 0; i < report->count; i++) {
        view.witnesses[i].smallest = "witness.json";
    }
    for (size_t i = 0; i < view.charts.count; i++) {
        view.charts.items[i].svg_path = view.charts.items[i].csv_path = "plot";
    }
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    require(format(stream, &view) && fclose(stream) == 0);
    mirls_chart_list_clear(&view.charts);
    free(view.witnesses);
    return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    mirls_report report;
    mirls_report copy;
    mirls_error error;
    if (mirls_report_parse(&report, (const char *)data, size, &error) != MIRLS_OK) {
        return 0;
    }
    char *first = render(&report, mirls_render_json);
    require(mirls_report_parse(&copy, first, strlen(first), &error) == MIRLS_OK);
    char *second = render(&copy, mirls_render_json);
    require(strcmp(first, second) == 0);

    mirls_comparison comparison;
    require(mirls_comparison_init(&comparison, &report, &copy, NULL, &error) == MIRLS_OK &&
            comparison.count == 0);
    mirls_comparison_clear(&comparison);
    require(mirls_report_absorb(&copy, &report, &error) == MIRLS_OK);
    mirls_report_conclude(&copy);

    free(render(&copy, mirls_render_console));
    free(render(&copy, mirls_render_junit));
    free(render(&copy, mirls_render_markdown));
    char *page = render(&copy, mirls_render_html);
    require(strstr(page, "<script") == NULL);
    free(page);
    free(second);
    free(first);
    mirls_report_clear(&copy);
    mirls_report_clear(&report);
    return 0;
}
