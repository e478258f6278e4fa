/* JSON text to and from Jansson's values, with what Jansson lacks: limits, unsigned 64-bit seeds,
 * shortest numbers, and a matrix row on one line. */
#ifndef MIRLS_REPORTS_JSON_DOCUMENT_H
#define MIRLS_REPORTS_JSON_DOCUMENT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include <jansson.h>

#include "mirls/status.h"

typedef struct {
    json_t *root;  /* an object of a schema that we read; all of its numbers are reals */
    bool has_seed; /* its "seed" is a whole number that fits */
    uint64_t seed;
} mirls_document;

/* On success the caller releases `root`. */
mirls_status mirls_document_parse(mirls_document *document, const char *text, size_t size,
                                  mirls_error *error);

/* Integers are printed as unsigned. */
void mirls_document_print(FILE *stream, json_t *root);

/* Returns `value`, or releases it and returns NULL when building it `failed`. */
json_t *mirls_json_unless(int failed, json_t *value);

#endif
