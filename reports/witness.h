/* Witnesses as JSON. */
#ifndef MIRLS_REPORTS_WITNESS_H
#define MIRLS_REPORTS_WITNESS_H

#include <jansson.h>

#include "mirls/report.h"

/* What a witness file holds, as a new reference; NULL when memory runs out. */
json_t *mirls_witness_json(const mirls_witness *witness);

/* Both leave *witness NULL after a failure. */
mirls_status mirls_witness_from_json(mirls_witness **witness, json_t *object, mirls_error *error);
mirls_status mirls_witness_parse(mirls_witness **witness, const char *text, size_t size,
                                 mirls_error *error);

/* The text of a witness file; false when memory runs out. */
bool mirls_witness_print(FILE *stream, const mirls_witness *witness);

#endif
