/* report.json: the fields that its writer and its reader share. */
#ifndef MIRLS_REPORTS_JSON_SCHEMA_H
#define MIRLS_REPORTS_JSON_SCHEMA_H

#include "mirls/report.h"
#include "reports/json/fields.h"

typedef struct {
    const mirls_field *report;
    const mirls_field *result;
    const mirls_field *figure;
    const mirls_field *sample;
} mirls_report_schema;

const mirls_report_schema *mirls_schema(void);

/* mirls_report_load, from memory. */
mirls_status mirls_report_parse(mirls_report *report, const char *text, size_t size,
                                mirls_error *error);

#endif
