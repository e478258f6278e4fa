#include <stdlib.h>

#include "reports/c_locale.h"
#include "reports/folder.h"
#include "reports/render/view.h"
#include "reports/text.h"
#include "reports/witness.h"

/* A file being composed in memory. */
typedef struct {
    FILE *stream;
    char *bytes;
    size_t size;
} draft;

static bool draft_open(draft *file) {
    *file = (draft){0};
    file->stream = open_memstream(&file->bytes, &file->size);
    return file->stream != NULL;
}

/* Stages and releases the draft. With `name`, it goes under a name that is free. */
static mirls_status draft_stage(const char **name, draft *file, bool rendered, mirls_folder *folder,
                                const char *stem, const char *extension, mirls_error *error) {
    if (file->stream != NULL) {
        rendered = rendered && !ferror(file->stream);
        rendered = fclose(file->stream) == 0 && rendered && file->bytes != NULL;
    }
    const mirls_content content = {file->bytes, file->size};
    mirls_status status = mirls_described(error, rendered ? MIRLS_OK : MIRLS_ERROR_MEMORY);
    if (status == MIRLS_OK) {
        status = name != NULL
                     ? mirls_folder_add(name, folder, stem, extension, content, error)
                     : mirls_folder_put(folder, mirls_phrase_of("%s.%s", stem, extension).text,
                                        content, error);
    }
    free(file->bytes);
    return status;
}

static mirls_status stage_witness(const char **name, mirls_folder *folder, const char *id,
                                  const char *suffix, const mirls_witness *witness,
                                  mirls_error *error) {
    if (witness == NULL) {
        return MIRLS_OK;
    }
    draft file;
    const bool rendered = draft_open(&file) && mirls_witness_print(file.stream, witness);
    return draft_stage(name, &file, rendered, folder,
                       mirls_phrase_of("witnesses/%s%s", id, suffix).text, "json", error);
}

static mirls_status stage_witnesses(mirls_view *view, mirls_folder *folder, mirls_error *error) {
    mirls_status status = MIRLS_OK;
    for (size_t i = 0; i < view->report->count && status == MIRLS_OK; i++) {
        const mirls_result *result = &view->report->results[i];
        mirls_witness_paths *paths = &view->witnesses[i];
        status = stage_witness(&paths->smallest, folder, result->id, "", result->smallest, error);
        if (status == MIRLS_OK) {
            status =
                stage_witness(&paths->worst, folder, result->id, ".worst", result->worst, error);
        }
    }
    return status;
}

static mirls_status stage_chart(mirls_chart *chart, mirls_folder *folder, mirls_error *error) {
    const mirls_phrase stem = mirls_phrase_of("plots/%s", chart->name.text);
    draft file;
    if (draft_open(&file)) {
        mirls_chart_print_svg(file.stream, chart, true);
    }
    const mirls_status status =
        draft_stage(&chart->svg_path, &file, file.stream != NULL, folder, stem.text, "svg", error);
    if (status != MIRLS_OK) {
        return status;
    }
    if (draft_open(&file)) {
        mirls_chart_print_csv(file.stream, chart);
    }
    return draft_stage(&chart->csv_path, &file, file.stream != NULL, folder, stem.text, "csv",
                       error);
}

/* report.json comes last: once it is in place, so is all that it names. */
static mirls_status stage_pages(const mirls_view *view, mirls_folder *folder, mirls_error *error) {
    static const struct {
        const char *stem;
        const char *extension;
        bool (*render)(FILE *stream, const mirls_view *view);
    } pages[] = {
        {"junit", "xml", mirls_render_junit},
        {"report", "md", mirls_render_markdown},
        {"report", "html", mirls_render_html},
        {"report", "json", mirls_render_json},
    };
    mirls_status status = MIRLS_OK;
    for (size_t i = 0; i < sizeof pages / sizeof *pages && status == MIRLS_OK; i++) {
        draft file;
        const bool rendered = draft_open(&file) && pages[i].render(file.stream, view);
        status =
            draft_stage(NULL, &file, rendered, folder, pages[i].stem, pages[i].extension, error);
    }
    return status;
}

static mirls_status save(mirls_view *view, mirls_folder *folder, mirls_error *error) {
    mirls_status status = mirls_folder_init(folder, view->options, error);
    if (status == MIRLS_OK) {
        status = stage_witnesses(view, folder, error);
    }
    if (status == MIRLS_OK) {
        status = mirls_described(error, mirls_chart_list_init(&view->charts, view->report));
    }
    for (size_t i = 0; i < view->charts.count && status == MIRLS_OK; i++) {
        status = stage_chart(&view->charts.items[i], folder, error);
    }
    if (status == MIRLS_OK) {
        status = stage_pages(view, folder, error);
    }
    return status == MIRLS_OK ? mirls_folder_commit(folder, error) : status;
}

/* Ids go into file names and markup as they are. */
static mirls_status check_ids(const mirls_report *report, mirls_error *error) {
    for (size_t i = 0; i < report->count + report->figure_count; i++) {
        const char *id =
            i < report->count ? report->results[i].id : report->figures[i - report->count].id;
        if (!mirls_id_valid(id)) {
            return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                              "the id '%s' is not up to 120 letters, digits, '_', '-' and '.'", id);
        }
    }
    return MIRLS_OK;
}

mirls_status mirls_report_publish(const mirls_report *report, const mirls_publish_options *options,
                                  mirls_error *error) {
    mirls_status status = check_ids(report, error);
    if (status != MIRLS_OK) {
        return status;
    }
    mirls_view view = {.report = report, .options = options};
    view.witnesses = calloc(report->count + 1, sizeof *view.witnesses);
    if (view.witnesses == NULL) {
        return mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    const locale_t previous = mirls_locale_enter();
    mirls_folder folder = {0};
    if (options->folder != NULL) {
        status = save(&view, &folder, error);
    }
    if (status == MIRLS_OK && options->stream != NULL &&
        !(options->json ? mirls_render_json : mirls_render_console)(options->stream, &view)) {
        status = mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    mirls_folder_clear(&folder);
    mirls_locale_leave(previous);
    mirls_chart_list_clear(&view.charts);
    free(view.witnesses);
    return status;
}

int mirls_report_exit_status(const mirls_report *report, const mirls_comparison *comparison) {
    if (report->verdict == MIRLS_FAILED || (comparison != NULL && comparison->regressions > 0)) {
        return 1;
    }
    return !report->partial && (report->verdict == MIRLS_PASS || report->shards > 1) ? 0 : 3;
}
