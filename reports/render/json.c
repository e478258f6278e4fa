#include "reports/json/document.h"
#include "reports/json/schema.h"
#include "reports/render/view.h"
#include "reports/render/wording.h"
#include "reports/witness.h"

static json_t *path_json(const char *path) {
    return path != NULL ? json_string(path) : json_null();
}

static json_t *witness_json(const mirls_witness *witness) {
    return witness != NULL ? mirls_witness_json(witness) : json_null();
}

static json_t *result_json(const mirls_view *view, const mirls_result *result) {
    const mirls_witness_paths *paths = mirls_view_witnesses(view, result);
    json_t *object = json_object();
    int failed = mirls_fields_write(object, mirls_schema()->result, result);
    json_t *slack = json_array();
    for (size_t b = 0; b < MIRLS_SLACK_BINS; b++) {
        failed |= json_array_append_new(slack, json_integer((json_int_t)result->slack[b]));
    }
    failed |= json_object_set_new(object, "slack", slack);
    failed |= json_object_set_new(object, "loose", json_boolean(mirls_is_loose(result)));
    failed |= json_object_set_new(object, "witness", path_json(paths->smallest));
    failed |= json_object_set_new(object, "worst_witness", path_json(paths->worst));
    failed |= json_object_set_new(object, "smallest", witness_json(result->smallest));
    failed |= json_object_set_new(object, "worst", witness_json(result->worst));
    return mirls_json_unless(failed, object);
}

static json_t *figure_json(const mirls_figure_data *figure) {
    json_t *object = json_object();
    int failed = mirls_fields_write(object, mirls_schema()->figure, figure);
    json_t *samples = json_array();
    for (size_t i = 0; i < figure->count && !failed; i++) {
        json_t *sample = json_object();
        failed |= mirls_fields_write(sample, mirls_schema()->sample, &figure->samples[i]);
        failed |= json_array_append_new(samples, sample);
    }
    failed |= json_object_set_new(object, "samples", samples);
    return mirls_json_unless(failed, object);
}

static json_t *comparison_json(const mirls_comparison *comparison) {
    static const char *const kinds[] = {"verdict", "missing", "new", "tightness", "certificate"};
    json_t *changes = json_array();
    int failed = 0;
    for (size_t i = 0; i < comparison->count; i++) {
        const mirls_change *change = &comparison->changes[i];
        failed |= json_array_append_new(
            changes,
            json_pack("{sssssbss}", "id", mirls_change_id(change), "change", kinds[change->kind],
                      "regression", change->regression, "detail", mirls_change_text(change).text));
    }
    return mirls_json_unless(failed,
                             json_pack("{sIso}", "regressions", (json_int_t)comparison->regressions,
                                       "changes", changes));
}

bool mirls_render_json(FILE *stream, const mirls_view *view) {
    const mirls_report *report = view->report;
    json_t *root = json_pack("{sisI}", "schema", MIRLS_SCHEMA, "seed", (json_int_t)report->seed);
    int failed = mirls_fields_write(root, mirls_schema()->report, report);
    if (view->options->comparison != NULL) {
        failed |= json_object_set_new(root, "baseline", comparison_json(view->options->comparison));
    }
    json_t *notes = json_array();
    for (size_t i = 0; i < report->note_count; i++) {
        failed |= json_array_append_new(notes, json_string_nocheck(report->notes[i]));
    }
    json_t *claims = json_array();
    for (size_t i = 0; i < report->count; i++) {
        failed |= json_array_append_new(claims, result_json(view, &report->results[i]));
    }
    json_t *figures = json_array();
    for (size_t i = 0; i < report->figure_count; i++) {
        failed |= json_array_append_new(figures, figure_json(&report->figures[i]));
    }
    failed |= json_object_set_new(root, "notes", notes);
    failed |= json_object_set_new(root, "claims", claims);
    failed |= json_object_set_new(root, "figures", figures);
    if (!failed) {
        mirls_document_print(stream, root);
    }
    json_decref(root);
    return !failed;
}
