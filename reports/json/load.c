#include <stdlib.h>
#include <string.h>

#include "reports/files.h"
#include "reports/json/document.h"
#include "reports/json/schema.h"
#include "reports/text.h"
#include "reports/witness.h"

/* Looking claims and figures up takes time quadratic in their number. */
enum { MAX_LISTED = 10000 };

typedef struct {
    const char *key;
    size_t item_size;
    size_t limit;
    mirls_status (*read)(void *item, const json_t *value, mirls_error *error);
} list_reader;

/* Returns the items, zeroed where they were not read, so that they can always be cleared. */
static void *read_list(mirls_status *status, size_t *count, const list_reader *reader,
                       const json_t *object, mirls_error *error) {
    const json_t *list = json_object_get(object, reader->key);
    if (*status != MIRLS_OK || list == NULL) {
        return NULL;
    }
    if (!json_is_array(list)) {
        *status = MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "\"%s\" must be a list", reader->key);
        return NULL;
    }
    if (json_array_size(list) > reader->limit) {
        *status = MIRLS_FAIL(error, MIRLS_ERROR_LIMIT, "more than the limit of %zu %s",
                             reader->limit, reader->key);
        return NULL;
    }
    char *items = calloc(json_array_size(list) + 1, reader->item_size);
    if (items == NULL) {
        *status = mirls_described(error, MIRLS_ERROR_MEMORY);
        return NULL;
    }
    *count = json_array_size(list);
    for (size_t i = 0; i < *count && *status == MIRLS_OK; i++) {
        *status = reader->read(items + i * reader->item_size, json_array_get(list, i), error);
        if (*status != MIRLS_OK) {
            mirls_error_within(error, *status, mirls_phrase_of("%s[%zu]", reader->key, i).text);
        }
    }
    return items;
}

static mirls_status read_witness(mirls_witness **witness, const char *id, const json_t *object,
                                 const char *key, mirls_error *error) {
    json_t *value = json_object_get(object, key);
    if (value == NULL || json_is_null(value)) {
        return MIRLS_OK;
    }
    mirls_status status = mirls_witness_from_json(witness, value, error);
    if (status == MIRLS_OK && strcmp((*witness)->claim, id) != 0) {
        status = MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "not a witness of %s", id);
    }
    return mirls_error_within(error, status, key);
}

static mirls_status read_result(void *item, const json_t *object, mirls_error *error) {
    mirls_result *result = item;
    mirls_status status = mirls_fields_read(result, mirls_schema()->result, object, error);
    const json_t *slack = json_object_get(object, "slack");
    if (status == MIRLS_OK && slack != NULL && json_array_size(slack) != MIRLS_SLACK_BINS) {
        return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "\"slack\" must be a list of %d counts",
                          MIRLS_SLACK_BINS);
    }
    for (size_t b = 0; b < MIRLS_SLACK_BINS && status == MIRLS_OK; b++) {
        status = mirls_field_read(&result->slack[b], MIRLS_FIELD_COUNT, "slack",
                                  json_array_get(slack, b), error);
    }
    if (status == MIRLS_OK) {
        status = read_witness(&result->smallest, result->id, object, "smallest", error);
    }
    if (status == MIRLS_OK) {
        status = read_witness(&result->worst, result->id, object, "worst", error);
    }
    return status;
}

static mirls_status read_sample(void *item, const json_t *object, mirls_error *error) {
    return mirls_fields_read(item, mirls_schema()->sample, object, error);
}

static mirls_status read_figure(void *item, const json_t *object, mirls_error *error) {
    static const list_reader samples = {"samples", sizeof(mirls_sample), MIRLS_JSON_MAX_VALUES,
                                        read_sample};
    mirls_figure_data *figure = item;
    mirls_status status = mirls_fields_read(figure, mirls_schema()->figure, object, error);
    figure->samples = read_list(&status, &figure->count, &samples, object, error);
    return status;
}

static mirls_status read_note(void *item, const json_t *value, mirls_error *error) {
    return mirls_field_read(item, MIRLS_FIELD_TEXT, "notes", value, error);
}

static mirls_status check_report(const mirls_report *report, mirls_error *error) {
    if (report->shard > report->shards) {
        return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "there is no shard %u of %u", report->shard,
                          report->shards);
    }
    for (size_t i = 0; i < report->count; i++) {
        if (mirls_report_find(report, report->results[i].id) != &report->results[i]) {
            return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "claim %s is listed twice",
                              report->results[i].id);
        }
    }
    return MIRLS_OK;
}

static mirls_status read_report(mirls_report *report, const mirls_document *document,
                                mirls_error *error) {
    static const list_reader claims = {"claims", sizeof(mirls_result), MAX_LISTED, read_result};
    static const list_reader figures = {"figures", sizeof(mirls_figure_data), MAX_LISTED,
                                        read_figure};
    static const list_reader notes = {"notes", sizeof(char *), MAX_LISTED, read_note};
    const json_t *root = document->root;
    if (json_object_get(root, "claims") == NULL) {
        return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "not a report: it has no \"claims\"");
    }
    if (!document->has_seed) {
        return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT,
                          "\"seed\" must be a whole number from 0 to 2^64 - 1");
    }
    report->seed = document->seed;
    mirls_status status = mirls_fields_read(report, mirls_schema()->report, root, error);
    report->results = read_list(&status, &report->count, &claims, root, error);
    report->figures = read_list(&status, &report->figure_count, &figures, root, error);
    report->notes = read_list(&status, &report->note_count, &notes, root, error);
    return status == MIRLS_OK ? check_report(report, error) : status;
}

mirls_status mirls_report_parse(mirls_report *report, const char *text, size_t size,
                                mirls_error *error) {
    *report = (mirls_report){0};
    mirls_document document;
    mirls_status status = mirls_document_parse(&document, text, size, error);
    if (status == MIRLS_OK) {
        status = read_report(report, &document, error);
    }
    json_decref(document.root);
    if (status != MIRLS_OK) {
        mirls_report_clear(report);
    }
    return status;
}

mirls_status mirls_report_load(mirls_report *report, const char *path, mirls_error *error) {
    *report = (mirls_report){0};
    const mirls_path inside = mirls_path_in(path, "report.json");
    const char *file = mirls_is_folder(path) ? inside.text : path;
    char *text = NULL;
    size_t size = 0;
    mirls_status status = mirls_file_slurp(&text, &size, file, error);
    if (status == MIRLS_OK) {
        status = mirls_error_within(error, mirls_report_parse(report, text, size, error), file);
    }
    free(text);
    return status;
}
